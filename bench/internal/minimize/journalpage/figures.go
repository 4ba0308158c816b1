package journalpage

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
)

var (
	paidStyle       = figure.Style{Label: "Evaluated", Colour: figure.Blue}
	knownStyle      = figure.Style{Label: "Known before", Colour: figure.Green, Symbol: 1}
	infeasibleStyle = figure.Style{Label: "Infeasible", Colour: figure.Grey, Symbol: 3}
	outlierStyle    = figure.Style{Label: "Off the scale", Colour: figure.Orange, Symbol: 4}
	failedStyle     = figure.Style{Label: "Failed", Colour: figure.Black, Symbol: 8}
	bestStyle       = figure.Style{Label: "Best", Colour: figure.Vermilion, Symbol: 2}
)

const edgeCaption = " A point that failed, or whose value is far from all the others, is drawn at the edge."

// valueAxis spans the usual values.
func (h history) valueAxis() figure.Axis {
	margin := h.high/14 - h.low/14
	return figure.Axis{Label: "Value", Min: h.low - margin, Max: h.high + margin, Digits: 7}
}

func (h history) styleOf(e journal.Entry) figure.Style {
	switch {
	case !e.HasValue():
		return failedStyle
	case e.Feasible() && e.Step == h.answer.Step && e.Y == h.answer.Y:
		return bestStyle
	case h.usual(e) != float64(e.Y):
		return outlierStyle
	case !e.Feasible():
		return infeasibleStyle
	case e.Step == 0:
		return knownStyle
	}
	return paidStyle
}

// scatter draws evaluations, each where at puts it.
func (h history) scatter(entries []journal.Entry, at func(journal.Entry) (x, y float64)) (series []figure.Series) {
	for _, style := range []figure.Style{infeasibleStyle, knownStyle, paidStyle, outlierStyle, failedStyle, bestStyle} {
		s := figure.Series{Style: style, Mark: figure.Scatter}
		for _, e := range entries {
			if h.styleOf(e) == style {
				x, y := at(e)
				share := 0.4
				if style == bestStyle {
					share = 1
				}
				s.X, s.Y, s.Shares = append(s.X, x), append(s.Y, y), append(s.Shares, share)
			}
		}
		if s.X != nil {
			series = append(series, s)
		}
	}
	return series
}

// values draws every evaluation at its value, and one without at the bad end.
func (h history) values(across func(journal.Entry) float64) []figure.Series {
	return h.scatter(append(h.valued(), shown(h.failed)...), func(e journal.Entry) (x, y float64) {
		if !e.HasValue() {
			return across(e), h.Sign() * math.Inf(1)
		}
		return across(e), float64(e.Y)
	})
}

func stepOf(e journal.Entry) float64 { return float64(e.Step) }

func (h history) progress() figure.Figure {
	record := figure.Series{Style: figure.Style{Label: "Best so far", Colour: figure.Black}, Mark: figure.Plain, Guide: true}
	first := h.Last().Step + 1
	for _, e := range h.feasible { // each that came before all the better ones was a record
		if e.Step < first {
			record.X = append(record.X, float64(min(first, h.Last().Step)), stepOf(e))
			record.Y = append(record.Y, float64(e.Y), float64(e.Y))
			first = e.Step
		}
	}
	across := figure.Axis{Label: "Step"}
	f := figure.Figure{Name: "progress", Title: "Progress", Caption: "Each value, and how far it fell short of the best." + edgeCaption}
	f.Panels = []figure.Panel{{X: across, Y: h.valueAxis(), Series: append(h.values(stepOf), record)}}
	if h.Known != nil {
		f.Caption += " Those that were known before the run stand at step 0."
	}
	behind := slices.DeleteFunc(slices.Clone(shown(h.feasible)),
		func(e journal.Entry) bool { return e.Y == h.answer.Y || h.styleOf(e) == outlierStyle })
	if len(behind) > 0 {
		f.Panels = append(f.Panels, figure.Panel{
			X: across, Y: figure.Axis{Label: "Short of the best by", Log: true, Floor: math.SmallestNonzeroFloat64},
			Series: h.scatter(behind, func(e journal.Entry) (x, y float64) { return stepOf(e), math.Abs(float64(e.Y - h.answer.Y)) }),
		})
	}
	return f
}

func (h history) freeAxes() (free []int) {
	for i, a := range h.box {
		if a.Lower < a.Upper {
			free = append(free, i)
		}
	}
	return free
}

func (h history) axis(i int) figure.Axis {
	a := h.box[i]
	across := figure.Axis{Label: h.box.Label(i), Log: a.Logarithmic(), Floor: a.Lower, Categorical: a.Categories != nil, Digits: 7}
	if a.Categories != nil || a.Discrete() && a.Upper-a.Lower < 12*a.Step() {
		across.Names = map[float64]string{}
		for _, x := range minimize.Grid(a) {
			across.Names[x] = minimize.Argument(a, x)
		}
	}
	return across
}

func (h history) points() figure.Figure {
	f := figure.Figure{Name: "points", Title: "The points", Caption: "Each value against one axis, wherever the others were." + edgeCaption}
	if max(len(h.feasible), len(h.infeasible), len(h.failed)) > maxShown {
		f.Caption += fmt.Sprintf(" At most %d of each kind are drawn.", maxShown)
	}
	for _, i := range h.freeAxes() {
		f.Panels = append(f.Panels, figure.Panel{
			X: h.axis(i), Y: h.valueAxis(), Series: h.values(func(e journal.Entry) float64 { return e.X[i] }),
		})
	}
	return f
}
