package runner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// recorder writes the trace of one run.
type recorder struct {
	trace.Trace
	objective catalogue.Objective
	// noise, if not nil, draws what is added to a value. trueY is the last value without it.
	noise func() float64
	trueY float64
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
	task.Lower, task.Upper, r.Minimum = r.objective.Lower, r.objective.Upper, r.objective.Minimum

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	result, err := methods.Minimize(ctx, startsClock{method, &r.mark}, task, r.evaluate, func(e methods.Evaluation, status methods.Status) {
		r.thinking[len(r.thinking)-1] += time.Since(r.mark).Seconds()
		if err := r.record(e, status); err != nil {
			fail(err)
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

func (s startsClock) Start(task methods.Task) (methods.Optimizer, error) {
	defer func() { *s.mark = time.Now() }()
	return s.Method.Start(task)
}

func (r *recorder) evaluate(x []float64) (float64, error) {
	start := time.Now()
	r.thinking = append(r.thinking, start.Sub(r.mark).Seconds())
	y, err := r.objective.Evaluate(x)
	r.mark = time.Now()
	r.Timing.Objective += r.mark.Sub(start).Seconds()
	if r.trueY = y; r.noise != nil {
		y += r.noise()
	}
	return y, cmp.Or(err, r.checkValue(r.trueY))
}

// checkValue fails for a value under a built-in problem's minimum. A user's runs are scored again instead.
func (r *recorder) checkValue(value float64) (err error) {
	if r.objective.F != nil {
		_, err = r.objective.Regret(value)
	}
	return err
}

// settleMinimum stands in for a minimum that is unknown, until the store can look at the whole study.
func (r *recorder) settleMinimum() {
	if !math.IsInf(r.Minimum, 1) {
		return
	}
	r.Minimum = math.MaxFloat64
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
func (r *recorder) record(e methods.Evaluation, status methods.Status) (err error) {
	step := trace.Step{X: e.X, Y: e.Y, TrueY: r.trueY, Noisy: r.noise != nil, Recommendation: status.Recommendation, Phase: status.Phase, Diagnostics: status.Diagnostics}
	if n := len(r.History); n > 0 && slices.Equal(step.Recommendation, r.History[n-1].Recommendation) {
		step.Recommendation, step.Value = r.History[n-1].Recommendation, r.History[n-1].Value
	} else if step.Value, err = r.score(step.Recommendation, e.X); err != nil {
		return fmt.Errorf("step %d, at the recommendation %v: %w", n+1, step.Recommendation, err)
	}
	r.History = append(r.History, step)
	return nil
}

func (r *recorder) score(x, last []float64) (value float64, err error) {
	value = r.trueY
	if !slices.Equal(x, last) {
		if value, err = r.objective.Evaluate(slices.Clone(x)); err != nil {
			return 0, err
		}
	}
	return value, r.checkValue(value)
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
