package methods

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// Objective is a function to minimise. An error ends the run.
type Objective func(x []float64) (float64, error)

// Result is what a run found.
type Result struct {
	Status
	// Best is the lowest finite evaluation that is feasible, the known ones included. If there is none, X is nil and Y is NaN.
	Best Evaluation
	// History holds every evaluation in order, one for each step.
	History []Evaluation
	// Constraints has their values for each of History, if the task has any.
	Constraints [][]float64
	// Rounds counts those that were begun. It equals the steps if the task has no batch.
	Rounds int
}

// Minimize runs the method on f until it stops, and calls each observer after
// every step. It holds any method, a user's own included, to the box and the budget.
// If f or the method fails or panics, or ctx is cancelled, it returns the error
// together with all that was found until then.
func Minimize(ctx context.Context, method Method, task Task, f Objective, observers ...func(Evaluation, Status)) (Result, error) {
	each := EachPoint(ctx, func(x []float64) (Outcome, error) {
		y, err := f(x)
		return Outcome{Y: y}, err
	})
	return MinimizeRounds(ctx, method, task, each, func(point Point, outcome Outcome, status Status) {
		for _, observe := range observers {
			observe(Evaluation{point.X, outcome.Y}, status)
		}
	})
}

// RoundObjective evaluates a round, and returns the outcomes in its order. With an error, which ends the run, it returns those before the point that failed.
type RoundObjective func(round []Point) ([]Outcome, error)

// EachPoint evaluates the points of a round one after another, until ctx is cancelled.
func EachPoint(ctx context.Context, f func(x []float64) (Outcome, error)) RoundObjective {
	return func(round []Point) (outcomes []Outcome, err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
		}()
		for _, point := range round {
			if err := ctx.Err(); err != nil {
				return outcomes, err
			}
			outcome, err := f(point.X)
			if err != nil {
				return outcomes, err
			}
			outcomes = append(outcomes, outcome)
		}
		return outcomes, nil
	}
}

// MinimizeRounds is [Minimize] for an objective that has constraints, or that takes a round of points at once.
// Each point is a step. The last round is cut to the budget.
func MinimizeRounds(ctx context.Context, method Method, task Task, f RoundObjective, observers ...func(Point, Outcome, Status)) (result Result, err error) {
	result.Best.Y = math.NaN()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic after %d steps: %v", len(result.History), cause)
		}
		if err != nil {
			result.Stop = Failed
		}
	}()
	if err := task.Validate(); err != nil {
		return result, err
	}
	for i, known := range task.Known {
		result.consider(Evaluation{slices.Clone(known.X), task.KnownOutcome(i).Value()})
	}
	optimizer, err := StartRounds(method, task)
	if err != nil {
		return result, err
	}
	if closer, closes := optimizer.(io.Closer); closes {
		defer func() { err = errors.Join(err, closer.Close()) }()
	}
	r := run{&result, task, task.Box(), optimizer, observers}
	for len(result.History) < task.Budget {
		round := optimizer.AskRound()
		if len(round) == 0 {
			break
		}
		if err := cmp.Or(ctx.Err(), r.check(round)); err != nil {
			return result, err
		}
		if err := r.evaluate(f, round[:min(len(round), task.Budget-len(result.History))]); err != nil {
			return result, err
		}
	}
	if result.setStatus(optimizer.Status()); result.Stop == Failed {
		return result, errors.New(result.Detail)
	}
	if result.Stop == Running { // a method of the user's that gives no reason
		if result.Stop = Converged; len(result.History) == task.Budget {
			result.Stop = Budget
		}
	}
	return result, nil
}

// setStatus gives a method that recommends nothing its best point.
func (r *Result) setStatus(status Status) {
	r.Status = status
	switch {
	case r.Recommendation != nil:
	case r.Best.X != nil:
		r.Recommendation = r.Best.X
	case len(r.History) > 0:
		r.Recommendation = r.History[0].X
	}
}

func (r *Result) consider(e Evaluation) {
	if finite(e.Y) && (r.Best.X == nil || e.Y < r.Best.Y) {
		r.Best = e
	}
}
