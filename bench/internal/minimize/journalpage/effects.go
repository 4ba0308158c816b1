package journalpage

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus"
)

// maxModelled axes are as many as a GP can be fitted to while the user waits.
const maxModelled = 40

// effect is what a model expects along one axis, through the point to use.
type effect struct {
	axis       int
	xs         []float64
	means, sds []float64
}

func (e effect) size() float64 { return slices.Max(e.means) - slices.Min(e.means) }

// effects begin with the largest. They need a few values that differ, and a box that a GP can take.
func (h history) effects() (effects []effect) {
	task, support := h.box.Task(1, 1), h.support()
	for _, p := range support.modelled {
		task.Known = append(task.Known, methods.Evaluation{X: p.X, Y: h.Sign() * float64(p.Y)})
	}
	if len(task.Known) < len(h.box)+3 || h.low == h.high || h.freeAxes() == nil || len(h.box) > maxModelled || task.Validate() != nil {
		return nil
	}
	var points [][]float64
	for _, axis := range h.freeAxes() {
		e := effect{axis: axis}
		for _, x := range minimize.Grid(h.box[axis]) {
			point := slices.Replace(slices.Clone(h.recommended()), axis, axis+1, x)
			if support.reaches(point, axis) {
				e.xs, points = append(e.xs, x), append(points, point)
			}
		}
		if len(e.xs) > 1 { // else nothing is known of the axis
			effects = append(effects, e)
		}
	}
	if effects == nil {
		return nil
	}
	means, sds := blossomplus.Predict(task, points)
	floats.Scale(h.Sign(), means)
	for i, e := range effects {
		n := len(e.xs)
		effects[i].means, effects[i].sds, means, sds = means[:n], sds[:n], means[n:], sds[n:]
	}
	slices.SortStableFunc(effects, func(a, b effect) int { return cmp.Compare(b.size(), a.size()) })
	return effects
}

const modelCaption = " It is what a Gaussian process expects, and not a measurement. " +
	"It ignores lone outliers and any constraint, and does not reach into parts where the evaluations failed."

func (h history) effectsFigure(effects []effect) figure.Figure {
	if len(effects) < 2 {
		return figure.Figure{}
	}
	rows := float64(len(effects))
	p := figure.Panel{
		X: figure.Axis{Label: "Change in the value", Max: 1.05 * effects[0].size()}, Height: 45 + 16*rows,
		Y: figure.Axis{Min: 0.5 - rows, Max: 0.5, Rows: len(effects), Names: map[float64]string{}},
	}
	ends := figure.Series{Style: figure.Style{Label: "Where there are values", Colour: figure.Blue}, Mark: figure.Scatter}
	for row, e := range effects {
		y := -float64(row)
		p.Y.Names[y], ends.X, ends.Y = h.box.Label(e.axis), append(ends.X, e.size()), append(ends.Y, y)
		p.Series = append(p.Series, figure.Series{
			Style: figure.Style{Colour: figure.Sky}, Mark: figure.Area, X: []float64{0, e.size()},
			Low: []float64{y - 0.2, y - 0.2}, High: []float64{y + 0.2, y + 0.2},
		})
	}
	p.Series = append(p.Series, ends)
	return figure.Figure{
		Name: "effects", Title: "Which axes matter", Panels: []figure.Panel{p},
		Caption: "How far the value moves if one axis goes over its range, and the rest keep their settings." + modelCaption,
	}
}

func (h history) sectionsFigure(effects []effect) figure.Figure {
	f := figure.Figure{
		Name: "sections", Title: "Along each axis, on one scale",
		Caption: "The value if one axis is changed and the rest keep their settings, with two standard deviations on each side." + modelCaption,
	}
	up := figure.Axis{Label: "Value", Digits: 4}
	var means []float64
	for _, e := range effects {
		means = append(means, e.means...)
	}
	if means != nil { // a wide band may leave the panel
		margin := (slices.Max(means) - slices.Min(means)) / 5
		up.Min, up.Max = slices.Min(means)-margin, slices.Max(means)+margin
	}
	for _, e := range effects {
		s := figure.Series{Style: figure.Style{Label: "Expected", Colour: figure.Blue}, Mark: figure.Plain, X: e.xs, Y: e.means}
		s.Low = floats.AddScaledTo(slices.Clone(e.sds), e.means, -2, e.sds)
		s.High = floats.AddScaledTo(slices.Clone(e.sds), e.means, 2, e.sds)
		x := h.recommended()[e.axis]
		setting := figure.Series{
			Style: figure.Style{Label: "The setting", Colour: figure.Vermilion, Variant: 1},
			Mark:  figure.Plain, Guide: true, X: []float64{x, x}, Y: []float64{up.Min, up.Max},
		}
		f.Panels = append(f.Panels, figure.Panel{X: h.axis(e.axis), Y: up, Series: []figure.Series{s, setting}})
	}
	return f
}
