package runner

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// recorder writes the trace of one run.
type recorder struct {
	trace.Trace
	objective catalogue.Objective
	// noise, if not nil, draws what is added to a value.
	noise func() float64
	// duration, if not nil, draws the time of an evaluation, in place of the problem's own. workers then has the clock.
	duration func() float64
	workers  *workers
	// evaluated holds each step until its method has been told, and rounds counts the times that some began to wait.
	evaluated []evaluated
	rounds    int
	// thinking holds the method's seconds on each step, and mark is when it last got control.
	thinking []float64
	mark     time.Time
}

type evaluated struct {
	id int
	trace.Step
	// truth is the observation without its noise.
	truth methods.Observation
}

func (r *recorder) run(ctx context.Context, method methods.Method, task methods.Task, open catalogue.Opener) {
	if err := r.minimize(ctx, method, task, open); err != nil {
		r.Stop, r.Detail = methods.Failed, err.Error()
	}
	r.settleMinimum()
}

func (r *recorder) minimize(ctx context.Context, method methods.Method, task methods.Task, open catalogue.Opener) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in the problem: %v", cause)
		}
	}()
	if r.objective, err = open(ctx); err != nil {
		return err
	}
	defer r.objective.Close()
	task.Axes = r.objective.Box
	task.Constraints = r.objective.Constraints
	r.Minimum = r.objective.Minimum
	if r.objective.Residuals && r.noise == nil { // with noise on it, the value is no longer their sum of squares
		task.Residuals = methods.AnyNumber
	}
	r.Front = r.objective.Front
	if r.Front != nil {
		task.Objectives, task.Reference = len(r.Front.Reference), slices.Clone(r.Front.Reference)
	}
	if r.objective.Exact != nil { // the names would tell a method which of ours it faces
		task.Axes = slices.Clone(task.Axes)
		for i := range task.Axes {
			task.Axes[i].Name = ""
		}
	}
	if r.objective.Start != nil {
		method = startingAt(r.objective.Start, method)
	}
	if r.duration == nil && task.Async && !r.objective.Timed {
		r.duration = func() float64 { return 1 }
	}
	r.workers = newWorkers(ctx, r.evaluate)
	return r.drive(ctx, method, task, r.workers)
}

// drive takes an evaluator that calls r.evaluate.
func (r *recorder) drive(ctx context.Context, method methods.Method, task methods.Task, evaluator methods.Evaluator) error {
	started := func(task methods.Task) (methods.Search, error) {
		defer func() { r.mark = time.Now() }() // a method's start-up, such as loading Python, is not its time
		return methods.StartSearch(method, task)
	}
	observe := func(trial methods.Trial, o methods.Observation, status methods.Status) error {
		r.thinking[len(r.thinking)-1] += time.Since(r.mark).Seconds()
		err := r.record(trial, o, status, task.Batch > 1 && !task.Async)
		r.mark = time.Now()
		return err
	}
	result, err := methods.Drive(ctx, methods.SearchFunc(started), task, evaluator, observe)
	r.Stop, r.Detail = result.Stop, result.Detail
	return err
}

func (r *recorder) evaluate(trial methods.Trial) (methods.Observation, error) {
	start, x := time.Now(), slices.Clone(trial.X)
	r.thinking = append(r.thinking, start.Sub(r.mark).Seconds())
	o, err := r.objective.Evaluate(x)
	r.Timing.Objective += time.Since(start).Seconds()
	if len(r.evaluated) == 0 {
		r.rounds++
	}
	truth := o
	truth.Objectives, truth.Constraints = slices.Clone(o.Objectives), slices.Clone(o.Constraints)
	if r.objective.True != nil && err == nil {
		truth, err = r.objective.True(slices.Clone(trial.X))
	}
	step := trace.Step{TrueY: scored(truth), Noisy: r.noise != nil || r.objective.True != nil || r.objective.Constraints > 0}
	if r.noise != nil {
		o.Objectives, o.Residuals = slices.Clone(o.Objectives), nil
		for k := range max(len(o.Objectives), 1) {
			if noise := r.noise(); k < len(o.Objectives) { // a point without a value takes its draw too
				o.Objectives[k] += noise
			}
		}
	}
	if r.duration != nil {
		o.Duration = r.duration()
	}
	r.evaluated = append(r.evaluated, evaluated{trial.ID, step, truth})
	r.mark = time.Now()
	if r.Front == nil {
		err = cmp.Or(err, r.checkValue(step.TrueY))
	}
	return o, err
}

// record scores the recommendation. That evaluation is not a step, is not timed, and is hidden from the method.
func (r *recorder) record(trial methods.Trial, o methods.Observation, status methods.Status, inRounds bool) (err error) {
	at := slices.IndexFunc(r.evaluated, func(e evaluated) bool { return e.id == trial.ID })
	step, truth := r.evaluated[at].Step, r.evaluated[at].truth
	r.evaluated = slices.Delete(r.evaluated, at, at+1)
	step.X, step.Observation = trial.X, o
	step.Residuals = nil // they would swamp the trace
	step.Recommendation = status.Recommendation
	step.Phase = status.Phase
	step.Diagnostics = status.Diagnostics
	if inRounds {
		step.Round = r.rounds
	}
	if r.workers != nil {
		step.Clock = r.workers.now
	}
	if noise := status.Noise; noise != (methods.Noise{}) {
		step.Diagnostics = study.Merged(step.Diagnostics, map[string]float64{"noise_sd": noise.SD, "true_value": noise.Value})
	}
	switch n := len(r.History); {
	case r.Front != nil:
		if truth.HasValue() && truth.Feasible() {
			r.Front.Add(truth.Objectives)
		}
		step.Value, step.TrueY, step.Noisy = r.Front.Value(), r.Front.Value(), true
		err = r.checkValue(step.Value)
	case n > 0 && slices.Equal(step.Recommendation, r.History[n-1].Recommendation):
		step.Recommendation, step.Value = r.History[n-1].Recommendation, r.History[n-1].Value
	case slices.Equal(step.Recommendation, step.X):
		step.Value = step.TrueY
	default:
		if step.Value, err = r.score(step.Recommendation); err != nil {
			return fmt.Errorf("step %d, at the recommendation %v: %w", n+1, step.Recommendation, err)
		}
	}
	r.History = append(r.History, step)
	return err
}

// chargeSharedSteps totals the method's time. A step that it took from an earlier
// run is charged at that run's time, so that no timing depends on its neighbours.
func (r *recorder) chargeSharedSteps(earlier []*recorder) {
	for _, other := range earlier {
		for i := range min(len(r.History), len(other.History)) {
			if !slices.Equal(r.History[i].X, other.History[i].X) {
				break
			}
			r.thinking[i] = max(r.thinking[i], other.thinking[i])
		}
	}
	for _, seconds := range r.thinking {
		r.Timing.Method += seconds
	}
}
