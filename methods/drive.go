package methods

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Result is what a run found.
type Result struct {
	Status
	// Best is the lowest finite evaluation that is feasible, the known ones included.
	// If there is none, X is nil and Y is NaN.
	Best Evaluation
	// History holds every evaluation in the order of telling, one for each step.
	History []Evaluation
	// Constraints has their values for each of History, if the task has any.
	Constraints [][]float64
	// Rounds counts the times that the method handed out trials. It equals the steps if the task has no batch.
	Rounds int
	// Observations has what was observed at each of History, less the residuals, which may be too many to keep.
	Observations []Observation
	// Residuals are those at Best.
	Residuals []float64
	// Front has the feasible points that no other dominates, if there are several objectives. Best then goes by the first alone.
	Front []Solution
}

// Solution is a point of a front.
type Solution struct {
	_ struct{}

	X, Objectives []float64
}

// Observer is called after each step. An error ends the run.
type Observer func(Trial, Observation, Status) error

// Drive runs any method until it stops, and holds it to the box and the budget. If the method, the evaluator or an
// observer fails or panics, or ctx is cancelled, it returns the error together with all that was found until then.
func Drive(ctx context.Context, method Method, task Task, evaluator Evaluator, observe ...Observer) (result Result, err error) {
	r := newRun(task)
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic after %d steps: %v", len(r.History), cause)
		}
		result = r.Result
		if err != nil {
			result.Stop = Failed
		}
	}()
	defer func() { err = errors.Join(err, closed(evaluator)) }()
	if err := r.begin(method); err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, closed(r.search)) }()
	for {
		trials, err := r.ask()
		if err != nil || len(r.pending) == 0 {
			return result, err
		}
		if err := ctx.Err(); err != nil {
			return result, err
		}
		if len(trials) > 0 {
			evaluator.Start(trials)
		}
		failure := r.await(evaluator)
		if err := cmp.Or(r.tellArrivals(observe...), failure); err != nil {
			return result, err
		}
	}
}

// await takes the next observations, or else the whole round's, so that nothing depends on which ends first.
func (r *run) await(evaluator Evaluator) error {
	more, knows := evaluator.(interface{ Ready() bool })
	for range r.pending {
		if err := r.arrive(evaluator.Next()); err != nil || r.task.Async && (!knows || !more.Ready()) {
			return err
		}
	}
	return nil
}

// tellArrivals goes in the order of asking.
func (r *run) tellArrivals(observers ...Observer) error {
	arrivals := slices.Clone(r.pending)
	r.pending = slices.DeleteFunc(r.pending, func(p pending) bool { return p.arrived })
	for _, p := range arrivals {
		if p.arrived {
			if err := r.tell(p.Trial, p.observation, observers); err != nil {
				return err
			}
		}
	}
	return nil
}

func closed(part any) error {
	if closer, closes := part.(io.Closer); closes {
		return closer.Close()
	}
	return nil
}
