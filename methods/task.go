package methods

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/internal/pareto"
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

	// Axes describe a box that has other than linear axes. Lower and Upper may then be left out.
	Axes axes.Box
	// Constraints is the number of values g that come with each evaluation. A point is feasible if each is at most 0.
	Constraints int
	// KnownConstraints has those values for each of Known. It may be nil if all of them are feasible and their values are not known.
	KnownConstraints [][]float64
	// Batch is the most points that a method may ask for before it is told any. Zero means 1.
	Batch int
	// Async tells each observation as soon as it arrives, and asks for a trial in its place.
	// Otherwise all the trials of a round wait for each other, so that the run does not depend on their times.
	Async bool
	// Objectives and Residuals are the numbers of each in an observation. Zero objectives means 1.
	// With residuals, the objective is the sum of their squares, and their number may be given as [AnyNumber].
	Objectives, Residuals int
	// KnownResiduals has those of each of Known. It may be nil, and so may any of its lists.
	KnownResiduals [][]float64
	// KnownObjectives has all those of each of Known, if there are several.
	KnownObjectives [][]float64
	// Reference is the worst value of interest for each of several objectives. It may be nil.
	Reference []float64
}

// AnyNumber of residuals is as many as the first observation with a value has.
const AnyNumber = -1

// Box returns the task's axes, which are linear unless it has Axes.
func (t Task) Box() axes.Box {
	if t.Axes != nil {
		return t.Axes
	}
	return axes.Between(t.Lower, t.Upper)
}

// Validate reports the first thing wrong with the task.
func (t Task) Validate() error {
	switch lower, upper := t.Axes.Bounds(); {
	case len(t.Lower) != len(t.Upper):
		return fmt.Errorf("the box has %d lower bounds and %d upper bounds", len(t.Lower), len(t.Upper))
	case t.Axes != nil && t.Lower != nil && (!slices.Equal(t.Lower, lower) || !slices.Equal(t.Upper, upper)):
		return errors.New("Lower and Upper are not the bounds of Axes; leave them out") //nolint:staticcheck // it begins with a field's name
	case t.Budget < 1:
		return fmt.Errorf("the budget is %d; it must be at least 1", t.Budget)
	case t.Threads < 0:
		return fmt.Errorf("threads is %d; it must not be negative", t.Threads)
	case t.Constraints < 0 || t.Batch < 0:
		return fmt.Errorf("constraints is %d and batch is %d; neither may be negative", t.Constraints, t.Batch)
	case t.Objectives < 0 || t.Residuals < AnyNumber:
		return fmt.Errorf("objectives is %d and residuals is %d; neither may be negative", t.Objectives, t.Residuals)
	case t.KnownConstraints != nil && (len(t.KnownConstraints) != len(t.Known) ||
		slices.ContainsFunc(t.KnownConstraints, func(g []float64) bool { return len(g) != t.Constraints })):
		return fmt.Errorf("each of the %d known points needs the values of %d constraints", len(t.Known), t.Constraints)
	case t.Objectives > pareto.MaxObjectives:
		return fmt.Errorf("there are %d objectives; the limit is %d", t.Objectives, pareto.MaxObjectives)
	case t.Reference != nil && (len(t.Reference) != t.Objectives || t.Objectives < 2 || !(Observation{Objectives: t.Reference}).HasValue()):
		return fmt.Errorf("the reference is %v; it needs a finite value for each of several objectives, and there are %d",
			t.Reference, max(t.Objectives, 1))
	case t.Objectives > 1 && (len(t.KnownObjectives) != len(t.Known) ||
		slices.ContainsFunc(t.KnownObjectives, func(y []float64) bool { return len(y) != t.Objectives })):
		return fmt.Errorf("each of the %d known points needs the values of %d objectives", len(t.Known), t.Objectives)
	case t.KnownResiduals != nil && len(t.KnownResiduals) != len(t.Known):
		return fmt.Errorf("there are %d known points, and residuals for %d", len(t.Known), len(t.KnownResiduals))
	}
	box := t.Box()
	if err := box.Validate(); err != nil {
		return err
	}
	for i, known := range t.Known {
		if r := t.KnownObservation(i).Residuals; len(r) > 0 && len(r) != t.countResiduals(r) {
			return fmt.Errorf("known point %d has %d residuals, not %d", i+1, len(r), t.Residuals)
		}
		if !box.Contains(known.X) {
			return fmt.Errorf("known point %d, %v, is outside the box", i+1, known.X)
		}
	}
	return nil
}

// complete checks the lengths of an observation's lists, and fills those that a point without a value has left out.
func (t *Task) complete(o Observation) (_ Observation, err error) {
	if t.Residuals != 0 && len(o.Objectives) == 0 && len(o.Residuals) > 0 {
		o = ObserveResiduals(o.Residuals, o.Constraints...)
	}
	valueless := !o.HasValue()
	if valueless && len(o.Objectives) == 1 && t.Objectives > 1 { // one NaN stands for them all
		o.Objectives = nil
	}
	fit := func(list *[]float64, length int, name string) {
		if len(*list) == 0 && valueless && length > 0 {
			*list = slices.Repeat([]float64{math.NaN()}, length)
		}
		if len(*list) != length {
			err = fmt.Errorf("the objective gave the values of %d %s, not %d", len(*list), name, length)
		}
	}
	fit(&o.Objectives, max(t.Objectives, 1), "objectives")
	fit(&o.Constraints, t.Constraints, "constraints")
	switch {
	case valueless && t.Residuals != 0: // a failure may have cut them short, and no model could use them
		o.Residuals = nil
	case t.Residuals == AnyNumber && len(o.Residuals) == 0:
		err = errors.New("the objective gave no residuals")
	default:
		fit(&o.Residuals, t.countResiduals(o.Residuals), "residuals")
	}
	return o, err
}

// countResiduals settles their number, if that was left open.
func (t *Task) countResiduals(first []float64) int {
	if t.Residuals == AnyNumber && len(first) > 0 {
		t.Residuals = len(first)
	}
	return t.Residuals
}

// KnownObservation is that of one of the known points.
func (t Task) KnownObservation(i int) Observation {
	o := t.KnownOutcome(i).Observation()
	if t.KnownResiduals != nil {
		o.Residuals = t.KnownResiduals[i]
	}
	if t.Objectives > 1 {
		o.Objectives = t.KnownObjectives[i]
	}
	return o
}

// KnownOutcome is that of one of the known points.
func (t Task) KnownOutcome(i int) Outcome {
	if t.KnownConstraints == nil {
		return Outcome{Y: t.Known[i].Y}
	}
	return Outcome{t.Known[i].Y, t.KnownConstraints[i]}
}

// Evaluation is a point and its value.
type Evaluation struct {
	X []float64
	Y float64
}
