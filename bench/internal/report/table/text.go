package table

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

// Terminal returns the table for a fixed-width font, with a star before each best entry. It fits in so many columns, unless they are 0.
func (t Table) Terminal(columns int) string {
	starred := func(c Cell) string {
		if c.Best() {
			return "* " + c.Text
		}
		return c.Text
	}
	t = t.plain()
	parts, prose := []Table{t}, 100
	if columns > 0 {
		parts = t.fit(ruler{room: columns - 1, padding: 3, width: func(c Cell) int { return twwidth.Width(starred(c)) }})
		prose = min(columns, prose)
	}
	var out strings.Builder
	fmt.Fprintln(&out, wrap(t.Title, cmp.Or(columns, math.MaxInt)))
	for b, block := range t.Blocks {
		if block.Title != "" {
			fmt.Fprintf(&out, "\n%s\n", wrap(block.Title, prose))
		}
		for _, part := range parts {
			part.render(&out, part.Blocks[b], renderer.NewBlueprint(), starred)
		}
	}
	if t.Note != "" {
		fmt.Fprintln(&out, wrap(t.Note, prose))
	}
	return out.String()
}

// plain spells the table's mathematics in letters.
func (t Table) plain() Table {
	t.Title, t.Note = maths.Plain(t.Title), maths.Plain(t.Note)
	t = t.mapRows(func(row []Cell) []Cell {
		row = slices.Clone(row)
		for i := range row {
			row[i].Text = maths.Plain(row[i].Text)
		}
		return row
	})
	for b := range t.Blocks {
		t.Blocks[b].Title = maths.Plain(t.Blocks[b].Title)
	}
	return t
}

var markdownSyntax = regexp.MustCompile("[\\\\`*_<>\\[\\]|&~$#@]")

// MarkdownText escapes all that Markdown, or the HTML within it, would act on.
func MarkdownText(text string) string {
	return markdownSyntax.ReplaceAllStringFunc(text, func(mark string) string {
		if entity := map[string]string{"<": "&lt;", ">": "&gt;", "&": "&amp;"}[mark]; entity != "" {
			return entity
		}
		return `\` + mark
	})
}

// Markdown returns the table as a section, with each best entry in bold.
func (t Table) Markdown() string {
	t = t.plain()
	var out strings.Builder
	fmt.Fprintf(&out, "## %s\n\n", MarkdownText(t.Title))
	if t.Note != "" {
		fmt.Fprintf(&out, "%s\n\n", MarkdownText(t.Note))
	}
	for _, block := range t.Blocks {
		if block.Title != "" {
			fmt.Fprintf(&out, "### %s\n\n", MarkdownText(block.Title))
		}
		t.render(&out, block, renderer.NewMarkdown(), func(c Cell) string {
			text := c.Text
			if c.Kind != Figure {
				text = MarkdownText(text)
			}
			if c.Best() {
				return "**" + text + "**"
			}
			return text
		})
		out.WriteByte('\n')
	}
	return out.String()
}

func (t Table) render(out io.Writer, block Block, style tw.Renderer, as func(Cell) string) {
	alignment := tw.CellAlignment{PerColumn: make([]tw.Align, len(t.Header))}
	for i := range t.Header {
		alignment.PerColumn[i] = tw.AlignLeft
		if t.holdsFigures(i) {
			alignment.PerColumn[i] = tw.AlignRight
		}
	}
	writer := tablewriter.NewTable(out, tablewriter.WithRenderer(style),
		tablewriter.WithHeaderAutoFormat(tw.Off), // it would print 1e-4 as 1 E - 4
		tablewriter.WithHeaderAlignmentConfig(alignment), tablewriter.WithRowAlignmentConfig(alignment))
	writer.Header(spell(t.Header, as))
	// Rows of strings, written to memory, cannot fail.
	for _, row := range block.Rows {
		_ = writer.Append(spell(row, as))
	}
	_ = writer.Render()
}
