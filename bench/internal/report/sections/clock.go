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

var clockSection = Section{
	Parts: []Part{{Name: "clock", Figures: clockFigure, Scope: EachCell}, {Name: "clock", Table: clockTable, Scope: EachCell}},
	Needs: "a duration, or a problem that reports its own times",
}

const clockNote = "Time is simulated, and counts only the evaluations. " +
	"A result counts once the method has been told it, which in rounds is when the slowest has ended."

func timed(cell trace.Cell) trace.Cell {
	return slices.DeleteFunc(slices.Clone(cell), func(run trace.Run) bool { return !run.Timed() })
}

func clockOf(run trace.Run) float64 { return run.ClockAt(run.Steps) }

func clockFigure(v *numbers.View) []figure.Figure {
	panels := perProblem(v, func(problem string) figure.Panel {
		p := figure.Panel{X: figure.Axis{Label: "Simulated time", Log: true}, Y: figure.Axis{Label: "Regret", Log: true}}
		for _, method := range v.Ran(problem) {
			cell := timed(v.Drawable(problem, method))
			if len(cell) == 0 {
				continue
			}
			first := slices.Max(cell.Values(func(run trace.Run) float64 { return run.ClockAt(1) }))
			last := slices.Max(cell.Values(clockOf))
			first = max(first, last/1e4) // a first step may have taken no time
			var times []float64
			var regrets []stats.Quartiles
			for i := range maxSamples + 1 {
				time := last * math.Pow(first/last, 1-float64(i)/maxSamples)
				values := cell.Values(func(run trace.Run) float64 { return run.Curves.RegretAt(run.Curves.Clock.StepAt(time)) })
				times, regrets = append(times, time), append(regrets, stats.QuartilesOf(values))
			}
			p.Series = append(p.Series, band(v.Styles[method], times, regrets))
		}
		return p
	})
	if panels == nil {
		return nil
	}
	return []figure.Figure{{
		Name: "clock", Title: "Regret against time", Panels: panels,
		Caption: "Median and quartiles of the regret of the recommended point. " + clockNote,
	}}
}

func clockTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Simulated time", Header: methodHeader(v, "Problem"),
		Note: clockNote + " The expected time to a regret counts a run that misses it as a restart.",
	}
	if v.ProblemsWhere(trace.Run.Timed) == nil {
		return t
	}
	addBlock(v, &t, "Mean time", math.NaN(), func(cell trace.Cell) float64 { return stats.Mean(timed(cell).Values(clockOf)) })
	for i, target := range trace.Targets[:2] {
		addBlock(v, &t, "Expected time to "+runtimes.Spell(target), 0, func(cell trace.Cell) float64 {
			cell = timed(cell)
			if len(cell) == 0 {
				return math.NaN()
			}
			return stats.ERT(cell.Values(func(run trace.Run) float64 { return run.ClockAt(run.StepsTo[i]) }), cell.Values(clockOf))
		})
	}
	return t
}
