package sections

import (
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
)

var targetsSection = Section{Parts: []Part{{Name: "targets", Figures: targetsFigure, Scope: EachCell}}}

func targetsFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{{
		Name: "targets", Title: "Targets reached on each problem",
		Caption: "The distribution of evaluations to a target, for the recommended point: the fraction of the pairs of a run and a target that " +
			"it has reached. Runs are not restarted, and the line is thin once all have stopped." + v.Targets.Meaning(v.Problems),
		Panels: perProblem(v, func(problem string) figure.Panel {
			end := longest(v, problem)
			p := figure.Panel{
				X: figure.Axis{Label: "Steps", Log: true, Min: 1, Max: end}, Y: figure.Axis{Label: "Fraction of targets reached", Max: 1.02},
			}
			for _, method := range v.Ran(problem) {
				cell := v.Drawable(problem, method)
				s := figure.Series{Style: v.Styles[method], X: stepsOf(cell)}
				s.Y = v.Targets[problem].EverRecommended(cell, s.X)
				last := len(s.X) - 1
				p.Series = append(p.Series, s, figure.Series{
					Style: s.Style, Mark: figure.Faint, X: []float64{s.X[last], end}, Y: []float64{s.Y[last], s.Y[last]},
				})
			}
			return p
		}),
	}}
}
