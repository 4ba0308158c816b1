package sections

import (
	"math"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var targetsSection = Section{Parts: []Part{{Name: "targets", Figures: targetsFigure, Scope: EachCell}}}

func targetsFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{{
		Name: "targets", Title: "Targets reached on each problem",
		Caption: "The distribution of evaluations to a target, for the recommended point: the fraction of the pairs of a run and a target that " +
			"it has reached, for 51 targets of regret from 1 down to 1e-10. Runs are not restarted, and the line is thin once all have stopped.",
		Panels: perProblem(v, func(problem string) figure.Panel {
			end := longest(v, problem)
			p := figure.Panel{X: figure.Axis{Label: "Steps", Log: true, Min: 1, Max: end}, Y: figure.Axis{Label: "Fraction of targets reached", Max: 1.02}}
			for _, method := range v.Ran(problem) {
				cell := v.Drawable(problem, method)
				s := figure.Series{Style: v.Styles[method], X: stepsOf(cell)}
				s.Y = targetsReached(cell, s.X)
				last := len(s.X) - 1
				p.Series = append(p.Series, s, figure.Series{Style: s.Style, Mark: figure.Faint, X: []float64{s.X[last], end}, Y: []float64{s.Y[last], s.Y[last]}})
			}
			return p
		}),
	}}
}

// targetsReached gives the fraction of the pairs of a run and a target at each step.
func targetsReached(cell trace.Cell, steps []float64) []float64 {
	const targets = 51 // COCO's five to a decade, here from 1 to 1e-10
	fractions := make([]float64, len(steps))
	for _, run := range cell {
		lowest, seen, curve := math.Inf(1), 0, run.Curves.Recommended
		for i, step := range steps {
			for ; seen < len(curve.Steps) && curve.Steps[seen] <= int(step); seen++ {
				lowest = min(lowest, curve.RegretAt(curve.Steps[seen], run.Curves.Minimum))
			}
			fractions[i] += float64(max(0, min(trace.Rung(1)+1-trace.Rung(lowest), targets))) / targets / float64(len(cell))
		}
	}
	return fractions
}
