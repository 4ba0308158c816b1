// Package asktell turns a search that is written as a plain loop into an
// ask/tell optimiser. It is the one place that maps the cube to the user's box,
// counts the budget and keeps the best point.
package asktell

import (
	"maps"
	"math"
	"runtime"
	"slices"

	"github.com/blossombench/blossombench/internal/feasibility"
	"github.com/blossombench/blossombench/methods"
)

// Search explores the cube [-1, 1]^Dim through run.Evaluate. If its own rule
// stops it, it returns that rule in words.
type Search func(run *Run) (detail string)

// Run is a search's view of its task.
type Run struct {
	methods.Task
	Cube Cube
	// Dim counts the axes that are not fixed.
	Dim int
	// Points and Values are the warm start, as Evaluate would have given it, and all that Record has added.
	Points [][]float64
	Values []float64

	// Standing says in words how far the search has come. Every status has it until it is changed.
	Standing string

	steps int
	again bool
	best  incumbent
	// infeasible has every point, until one is feasible.
	infeasible feasibility.Evaluations
	status     methods.Status
	events     chan event
	outcomes   chan []methods.Outcome
}

// incumbent is the best point so far, or the first while none has a value.
type incumbent struct {
	x     []float64
	value float64
}

func (b *incumbent) consider(x []float64, outcome methods.Outcome) {
	if value := Value(outcome); b.x == nil || value < b.value {
		b.x, b.value = x, value
	}
}

// Value is +Inf for a point that is infeasible, or whose value is not finite.
func Value(outcome methods.Outcome) float64 {
	if y := outcome.Value(); math.Abs(y) <= math.MaxFloat64 {
		return y
	}
	return math.Inf(1)
}

// Evaluate returns the Value at u, in a round of its own. It does not return once the budget is spent or the run is abandoned.
func (r *Run) Evaluate(u []float64, phase string) float64 {
	return Value(r.EvaluateAll([][]float64{u}, phase, nil)[0])
}

// EvaluateAgain is EvaluateAll for points whose earlier values, if they have any, will not do.
func (r *Run) EvaluateAgain(points [][]float64, phase string, diagnostics map[string]float64) []methods.Outcome {
	r.again = true
	defer func() { r.again = false }()
	return r.EvaluateAll(points, phase, diagnostics)
}

// Stop ends the run from anywhere in the search, as returning the detail would.
func (r *Run) Stop(detail string) {
	r.finish(methods.Converged, detail)
	runtime.Goexit()
}

// EvaluateAll takes points that do not depend on each other's outcomes, in as few rounds as the batch allows. Each of their steps reports the diagnostics.
func (r *Run) EvaluateAll(points [][]float64, phase string, diagnostics map[string]float64) []methods.Outcome {
	all := make([]methods.Outcome, 0, len(points))
	for len(all) < len(points) {
		if r.steps == r.Budget {
			r.finish(methods.Budget, "")
			runtime.Goexit()
		}
		round := make([]methods.Point, min(len(points)-len(all), r.Batch, r.Budget-r.steps))
		for i := range round {
			round[i] = methods.Point{ID: r.steps + i + 1, X: r.Cube.ToBox(points[len(all)+i]), Again: r.again}
		}
		r.publish(round, methods.Status{Phase: phase, Diagnostics: diagnostics, Recommendation: r.status.Recommendation, Noise: r.status.Noise})
		outcomes, open := <-r.outcomes
		if !open {
			runtime.Goexit()
		}
		for i, outcome := range outcomes {
			r.consider(round[i].X, outcome)
		}
		after := methods.Status{Phase: phase, Diagnostics: maps.Clone(diagnostics)}
		if all = append(all, outcomes...); len(all) < len(points) && r.status.Noise.SD > 0 { // the search has had no chance to revise these
			after.Recommendation, after.Noise = r.status.Recommendation, r.status.Noise
		}
		r.steps, r.status = r.steps+len(round), after
	}
	return all
}

func (r *Run) consider(x []float64, outcome methods.Outcome) {
	if r.best.consider(x, outcome); math.IsInf(r.best.value, 1) && !outcome.Feasible() {
		r.infeasible.X, r.infeasible.G = append(r.infeasible.X, r.Cube.FromBox(x)), append(r.infeasible.G, outcome.G)
	}
}

// Record is Evaluate for a search that keeps its history.
func (r *Run) Record(u []float64, phase string) float64 {
	y := r.Evaluate(u, phase)
	r.Points, r.Values = append(r.Points, u), append(r.Values, y)
	return y
}

// takeKnown maps the task's known evaluations to the cube.
func (r *Run) takeKnown() {
	for i, known := range r.Known {
		r.consider(slices.Clone(known.X), r.KnownOutcome(i))
		r.Points, r.Values = append(r.Points, r.Cube.FromBox(known.X)), append(r.Values, Value(r.KnownOutcome(i)))
	}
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

func (r *Run) publish(round []methods.Point, during methods.Status) {
	if r.status.Recommendation == nil {
		r.status.Recommendation = slices.Clone(r.best.x)
	}
	r.status.Standing, during.Standing = r.Standing, r.Standing
	r.events <- event{round: round, status: r.status, during: during, best: r.best}
}

func (r *Run) finish(stop methods.Stop, detail string) {
	r.status.Stop, r.status.Detail = stop, detail
	if least := r.infeasible.LeastInfeasible(); math.IsInf(r.best.value, 1) && least >= 0 {
		r.Recommend(r.infeasible.X[least])
		r.status.Detail = "no point was feasible; in the way:"
		for _, j := range r.infeasible.Binding(least) {
			r.status.Detail += " " + feasibility.Label(j)
		}
	}
	r.publish(nil, methods.Status{})
}
