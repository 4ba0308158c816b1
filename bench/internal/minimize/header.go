package minimize

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
)

// Header describes the program to its journal. It leaves out what format 1 would have implied.
func (p Program) Header(maximize bool, known []journal.Entry) journal.Header {
	h := journal.Header{
		Command: p.Words, Maximize: maximize, Known: known, Constraints: p.Constraints.Names, Residuals: p.Residuals, Objectives: p.Objectives,
	}
	h.Lower, h.Upper = axes.Box(p.Box).Bounds()
	if slices.Max(p.Box.names()) != "" {
		h.Names = p.Box.names()
	}
	if !axes.Box(p.Box).Plain() {
		for _, a := range p.Box {
			scale := cmp.Or(strings.Join(a.Categories, "/"), string(a.Scale))
			if len(a.Categories) == 1 {
				scale += "/"
			}
			h.Scales = append(h.Scales, scale)
		}
	}
	if p.Pattern != nil {
		h.Pattern = p.Pattern.String()
	}
	if p.TemplateName != "" {
		digest := func(text string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(text))) }
		unix := strings.ReplaceAll(p.Template, "\r\n", "\n")
		h.Template = digest(p.Template)
		h.SameTemplates = []string{digest(unix), digest(strings.ReplaceAll(unix, "\n", "\r\n"))}
	}
	for _, pattern := range p.Constraints.Patterns {
		h.ConstraintPatterns = append(h.ConstraintPatterns, pattern.String())
	}
	return h
}

// BoxOf is the box that a header describes.
func BoxOf(h journal.Header) Box {
	box := make(Box, len(h.Lower))
	for i := range box {
		box[i] = (axes.Axis{Scale: axes.Linear, Lower: h.Lower[i], Upper: h.Upper[i]})
		if h.Names != nil {
			box[i].Name = h.Names[i]
		}
		box[i].Categories = h.Categories(i)
		if box[i].Categories == nil && h.Scales != nil {
			box[i].Scale = axes.Scale(h.Scales[i])
		}
	}
	return box
}

// Outside counts the entries that an earlier, wider box left.
func (b Box) Outside(entries []journal.Entry) int {
	return len(slices.DeleteFunc(slices.Clone(entries), func(e journal.Entry) bool { return b.Contains(e.X) }))
}
