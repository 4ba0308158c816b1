package report

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// curves are how a cell's runs went, step by step. Its size does not grow with the repetitions.
type curves struct {
	// steps are those at which the rest is given, up to the end of the longest run.
	steps []float64
	// regret carries the last value of a run that has stopped.
	regret []stats.Quartiles
	// running and phases are fractions of the runs, and solved of the pairs of a run and a target.
	running, solved []float64
	phases          map[string][]float64
}

// mostSamples is about the number of points that a panel can show.
const mostSamples = 400

// sampledSteps takes every step, or if there are many, steps that suit a linear and a log axis.
func sampledSteps(longest int) []float64 {
	var steps []float64
	for step := 1; step < longest; step += max(1, min(longest/mostSamples, step/20)) {
		steps = append(steps, float64(step))
	}
	return append(steps, float64(longest))
}

// solvedTargets are COCO's: five to a decade, here from 1 to 1e-10.
const solvedTargets = 51

func (r *results) drawable(problem, method string) trace.Cell {
	return r.withCourses(r.cell(problem, method))
}

// withCourses returns the runs that have a course, and notes if some have none.
func (r *results) withCourses(cell trace.Cell) trace.Cell {
	if cell.HasCourses() {
		return cell
	}
	r.lacking = true
	return slices.DeleteFunc(slices.Clone(cell), func(run trace.Run) bool { return run.Course == nil })
}

func (r *results) curves(problem, method string) *curves {
	key := [2]string{problem, method}
	if c, known := r.summarised[key]; known {
		return c
	}
	cell := r.drawable(problem, method)
	steps := sampledSteps(int(slices.Max(append(cell.Values(trace.Steps), 1))))
	c := &curves{steps: steps, running: make([]float64, len(steps)), solved: make([]float64, len(steps)), phases: map[string][]float64{}}
	for _, run := range cell {
		c.add(run.Course, 1/float64(len(cell)))
	}
	for _, step := range steps {
		c.regret = append(c.regret, stats.QuartilesOf(cell.Values(func(run trace.Run) float64 { return run.Course.RegretAt(int(step)) })))
	}
	r.summarised[key] = c
	return c
}

func (c *curves) add(run *trace.Course, share float64) {
	lowest, seen, changes := math.Inf(1), 0, run.Recommended.Steps
	for i, step := range c.steps {
		for ; seen < len(changes) && changes[seen] <= int(step); seen++ {
			lowest = min(lowest, run.Recommended.RegretAt(changes[seen], run.Minimum))
		}
		c.solved[i] += share * float64(max(0, min(trace.Rung(1)+1-trace.Rung(lowest), solvedTargets))) / solvedTargets
		if int(step) > run.Steps {
			continue
		}
		c.running[i] += share
		phase := run.PhaseAt(int(step))
		if c.phases[phase] == nil {
			c.phases[phase] = make([]float64, len(c.steps))
		}
		c.phases[phase][i] += share
	}
}

// band is a median line over its quartiles.
func band(style figure.Style, x []float64, quartiles []stats.Quartiles) figure.Series {
	s := figure.Series{Style: style, X: x}
	for _, q := range quartiles {
		s.Y, s.Low, s.High = append(s.Y, q.Median), append(s.Low, q.Lower), append(s.High, q.Upper)
	}
	return s
}

// longest is the greatest number of steps of any run on the problem.
func (r *results) longest(problem string) float64 {
	longest := 2.0
	for _, method := range r.Methods {
		longest = slices.Max(append(r.cell(problem, method).Values(trace.Steps), longest))
	}
	return longest
}
