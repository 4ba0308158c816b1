package methods

import (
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
	// Best is the lowest finite evaluation, the known ones included. If there is none, X is nil and Y is NaN.
	Best Evaluation
	// History holds every evaluation in order, one for each step.
	History []Evaluation
}

// Minimize runs the method on f until it stops, and calls each observer after
// every step. It holds any method, a user's own included, to the box and the budget.
// If f or the method fails or panics, or ctx is cancelled, it returns the error
// together with all that was found until then.
func Minimize(ctx context.Context, method Method, task Task, f Objective, observers ...func(Evaluation, Status)) (result Result, err error) {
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
	for _, known := range task.Known {
		result.consider(Evaluation{slices.Clone(known.X), known.Y})
	}
	optimizer, err := method.Start(task)
	if err != nil {
		return result, err
	}
	if closer, closes := optimizer.(io.Closer); closes {
		defer func() { err = errors.Join(err, closer.Close()) }()
	}
	for step := 1; step <= task.Budget; step++ {
		x, ok := optimizer.Ask()
		if !ok {
			break
		}
		if err := ctx.Err(); err != nil {
			return result, err
		}
		if !task.contains(x) {
			return result, fmt.Errorf("step %d: the method asked for %v, which is outside the box", step, x)
		}
		y, err := f(slices.Clone(x))
		if err != nil {
			return result, fmt.Errorf("step %d, at %v: %w", step, x, err)
		}
		evaluation := Evaluation{slices.Clone(x), y}
		result.History = append(result.History, evaluation)
		result.consider(evaluation)
		optimizer.Tell(y)
		if result.setStatus(optimizer.Status()); !task.contains(result.Recommendation) {
			return result, fmt.Errorf("step %d: the method recommended %v, which is outside the box", step, result.Recommendation)
		}
		for _, observe := range observers {
			observe(evaluation, result.Status)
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
	if !math.IsNaN(e.Y) && !math.IsInf(e.Y, 0) && (r.Best.X == nil || e.Y < r.Best.Y) {
		r.Best = e
	}
}
