package minimize

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/internal/pareto"
)

// Front has the feasible evaluations that no other dominates, from the best in the first objective on.
type Front struct {
	journal.Header
	Entries []journal.Entry
}

// FrontOf is nil unless there are several objectives.
func FrontOf(c journal.Contents, box Box) *Front {
	if c.Objectives < 2 {
		return nil
	}
	type member struct {
		journal.Entry
		objectives []float64
	}
	var members []member
	for _, e := range slices.Concat(c.Known, c.Entries) {
		if e.Feasible() && box.Contains(e.X) {
			members, _ = pareto.Insert(members, member{e, c.Observation(e).Objectives}, func(m member) []float64 { return m.objectives })
		}
	}
	slices.SortStableFunc(members, func(a, b member) int { return slices.Compare(a.objectives, b.objectives) })
	f := &Front{Header: c.Header}
	for _, m := range members {
		f.Entries = append(f.Entries, m.Entry)
	}
	return f
}

// Hypervolume is up to the reference, or nil without one.
func (f *Front) Hypervolume() *float64 {
	if f.Reference == nil {
		return nil
	}
	var points [][]float64
	for _, e := range f.Entries {
		points = append(points, f.Observation(e).Objectives)
	}
	return new(pareto.Hypervolume(points, f.Minimised(f.Reference)))
}

// Summary gives its size, and its hypervolume.
func (f *Front) Summary() string {
	text := words.Counted(len(f.Entries), "point")
	if volume := f.Hypervolume(); volume != nil && *volume == 0 {
		text += ", of which none is inside the reference"
	} else if volume != nil {
		text += fmt.Sprintf(", with a hypervolume of %.7g", *volume)
	}
	return text
}

// text shows a few points, evenly spread.
func (f *Front) text(b Box) string {
	const maxShown = 9
	text, count := "front  "+f.Summary(), min(len(f.Entries), maxShown)
	if count < len(f.Entries) {
		text += fmt.Sprintf("; %d are shown, and --front FILE writes them all", count)
	}
	for i := range count {
		e := f.Entries[i*(len(f.Entries)-1)/max(count-1, 1)]
		var values []string
		for k, name := range b.ValueColumns(f.Objectives) {
			values = append(values, fmt.Sprintf("%s=%-13.7g", name, e.Values()[k]))
		}
		text += "\n       " + strings.Join(values, " ") + " at " + b.Describe(e.X)
	}
	return text + "\n"
}

// frontResult is a front's part of the JSON.
type frontResult struct {
	Front       []jsonPoint `json:"front"`
	Hypervolume *float64    `json:"hypervolume,omitempty"`
}

func (f *Front) result(b Box) *frontResult {
	r := &frontResult{Front: []jsonPoint{}, Hypervolume: f.Hypervolume()}
	if r.Hypervolume != nil { // JSON has no infinity
		r.Hypervolume = finiteOrNull([]float64{*r.Hypervolume})[0]
	}
	for _, e := range f.Entries {
		r.Front = append(r.Front, jsonPoint{X: b.values(e.X), Y: e.Values(), Constraints: e.G})
	}
	return r
}

// ValueColumns are the headings of the objectives in a CSV file.
func (b Box) ValueColumns(objectives int) (names []string) {
	if objectives < 2 {
		return []string{b.ValueColumn()}
	}
	stem := "y"
	for k := range objectives {
		if headed(b.labels(), fmt.Sprint("y", k+1)) >= 0 {
			stem = "value"
		}
	}
	for k := range objectives {
		names = append(names, fmt.Sprint(stem, k+1))
	}
	return names
}
