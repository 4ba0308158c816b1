package journalpage

import (
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func (h history) frontSummary(front *minimize.Front) *page.Answer {
	a := &page.Answer{Lines: []string{h.ending()}, Note: h.counts()}
	if front.Entries == nil {
		a.Introduction = h.advice()
		return a
	}
	a.Introduction = "The front has " + front.Summary() +
		". No evaluation beats one of them in every objective, so the choice among them is yours."
	a.Lines = append(a.Lines, "Each value is taken as it was measured. If your program has noise, those on the front are lucky ones.")
	return a
}

func (h history) objectiveLabel(k int) string {
	goal := "lower"
	if h.MaximizeEach != nil && h.MaximizeEach[k] {
		goal = "higher"
	}
	return fmt.Sprintf("%s (%s is better)", h.box.ValueColumns(h.Objectives)[k], goal)
}

// frontFigure has a panel for each pair of objectives. It leaves out the other evaluations that lie beyond the front's range.
func (h history) frontFigure(front *minimize.Front) figure.Figure {
	f := figure.Figure{
		Name: "front", Title: "The front",
		Caption: "Point at a mark, tap it, or use the arrow keys, to read its settings. The table below has each to its last digit.",
	}
	for across := 0; across < h.Objectives && front.Entries != nil; across++ {
		for up := across + 1; up < h.Objectives; up++ {
			points := figure.Series{Style: figure.Style{Label: "On the front", Colour: figure.Blue}, Mark: figure.Scatter}
			for _, e := range shown(front.Entries) {
				addPoint(&points, e, across, up)
				points.Tags = append(points.Tags, fmt.Sprintf("step %d: %s", e.Step, h.box.Describe(e.X)))
			}
			others := figure.Series{Style: figure.Style{Label: "Dominated", Colour: figure.Grey, Symbol: 3}, Mark: figure.Scatter, Guide: true}
			within := func(y journal.Value, values []float64) bool {
				return slices.Min(values) <= float64(y) && float64(y) <= slices.Max(values)
			}
			for _, e := range shown(h.feasible) {
				onFront := slices.ContainsFunc(front.Entries, func(other journal.Entry) bool { return slices.Equal(other.X, e.X) })
				if !onFront && within(e.Values()[across], points.X) && within(e.Values()[up], points.Y) {
					addPoint(&others, e, across, up)
				}
			}
			f.Panels = append(f.Panels, figure.Panel{
				X: figure.Axis{Label: h.objectiveLabel(across), Digits: 7},
				Y: figure.Axis{Label: h.objectiveLabel(up), Digits: 7}, Series: []figure.Series{others, points},
			})
		}
	}
	return f
}

func addPoint(s *figure.Series, e journal.Entry, across, up int) {
	s.X = append(s.X, float64(e.Values()[across]))
	s.Y = append(s.Y, float64(e.Values()[up]))
	s.Shares = append(s.Shares, 0.4)
}

func (h history) frontTable(front *minimize.Front) table.Table {
	t := h.evaluations(shown(front.Entries), trace.Number)
	t.Name = "front"
	t.Title = "The points of the front"
	t.Note = "front.csv has them too. A known point has the step 0."
	return t
}

// FrontCSV has the columns that --known reads.
func FrontCSV(front *minimize.Front) []byte {
	h := history{Contents: journal.Contents{Header: front.Header}, box: minimize.BoxOf(front.Header)}
	return h.evaluations(front.Entries, trace.Number).CSV()
}
