package runner

import (
	"cmp"
	"context"
	"fmt"
	"math"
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
	// evaluated holds the round's steps until each is recorded.
	evaluated []trace.Step
	rounds    int
	// thinking holds the method's seconds on each step, and mark is when it last got control.
	thinking []float64
	mark     time.Time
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
	task.Axes, task.Constraints, r.Minimum = r.objective.Box, r.objective.Constraints, r.objective.Minimum
	if r.objective.Exact != nil { // the names would tell a method which of ours it faces
		task.Axes = slices.Clone(task.Axes)
		for i := range task.Axes {
			task.Axes[i].Name = ""
		}
	}

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	each := methods.EachPoint(ctx, r.evaluate)
	result, err := methods.MinimizeRounds(ctx, startsClock{method, &r.mark}, task, func(round []methods.Point) ([]methods.Outcome, error) {
		if task.Batch > 1 {
			r.rounds++
		}
		return each(round)
	}, func(_ methods.Point, outcome methods.Outcome, status methods.Status) {
		r.thinking[len(r.thinking)-1] += time.Since(r.mark).Seconds()
		if err := context.Cause(ctx); err == nil {
			if err := r.record(outcome, status); err != nil {
				fail(err)
			}
		}
		r.mark = time.Now()
	})
	r.Stop, r.Detail = result.Stop, result.Detail
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	return err
}

// startsClock leaves a method's start-up, such as loading Python, out of its time.
type startsClock struct {
	methods.Method
	mark *time.Time
}

func (s startsClock) StartRounds(task methods.Task) (methods.RoundOptimizer, error) {
	defer func() { *s.mark = time.Now() }()
	return methods.StartRounds(s.Method, task)
}

func (r *recorder) evaluate(x []float64) (methods.Outcome, error) {
	start, step := time.Now(), trace.Step{X: slices.Clone(x), Round: r.rounds}
	r.thinking = append(r.thinking, start.Sub(r.mark).Seconds())
	outcome, err := r.objective.Evaluate(x)
	r.Timing.Objective += time.Since(start).Seconds()
	step.Noisy, step.TrueY = r.noise != nil || r.objective.True != nil || r.objective.Constraints > 0, scored(outcome)
	if r.objective.True != nil && err == nil {
		step.TrueY, err = r.score(step.X)
	}
	if r.noise != nil {
		outcome.Y += r.noise()
	}
	r.evaluated, r.mark = append(r.evaluated, step), time.Now()
	return outcome, cmp.Or(err, r.checkValue(step.TrueY))
}

// scored is +Inf for an infeasible point, which counts towards no target.
func scored(outcome methods.Outcome) float64 {
	if !outcome.Feasible() {
		return math.Inf(1)
	}
	return outcome.Y
}

// checkValue fails for a value under a built-in problem's minimum. A user's runs are scored again instead.
func (r *recorder) checkValue(value float64) (err error) {
	if r.objective.Exact != nil {
		_, err = r.objective.Exact.Regret(value)
	}
	return err
}

// settleMinimum stands in for a minimum that is unknown, until the store can look at the whole study.
func (r *recorder) settleMinimum() {
	if !math.IsInf(r.Minimum, 1) {
		return
	}
	r.Minimum, r.Unstated = math.MaxFloat64, true
	for _, step := range r.History {
		for _, value := range []float64{step.Noiseless(), step.Value} {
			if value < r.Minimum && !math.IsInf(value, 0) {
				r.Minimum = value
			}
		}
	}
}

// record scores the recommendation. That evaluation is not a step, is not timed,
// and is hidden from the method.
func (r *recorder) record(outcome methods.Outcome, status methods.Status) (err error) {
	step, n := r.evaluated[0], len(r.History)
	step.Y, step.G, step.Recommendation, step.Phase, step.Diagnostics = outcome.Y, outcome.G, status.Recommendation, status.Phase, status.Diagnostics
	if r.evaluated = r.evaluated[1:]; status.Noise != (methods.Noise{}) {
		step.Diagnostics = study.Merged(step.Diagnostics, map[string]float64{"noise_sd": status.Noise.SD, "true_value": status.Noise.Value})
	}
	switch {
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
	return nil
}

func (r *recorder) score(x []float64) (float64, error) {
	truth := r.objective.True
	if truth == nil {
		truth = r.objective.Evaluate
	}
	outcome, err := truth(slices.Clone(x))
	return scored(outcome), cmp.Or(err, r.checkValue(scored(outcome)))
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
