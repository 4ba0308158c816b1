package runner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
)

// workers is an evaluator with a simulated worker for each trial. It evaluates them one after
// another, and delivers them in the order in which they would end.
type workers struct {
	// evaluator has one real worker, and so many trials that it has yet to evaluate.
	evaluator   methods.Evaluator
	unevaluated int
	running     []job
	// failure is delivered after the trials that came before it.
	failure *job
	now     float64
}

type job struct {
	id          int
	observation methods.Observation
	end         float64
	err         error
}

func newWorkers(ctx context.Context, evaluate func(methods.Trial) (methods.Observation, error)) *workers {
	return &workers{evaluator: methods.Concurrently(ctx, 1, evaluate)}
}

func (w *workers) Start(trials []methods.Trial) {
	w.evaluator.Start(trials)
	w.unevaluated += len(trials)
}

func (w *workers) Next() (int, methods.Observation, error) {
	for ; w.unevaluated > 0 && w.failure == nil; w.unevaluated-- {
		id, o, err := w.evaluator.Next()
		if err == nil && !(o.Duration >= 0 && w.now+o.Duration <= math.MaxFloat64) {
			err = fmt.Errorf("the objective reported a duration of %v; it must be finite, and not negative", o.Duration)
		}
		if err != nil {
			w.failure = &job{id: id, err: err}
			break
		}
		o.Objectives = slices.Clone(o.Objectives)
		o.Constraints = slices.Clone(o.Constraints)
		o.Residuals = slices.Clone(o.Residuals)
		end := w.now + o.Duration
		at := sort.Search(len(w.running), func(i int) bool { return w.running[i].end > end }) // of equals, the first to start ends first
		w.running = slices.Insert(w.running, at, job{id: id, observation: o, end: end})
	}
	if len(w.running) == 0 {
		return w.failure.id, methods.Observation{}, w.failure.err
	}
	first := w.running[0]
	w.running, w.now = w.running[1:], first.end
	return first.id, first.observation, nil
}

// Ready reports whether another trial ends at this very moment.
func (w *workers) Ready() bool { return len(w.running) > 0 && w.running[0].end == w.now }

// drawDuration has a mean of 1.
func drawDuration(d study.Durations, rng *seed.Rand) float64 {
	if d.Exponential {
		return -elementary.Log1p(-rng.Float64())
	}
	return elementary.Exp(d.LogSD * (rng.NormFloat64() - float64(d.LogSD/2)))
}
