// Package asktell turns a method that is written as a plain loop over the cube into a [methods.Search].
package asktell

import (
	"maps"
	"runtime"

	"github.com/blossombench/blossombench/methods"
)

// Loop explores the cube [-1, 1]^Dim through run.Evaluate. If its own rule stops it, it returns that rule in words.
type Loop func(run *Run) (detail string)

// Run is a loop's view of its task.
type Run struct {
	methods.Task
	Cube Cube
	// Dim counts the axes that are not fixed.
	Dim int
	// Points and Values are the warm start, as Evaluate would have given it, and all that Record has added.
	Points [][]float64
	Values []float64

	// Standing says in words how far the loop has come. Every status has it until it is changed.
	Standing string

	steps    int
	again    bool
	status   methods.Status
	requests chan request
	answers  chan []methods.Observation
}

func newRun(task methods.Task) *Run {
	r := &Run{Task: task, Cube: CubeOf(task), requests: make(chan request), answers: make(chan []methods.Observation)}
	r.Dim = len(r.Cube.Free)
	for i, known := range r.Known {
		r.Points = append(r.Points, r.Cube.FromBox(known.X))
		r.Values = append(r.Values, r.KnownOutcome(i).Observation().Value())
	}
	return r
}

// Evaluate returns the value at u, in a round of its own. It does not return once the run is over.
func (r *Run) Evaluate(u []float64, phase string) float64 {
	return r.EvaluateAll([][]float64{u}, phase, nil)[0].Value()
}

// EvaluateAgain is EvaluateAll for points whose earlier values, if they have any, will not do.
func (r *Run) EvaluateAgain(points [][]float64, phase string, diagnostics map[string]float64) []methods.Observation {
	r.again = true
	defer func() { r.again = false }()
	return r.EvaluateAll(points, phase, diagnostics)
}

// EvaluateAll takes points that do not depend on each other's values. Each of their steps reports the diagnostics.
func (r *Run) EvaluateAll(points [][]float64, phase string, diagnostics map[string]float64) []methods.Observation {
	if len(points) == 0 {
		return nil
	}
	trials := make([]methods.Trial, len(points))
	for i, u := range points {
		r.steps++
		trials[i] = methods.Trial{ID: r.steps, X: r.Cube.ToBox(u), Again: r.again}
	}
	r.status.Standing = r.Standing
	during := r.status
	during.Phase, during.Diagnostics, during.ExpectedRegret = phase, diagnostics, 0
	r.requests <- request{trials: trials, status: r.status, during: during}
	observations, open := <-r.answers
	if !open {
		runtime.Goexit()
	}
	r.status = methods.Status{Phase: phase, Diagnostics: maps.Clone(diagnostics)}
	return observations
}

// Stop ends the run from anywhere in the loop, as returning the detail would.
func (r *Run) Stop(detail string) {
	r.status.Stop, r.status.Detail, r.status.Standing = methods.Converged, detail, r.Standing
	r.requests <- request{status: r.status}
	runtime.Goexit()
}

// Record is Evaluate for a search that keeps its history.
func (r *Run) Record(u []float64, phase string) float64 {
	y := r.Evaluate(u, phase)
	r.Points, r.Values = append(r.Points, u), append(r.Values, y)
	return y
}

// Recommend replaces the best point seen as the recommendation for this step.
func (r *Run) Recommend(u []float64) { r.status.Recommendation = r.Cube.ToBox(u) }

// Report records a diagnostic for this step.
func (r *Run) Report(name string, value float64) {
	if r.status.Diagnostics == nil {
		r.status.Diagnostics = map[string]float64{}
	}
	r.status.Diagnostics[name] = value
}

// ReportNoise gives this step's estimate of the noise. It is a diagnostic too, as it was first.
func (r *Run) ReportNoise(noise methods.Noise) {
	r.status.Noise = noise
	r.Report("noise_sd", noise.SD)
	r.Report("true_value", noise.Value)
}

// ReportRegret gives this step's estimate of what stopping would cost, in the same two ways.
func (r *Run) ReportRegret(regret float64) {
	r.status.ExpectedRegret = regret
	r.Report("global_regret", regret)
}
