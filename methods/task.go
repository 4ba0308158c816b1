package methods

import (
	"errors"
	"fmt"
	"math"
)

// Task is all that a method is told about a problem.
type Task struct {
	// Lower and Upper bound each axis. An axis with equal bounds is held fixed.
	Lower, Upper []float64
	// Budget is the greatest number of evaluations.
	Budget int
	// Seed fixes every random choice.
	Seed uint64
	// Known holds earlier evaluations inside the box, as a warm start. They cost
	// no budget. The Bayesian methods model them in place of random points, CMA-ES
	// starts from the best, and for every method they can be the best.
	Known []Evaluation
	// Threads limits the cores used, and does not change the result. Zero means all.
	Threads int
}

// Validate reports the first thing wrong with the task.
func (t Task) Validate() error {
	switch {
	case len(t.Lower) != len(t.Upper):
		return fmt.Errorf("the box has %d lower bounds and %d upper bounds", len(t.Lower), len(t.Upper))
	case len(t.Lower) == 0:
		return errors.New("the box has no axes")
	case t.Budget < 1:
		return fmt.Errorf("the budget is %d; it must be at least 1", t.Budget)
	case t.Threads < 0:
		return fmt.Errorf("threads is %d; it must not be negative", t.Threads)
	}
	for i, lower := range t.Lower {
		switch width := t.Upper[i] - lower; {
		case width < 0:
			return fmt.Errorf("axis %d: the lower bound %g is above the upper bound %g", i+1, lower, t.Upper[i])
		case math.IsNaN(width) || math.IsInf(width, 0):
			return fmt.Errorf("axis %d: the width of [%g, %g] is not a finite number", i+1, lower, t.Upper[i])
		}
	}
	for i, known := range t.Known {
		if !t.contains(known.X) {
			return fmt.Errorf("known point %d, %v, is outside the box", i+1, known.X)
		}
	}
	return nil
}

func (t Task) contains(x []float64) bool {
	inside := len(x) == len(t.Lower)
	for i := 0; inside && i < len(x); i++ {
		inside = t.Lower[i] <= x[i] && x[i] <= t.Upper[i]
	}
	return inside
}

// Evaluation is a point and its value.
type Evaluation struct {
	X []float64
	Y float64
}
