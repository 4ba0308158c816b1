package sections

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var outcomeSection = Section{Parts: []Part{{Name: "outcome", Figures: outcomeFigure, Scope: EachMethod, OfOneProblem: true}}}

// outcomeFigure has a row for each problem, and in it a symbol for each method.
func outcomeFigure(v *numbers.View) []figure.Figure {
	panel := func(across figure.Axis, measure func(trace.Cell) stats.Quartiles) figure.Panel {
		k, rows := float64(len(v.Methods)), float64(len(v.Problems))
		p := figure.Panel{
			X: across, Y: figure.Axis{Min: 0.5 - rows, Max: 0.5, Rows: len(v.Problems), Names: map[float64]string{}},
			Height: 40 + rows*max(24, 5.5*k),
		}
		for row, problem := range v.Problems {
			p.Y.Names[-float64(row)] = v.Label(problem)
			for i, method := range v.Methods {
				if cell := v.Cell(problem, method); len(cell.Finished()) > 0 {
					q, y := measure(cell), 0.8*(0.5-(float64(i)+0.5)/k)-float64(row)
					p.Series = append(p.Series, figure.Series{
						Style: v.Styles[method], Mark: figure.Points, X: []float64{q.Median},
						Y: []float64{y}, Left: []float64{q.Lower}, Right: []float64{q.Upper},
					})
				}
			}
		}
		return p
	}
	quartiles := func(measure func(trace.Run) float64) func(trace.Cell) stats.Quartiles {
		return func(cell trace.Cell) stats.Quartiles { return stats.QuartilesOf(cell.Finished().Values(measure)) }
	}
	f := figure.Figure{
		Name: "outcome", Title: "How the runs ended", Caption: "Medians with bars between the quartiles, and the share of runs that miss. " +
			"Further left is better, and an infinite regret is drawn at the right edge.",
		Panels: []figure.Panel{
			panel(figure.Axis{Label: "Final regret", Log: true}, quartiles(trace.Regret)),
			panel(figure.Axis{Label: "Steps"}, quartiles(trace.Steps)),
			panel(figure.Axis{Label: "Runs above 1e-6, %", Min: -5, Max: 105}, func(cell trace.Cell) stats.Quartiles {
				missed := 100 - 100*float64(cell.CountWithin(trace.SuccessLevel))/float64(len(cell))
				return stats.Quartiles{Lower: missed, Median: missed, Upper: missed}
			}),
		},
	}
	if !v.Stops {
		f.Panels = slices.Delete(f.Panels, 1, 2)
	}
	return []figure.Figure{f}
}
