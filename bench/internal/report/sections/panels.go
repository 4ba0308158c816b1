package sections

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// maxSamples is about the number of points that a panel can show.
const maxSamples = 400

// sampledSteps takes every step, or if there are many, steps that suit a linear and a log axis.
// Those of two digits are among them, and so each tick is.
func sampledSteps(longest int) (steps []float64) {
	for step, unit := 1, 1; step < longest; {
		steps = append(steps, float64(step))
		if step == 100*unit {
			unit *= 10
		}
		step = min(step+max(1, min(longest/maxSamples, step/20)), (step/unit+1)*unit)
	}
	return append(steps, float64(longest))
}

// stepsOf samples the steps of a cell, up to the end of its longest run.
func stepsOf(cell trace.Cell) []float64 {
	return sampledSteps(int(slices.Max(append(cell.Values(trace.Steps), 1))))
}

// regretsAt carries the last value of a run that has stopped.
func regretsAt(cell trace.Cell, steps []float64) (quartiles []stats.Quartiles) {
	for _, step := range steps {
		quartiles = append(quartiles, stats.QuartilesOf(cell.Values(func(run trace.Run) float64 { return run.Curves.RegretAt(int(step)) })))
	}
	return quartiles
}

// fractionsAt gives the share of the runs that are still going at each step, and of which something is true there.
func fractionsAt(cell trace.Cell, steps []float64, holds func(run trace.Run, step int) bool) []float64 {
	fractions := make([]float64, len(steps))
	for i, step := range steps {
		for _, run := range cell {
			if int(step) <= run.Steps && holds(run, int(step)) {
				fractions[i]++
			}
		}
		fractions[i] /= float64(len(cell))
	}
	return fractions
}

var fractionTicks = map[float64]string{0: "0", 1: "1"}

// band is a median line over its quartiles.
func band(style figure.Style, x []float64, quartiles []stats.Quartiles) figure.Series {
	s := figure.Series{Style: style, X: x}
	for _, q := range quartiles {
		s.Y, s.Low, s.High = append(s.Y, q.Median), append(s.Low, q.Lower), append(s.High, q.Upper)
	}
	return s
}

// longest is the greatest number of steps of any run on the problem.
func longest(v *numbers.View, problem string) float64 {
	longest := 2.0
	for _, method := range v.Methods {
		longest = slices.Max(append(v.Cell(problem, method).Values(trace.Steps), longest))
	}
	return longest
}

// perProblem returns a panel for each problem that has runs.
func perProblem(v *numbers.View, panel func(problem string) figure.Panel) []figure.Panel {
	var panels []figure.Panel
	for _, problem := range v.Problems {
		if p := panel(problem); len(p.Series) > 0 {
			p.Title, p.Problems = v.Label(problem), []string{v.Label(problem)}
			panels = append(panels, p)
		}
	}
	return panels
}
