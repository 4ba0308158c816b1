package methods

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// Objective is a function to minimise. An error ends the run.
type Objective func(x []float64) (float64, error)

// Minimize is [Drive] for a plain function, which it calls at one point after another.
func Minimize(ctx context.Context, method Method, task Task, f Objective, observers ...func(Evaluation, Status)) (Result, error) {
	evaluator := Concurrently(ctx, 1, func(trial Trial) (Observation, error) {
		y, err := f(trial.X)
		return Observe(y), err
	})
	return Drive(ctx, method, task, evaluator, func(trial Trial, o Observation, status Status) error {
		for _, observe := range observers {
			observe(Evaluation{trial.X, o.Y()}, status)
		}
		return nil
	})
}

// RoundObjective evaluates a round, and returns the outcomes in its order.
// With an error, which ends the run, it returns those before the point that failed.
type RoundObjective func(round []Point) ([]Outcome, error)

// EachPoint evaluates the points of a round one after another, until ctx is cancelled.
func EachPoint(ctx context.Context, f func(x []float64) (Outcome, error)) RoundObjective {
	p := pool{ctx: ctx, f: func(trial Trial) (Observation, error) {
		outcome, err := f(trial.X)
		return outcome.Observation(), err
	}}
	return func(round []Point) (outcomes []Outcome, _ error) {
		for _, point := range round {
			_, o, err := p.evaluate(Trial{X: point.X})
			if err != nil {
				return outcomes, err
			}
			outcomes = append(outcomes, Outcome{o.Y(), slices.Clone(o.Constraints)})
		}
		return outcomes, nil
	}
}

// MinimizeRounds is [Drive] for an objective that takes a round of points at once.
func MinimizeRounds(ctx context.Context, method Method, task Task,
	f RoundObjective, observers ...func(Point, Outcome, Status)) (Result, error) {
	task.Async = false
	evaluator := &roundEvaluator{f: f}
	return Drive(ctx, method, task, evaluator, func(trial Trial, o Observation, status Status) error {
		for _, observe := range observers {
			observe(trial.point(), o.outcome(), status)
		}
		evaluator.untold--
		if evaluator.untold == 0 { // f gave every outcome, and may have failed all the same
			return evaluator.failure
		}
		return nil
	})
}

type roundEvaluator struct {
	f        RoundObjective
	trials   []Trial
	outcomes []Outcome
	untold   int
	failure  error
}

func (e *roundEvaluator) Start(trials []Trial) {
	e.trials, e.untold = trials, len(trials)
	e.outcomes, e.failure = e.f(points(trials))
	if len(e.outcomes) != len(trials) {
		e.failure = cmp.Or(e.failure, fmt.Errorf("the objective gave %d outcomes for a round of %d points", len(e.outcomes), len(trials)))
	}
}

func (e *roundEvaluator) Next() (int, Observation, error) {
	id := e.trials[0].ID
	if len(e.outcomes) == 0 {
		return id, Observation{}, e.failure
	}
	o := e.outcomes[0].Observation()
	e.trials, e.outcomes = e.trials[1:], e.outcomes[1:]
	return id, o, nil
}
