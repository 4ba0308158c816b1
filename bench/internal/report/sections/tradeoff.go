package sections

import (
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var tradeoffSection = Section{Parts: []Part{{Name: "tradeoff", Figures: tradeoffFigure, Scope: EachCell}}}

func tradeoffFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{{
		Name: "tradeoff", Title: "Steps against final regret",
		Caption: "Steps against final regret: medians, with bars between the quartiles. Lower left is better.",
		Panels: perProblem(v, func(problem string) figure.Panel {
			p := figure.Panel{X: figure.Axis{Label: "Steps"}, Y: figure.Axis{Label: "Final regret", Log: true}}
			for _, method := range v.Methods {
				cell := v.Cell(problem, method).Finished()
				if len(v.Cell(problem, method)) == 0 {
					continue
				}
				steps := stats.QuartilesOf(cell.Values(trace.Steps))
				s := band(v.Styles[method], []float64{steps.Median}, []stats.Quartiles{stats.QuartilesOf(cell.Values(trace.Regret))})
				s.Mark, s.Left, s.Right = figure.Points, []float64{steps.Lower}, []float64{steps.Upper}
				p.Series = append(p.Series, s)
			}
			return p
		}),
	}}
}
