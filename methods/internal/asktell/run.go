// Package asktell turns a search that is written as a plain loop into an
// ask/tell optimiser. It is the one place that maps the cube to the user's box,
// counts the budget and keeps the best point.
package asktell

import (
	"math"
	"runtime"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/methods"
)

// Search explores the cube [-1, 1]^Dim through run.Evaluate. If its own rule
// stops it, it returns that rule in words.
type Search func(run *Run) (detail string)

// Run is a search's view of its task.
type Run struct {
	methods.Task
	// Dim counts the axes that are not fixed.
	Dim int
	// Points and Values are the warm start, as Evaluate would have given it, and all that Record has added.
	Points [][]float64
	Values []float64

	steps     int
	best      []float64
	bestValue float64
	status    methods.Status
	events    chan event
	values    chan float64
}

// Evaluate returns the objective at u, with +Inf for any value that is not
// finite. It does not return once the budget is spent or the run is abandoned.
func (r *Run) Evaluate(u []float64, phase string) float64 {
	if r.steps == r.Budget {
		r.finish(methods.Budget, "")
		runtime.Goexit()
	}
	x := r.toBox(u)
	r.publish(x)
	y, open := <-r.values
	if !open {
		runtime.Goexit()
	}
	r.steps++
	r.status = methods.Status{Phase: phase}
	return r.consider(x, y)
}

// Record is Evaluate for a search that keeps its history.
func (r *Run) Record(u []float64, phase string) float64 {
	y := r.Evaluate(u, phase)
	r.Points, r.Values = append(r.Points, u), append(r.Values, y)
	return y
}

func (r *Run) consider(x []float64, y float64) float64 {
	if math.IsNaN(y) || math.IsInf(y, 0) {
		y = math.Inf(1)
	}
	if r.best == nil || y < r.bestValue {
		r.best, r.bestValue = x, y
	}
	return y
}

// takeKnown maps the task's known evaluations to the cube.
func (r *Run) takeKnown() {
	for _, known := range r.Known {
		var u []float64
		for i, x := range known.X {
			if r.Lower[i] < r.Upper[i] {
				u = append(u, cube.FromInterval(x, r.Lower[i], r.Upper[i]))
			}
		}
		r.Points, r.Values = append(r.Points, u), append(r.Values, r.consider(slices.Clone(known.X), known.Y))
	}
}

// Recommend replaces the best point seen as the recommendation for this step.
func (r *Run) Recommend(u []float64) { r.status.Recommendation = r.toBox(u) }

// Report records a diagnostic for this step.
func (r *Run) Report(name string, value float64) {
	if r.status.Diagnostics == nil {
		r.status.Diagnostics = map[string]float64{}
	}
	r.status.Diagnostics[name] = value
}

func (r *Run) toBox(u []float64) []float64 {
	x := slices.Clone(r.Lower)
	for i, upper := range r.Upper {
		if x[i] < upper {
			x[i], u = cube.ToInterval(u[0], x[i], upper), u[1:]
		}
	}
	return x
}

func (r *Run) publish(ask []float64) {
	if r.status.Recommendation == nil {
		r.status.Recommendation = slices.Clone(r.best)
	}
	r.events <- event{ask: ask, status: r.status}
}

func (r *Run) finish(stop methods.Stop, detail string) {
	r.status.Stop, r.status.Detail = stop, detail
	r.publish(nil)
}
