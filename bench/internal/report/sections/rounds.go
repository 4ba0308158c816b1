package sections

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var roundsSection = Section{Parts: []Part{
	{Name: "rounds", Figures: roundsFigure, Scope: EachCell}, {Name: "rounds", Table: roundsTable, Scope: EachCell},
}}

func roundsOf(run trace.Run) float64 { return float64(run.Rounds) }

func roundsFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{{
		Name: "rounds", Title: "Regret against rounds",
		Caption: "Median and quartiles of the regret of the recommended point, after each round of evaluations that can be made at once. " +
			"The budget is in evaluations, so a method with larger rounds has fewer of them.",
		Panels: perProblem(v, func(problem string) figure.Panel {
			p := figure.Panel{X: figure.Axis{Label: "Rounds", Log: true, Min: 1, Max: 2}, Y: figure.Axis{Label: "Regret", Log: true}}
			for _, method := range v.Ran(problem) {
				cell := v.Drawable(problem, method)
				rounds := sampledSteps(int(slices.Max(append(cell.Values(roundsOf), 1))))
				var regrets []stats.Quartiles
				for _, round := range rounds {
					atItsEnd := func(run trace.Run) float64 { return run.Curves.RegretAt(run.Curves.EndOf(int(round))) }
					regrets = append(regrets, stats.QuartilesOf(cell.Values(atItsEnd)))
				}
				p.Series = append(p.Series, band(v.Styles[method], rounds, regrets))
				p.X.Max = max(p.X.Max, rounds[len(rounds)-1])
			}
			return p
		}),
	}}
}

func roundsTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Rounds", Header: methodHeader(v, "Problem"),
		Note: "A round is the evaluations that a method asks for before it is told any. " +
			"The expected rounds to a regret count a run that misses it as a restart.",
	}
	addBlock(v, &t, "Mean rounds", math.NaN(), func(cell trace.Cell) float64 { return stats.Mean(cell.Values(roundsOf)) })
	for i, target := range trace.Targets[:2] {
		addBlock(v, &t, "Expected rounds to "+runtimes.Spell(target), 0, func(cell trace.Cell) float64 {
			cell = v.WithCurves(cell)
			if len(cell) == 0 {
				return math.NaN()
			}
			return stats.ERT(cell.Values(func(run trace.Run) float64 { return float64(run.Curves.RoundOf(run.StepsTo[i])) }), cell.Values(roundsOf))
		})
	}
	return t
}
