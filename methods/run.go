package methods

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/axes"
)

// run holds a method to its task.
type run struct {
	*Result
	task      Task
	box       axes.Box
	optimizer RoundOptimizer
	observers []func(Point, Outcome, Status)
}

func (r run) check(round []Point) error {
	if batch := max(r.task.Batch, 1); len(round) > batch {
		return fmt.Errorf("step %d: the method asked for %d points at once, and the batch is %d", len(r.History)+1, len(round), batch)
	}
	for i, point := range round {
		if !r.box.Contains(point.X) {
			return outside(len(r.History)+i+1, "asked for", point.X)
		}
	}
	return nil
}

func (r run) evaluate(f RoundObjective, round []Point) error {
	round, copies := slices.Clone(round), make([]Point, len(round)) // neither the method nor the objective may change what is kept
	for i, point := range round {
		round[i].X, copies[i] = slices.Clone(point.X), Point{point.ID, slices.Clone(point.X), point.Again}
	}
	r.Rounds++
	outcomes, failure := f(copies)
	for i, outcome := range outcomes[:min(len(outcomes), len(round))] {
		if err := r.tell(round[i], outcome); err != nil {
			return err
		}
	}
	switch {
	case failure != nil && len(outcomes) < len(round):
		return fmt.Errorf("step %d, at %v: %w", len(r.History)+1, round[len(outcomes)].X, failure)
	case failure == nil && len(outcomes) != len(round):
		return fmt.Errorf("the objective gave %d outcomes for a round of %d points", len(outcomes), len(round))
	}
	return failure
}

func (r run) tell(point Point, outcome Outcome) error {
	step := len(r.History) + 1
	if outcome.G = slices.Clone(outcome.G); len(outcome.G) == 0 && r.task.Constraints > 0 && !finite(outcome.Y) {
		outcome.G = slices.Repeat([]float64{math.NaN()}, r.task.Constraints)
	}
	if len(outcome.G) != r.task.Constraints {
		return fmt.Errorf("step %d, at %v: the objective gave the values of %d constraints, not %d", step, point.X, len(outcome.G), r.task.Constraints)
	}
	if r.History = append(r.History, Evaluation{point.X, outcome.Y}); r.task.Constraints > 0 {
		r.Constraints = append(r.Constraints, outcome.G)
	}
	r.consider(Evaluation{point.X, outcome.Value()})
	r.optimizer.TellPoint(point.ID, Outcome{outcome.Y, slices.Clone(outcome.G)})
	if r.setStatus(r.optimizer.Status()); !r.box.Contains(r.Recommendation) {
		return outside(step, "recommended", r.Recommendation)
	}
	for _, observe := range r.observers {
		observe(point, outcome, r.Status)
	}
	if r.Stop == Failed {
		return errors.New(r.Detail)
	}
	return nil
}

func finite(y float64) bool { return math.Abs(y) <= math.MaxFloat64 }
