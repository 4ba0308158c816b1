package journalpage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus"
)

var (
	paidStyle  = figure.Style{Label: "Evaluated", Colour: figure.Blue}
	knownStyle = figure.Style{Label: "Known before", Colour: figure.Grey, Symbol: 1}
	bestStyle  = figure.Style{Label: "Best", Colour: figure.Vermilion, Symbol: 2}
)

// scatter draws the ranked steps, each where at puts it.
func (h history) scatter(at func(journal.Entry) (x, y float64)) (series []figure.Series) {
	for _, style := range []figure.Style{knownStyle, paidStyle, bestStyle} {
		s := figure.Series{Style: style, Mark: figure.Scatter}
		for rank, step := range h.ranked {
			if (style == bestStyle) == (rank == 0) && (rank == 0 || (style == knownStyle) == (step.Step == 0)) {
				x, y := at(step)
				s.X, s.Y, s.Shares = append(s.X, x), append(s.Y, y), append(s.Shares, map[bool]float64{true: 1, false: 0.35}[rank == 0])
			}
		}
		if s.X != nil {
			series = append(series, s)
		}
	}
	return series
}

func (h history) progress() figure.Figure {
	record := figure.Series{Style: figure.Style{Label: "Best so far", Colour: figure.Black}, Mark: figure.Plain}
	first := h.Last().Step + 1
	for _, s := range h.ranked { // each that came before all the better ones was a record
		if s.Step < first {
			record.X, record.Y = append(record.X, float64(min(first, h.Last().Step)), float64(s.Step)), append(record.Y, float64(s.Y), float64(s.Y))
			first = s.Step
		}
	}
	behind := func(s journal.Entry) (x, y float64) {
		if s.Y == h.ranked[0].Y {
			return float64(s.Step), math.NaN()
		}
		return float64(s.Step), math.Abs(float64(s.Y - h.ranked[0].Y))
	}
	across := figure.Axis{Label: "Step"}
	return figure.Figure{Title: "Progress", Caption: "Each value, and how far it fell short of the best.", Panels: []figure.Panel{
		{X: across, Y: figure.Axis{Label: "Value"}, Series: append(h.scatter(func(s journal.Entry) (x, y float64) { return float64(s.Step), float64(s.Y) }), record)},
		{X: across, Y: figure.Axis{Label: "Short of the best by", Log: true, Floor: math.SmallestNonzeroFloat64}, Series: h.scatter(behind)},
	}}
}

// perAxis returns a panel for each axis that is not fixed.
func (h history) perAxis(series func(axis int) []figure.Series) (panels []figure.Panel) {
	for i, a := range h.box {
		if a.Lower < a.Upper {
			across := figure.Axis{Label: h.box.Label(i), Log: a.Logarithmic(), Floor: a.Lower}
			if a.Categories != nil || a.Discrete() && a.Upper-a.Lower < 12 {
				across.Names = map[float64]string{}
				for _, x := range minimize.Grid(a) {
					across.Names[x] = minimize.Argument(a, x)
				}
			}
			panels = append(panels, figure.Panel{X: across, Y: figure.Axis{Label: "Value"}, Series: series(i)})
		}
	}
	return panels
}

func (h history) points() figure.Figure {
	return figure.Figure{Title: "The points", Caption: "Each value against one axis, wherever the others were.", Panels: h.perAxis(func(axis int) []figure.Series {
		return h.scatter(func(s journal.Entry) (x, y float64) { return s.X[axis], float64(s.Y) })
	})}
}

// mostModelled axes are as many as a GP can be fitted to while the user waits.
const mostModelled = 40

// sections cut through the best point along each axis. They need a few values that differ, and a box that a GP can take.
func (h history) sections() figure.Figure {
	task, best := h.box.Task(1, 1), h.ranked[0]
	for _, s := range h.ranked {
		task.Known = append(task.Known, methods.Evaluation{X: s.X, Y: h.Sign() * float64(s.Y)})
	}
	if len(h.ranked) < len(h.box)+3 || best.Y == h.ranked[len(h.ranked)-1].Y || slices.Equal(h.Lower, h.Upper) || len(h.box) > mostModelled || task.Validate() != nil {
		return figure.Figure{}
	}
	return figure.Figure{
		Title:   "Along each axis, through the best point",
		Caption: "What a Gaussian process expects if one axis is changed and the rest are held, with two standard deviations on each side. It is a model, not a measurement.",
		Panels: h.perAxis(func(axis int) []figure.Series {
			s := figure.Series{Style: figure.Style{Label: "Expected", Colour: figure.Blue}, Mark: figure.Plain, X: minimize.Grid(h.box[axis])}
			var points [][]float64
			for _, x := range s.X {
				points = append(points, slices.Replace(slices.Clone(best.X), axis, axis+1, x))
			}
			means, sds := blossomplus.Predict(task, points)
			s.Y = floats.ScaleTo(means, h.Sign(), means)
			s.Low, s.High = floats.AddScaledTo(slices.Clone(sds), s.Y, -2, sds), floats.AddScaledTo(slices.Clone(sds), s.Y, 2, sds)
			return []figure.Series{s, {Style: bestStyle, Mark: figure.Scatter, X: best.X[axis : axis+1], Y: []float64{float64(best.Y)}}}
		}),
	}
}
