package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// constraintModel has what a trust region needs of the constraints, whose means cut part of it off.
type constraintModel struct {
	// slopes are the scales of the modelled constraints.
	slopes []float64
	// violation is that of the centre.
	violation float64
	// uncertainty is the variance that the active constraints add to the Lagrangian, over the objective's own.
	uncertainty float64
}

// modelConstraints returns nil if no constraint is modelled.
func (d *localGP) modelConstraints(modelled []int) *constraintModel {
	if modelled == nil {
		return nil
	}
	c := new(constraintModel)
	for _, j := range modelled {
		excess := max(0, d.Best().G[j]) / d.slopes[j]
		c.slopes, c.violation = append(c.slopes, d.slopes[j]), c.violation+float64(excess*excess)
	}
	c.violation = math.Sqrt(c.violation)
	return c
}

// constraints are the means at x, each over its scale.
func (r trustRegion) constraints(x []float64) []sqp.Constraint {
	means := r.model.Constraints(r.place(x))
	for j := range means {
		means[j].Value /= r.constrained.slopes[j]
		floats.Scale(1/r.constrained.slopes[j], means[j].Gradient)
		if r.held != nil {
			r.space.Flatten(means[j].Gradient)
		}
	}
	return means
}

// violation also writes its gradient.
func (r trustRegion) violation(gradient, x []float64) float64 {
	clear(gradient)
	squared := 0.0
	for _, c := range r.constraints(x) {
		if c.Value > 0 {
			squared += float64(c.Value * c.Value)
			linalg.AddScaled(gradient, c.Value, c.Gradient)
		}
	}
	if squared > 0 {
		floats.Scale(1/math.Sqrt(squared), gradient)
	}
	return math.Sqrt(squared)
}

// restore moves a point towards feasibility, as far as the region allows.
// It returns the violation that is left, or 0 if that is next to none.
func (r trustRegion) restore(start []float64) (x []float64, left float64) {
	gradient := make([]float64, len(start))
	first := r.violation(gradient, start)
	var factor linalg.Cholesky
	hessian := r.hessian()
	if first == 0 || !factor.Factorize(hessian, 0) {
		return start, first
	}
	// The loss is the squared violation, in units in which it can fall by about 1 within the region. The floor is for a stationary start.
	factor.Whiten(linalg.ColumnOf(gradient))
	unit := first * max(min(first/2, linalg.Norm(gradient)), 1e-12*first)
	edge := r.confined(func(gradient, _ []float64) float64 {
		clear(gradient)
		return 0
	})
	end := bfgs.Minimize(bfgs.Smooth(func(total, x []float64) float64 {
		penalty, violation := edge.Value(x), r.violation(gradient, x)
		edge.Gradient(total, x, penalty)
		linalg.AddScaled(total, violation/unit, gradient)
		return penalty + (violation-first)*(violation+first)/(2*unit)
	}), start, bfgs.Settings{Hessian: hessian, Tolerance: 1e-4, Iterations: 20 + 4*len(start)})
	left = r.violation(gradient, end.X)
	if left < 1e-2*first {
		left = 0
	}
	return end.X, left
}

// lowestFeasible is lowestMean under constraints. From an infeasible centre, its gain is in the violation.
func (r trustRegion) lowestFeasible(loss bfgs.Function, settings bfgs.Settings, fall float64) (x []float64, gain float64) {
	x, left := r.centre, 0.0
	if r.constrained.violation > 0 || r.held != nil && !slices.Equal(r.hold(x), x) {
		x, left = r.restore(x)
		if left > 0 && r.constrained.violation == 0 {
			return r.hold(x), math.Inf(-1)
		} else if left > 0 {
			return r.hold(x), r.constrained.violation - left
		}
	}
	settings.Iterations *= 2
	end := sqp.Minimize(loss, r.constraints, x, settings)
	r.constrained.uncertainty = 0
	for j, multiplier := range end.Multipliers {
		sd := multiplier * fall * r.model.RelativeSD(j) / r.constrained.slopes[j]
		r.constrained.uncertainty += float64(sd * sd)
	}
	if r.constrained.violation > 0 {
		return r.hold(end.X), r.constrained.violation
	}
	return r.hold(end.X), -end.Value * fall * r.model.Unit()
}

// gainSD is the standard deviation of the gain at the last minimiser of the mean.
func (r trustRegion) gainSD(x []float64) float64 {
	_, sds := r.model.Marginals(r.model.Place(r.centre, [][]float64{x}))
	return sds[0] * math.Sqrt(1+r.constrained.uncertainty) * r.model.Unit()
}

// highestFeasible is the climb of highestEI under constraints. An infeasible centre has no value to improve on, so there it only restores.
func (r trustRegion) highestFeasible(loss bfgs.Function, start []float64, settings bfgs.Settings) (x []float64, improvement float64) {
	x, left := r.restore(start)
	if left > 0 || r.constrained.violation > 0 {
		return r.hold(x), 0
	}
	settings.Tolerance, settings.Iterations = 1e-3, 2*settings.Iterations
	end := sqp.Minimize(loss, r.constraints, x, settings)
	return r.hold(end.X), elementary.Exp(-end.Value) * r.model.Unit()
}

// backOff moves a point inside each constraint by a few standard deviations, or half the steps would land outside each.
// For that it moves no more than half the step's length, and gives up only a share of its gain.
func (r trustRegion) backOff(x []float64) []float64 {
	if r.constrained == nil {
		return x
	}
	means, sds := r.model.Marginals(r.model.Place(r.centre, [][]float64{r.centre, x}))
	hessian, none := r.hessian(), make([]float64, len(x))
	// Each try halves the margin, since a thin region may have no room for it.
	for margin := widestMargin; margin > narrowestMargin; margin /= 2 {
		tightened := r.constraints(x)
		for j := range tightened {
			tightened[j].Value += margin * sds[1] * r.model.RelativeSD(j) / r.constrained.slopes[j]
		}
		inside, _, ok := sqp.Step(hessian, x, none, tightened)
		if !ok {
			continue
		}
		inside = r.hold(inside)
		mean, _ := r.model.Predict(r.place(inside), make([]float64, len(x)), nil)
		short := linalg.Distance(r.place(inside), r.place(x)) <= linalg.Norm(r.place(x))/2
		if short && (r.constrained.violation > 0 || mean-means[1] <= marginShare*math.Abs(means[0]-means[1])) {
			return inside
		}
	}
	return x
}
