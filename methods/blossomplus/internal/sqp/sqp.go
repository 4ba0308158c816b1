// Package sqp minimises a cheap, smooth function in the cube [-1, 1]^d under inequality constraints, by sequential
// quadratic programming (Nocedal and Wright, "Numerical Optimization", 2006, algorithm 18.3). gonum's optimisers have no constraints.
package sqp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

// Constraint is the value and the gradient of one that holds where it is at most 0.
type Constraint struct {
	Value    float64
	Gradient []float64
}

// Result is where a search ended, with the multipliers there. They are nil if it took no step.
type Result struct {
	X           []float64
	Value       float64
	Multipliers []float64
}

// iterate is a point with all that is known there.
type iterate struct {
	x, gradient []float64
	value       float64
	constraints []Constraint
}

// penalty is that of the ℓ₁ merit function, equation 18.27, with a weight for each constraint.
func (at iterate) penalty(weights []float64) (sum float64) {
	for j, c := range at.constraints {
		sum += float64(weights[j] * max(0, c.Value))
	}
	return sum
}

func (at iterate) lagrangianGradient(multipliers []float64) []float64 {
	gradient := slices.Clone(at.gradient)
	for j, c := range at.constraints {
		linalg.AddScaled(gradient, multipliers[j], c.Gradient)
	}
	return gradient
}

// Minimize descends from a start that is feasible, or nearly so, and needs the settings' Hessian.
// It ends when a step promises less than the tolerance times the gain so far.
func Minimize(f bfgs.Function, constraints func(x []float64) []Constraint, start []float64, settings bfgs.Settings) Result {
	evaluate := func(x []float64) iterate {
		at := iterate{x, make([]float64, len(x)), f.Value(x), constraints(x)}
		f.Gradient(at.gradient, x, at.value)
		return at
	}
	at, hessian := evaluate(start), linalg.NewMatrix(len(start), len(start))
	hessian.Copy(settings.Hessian)
	first, weights := at.value, make([]float64, len(at.constraints))
	var multipliers []float64
	for range settings.Iterations {
		full, latest, ok := Step(hessian, at.x, at.gradient, at.constraints)
		if !ok {
			break
		}
		multipliers = latest
		for j, multiplier := range multipliers { // Powell's rule, with room to spare
			weights[j] = max(2*multiplier, (weights[j]+2*multiplier)/2)
		}
		direction := floats.SubTo(make([]float64, len(full)), full, at.x)
		promised := at.penalty(weights) - linalg.Dot(at.gradient, direction)
		if !(promised > settings.Tolerance*math.Abs(first-at.value)) {
			break
		}
		lower := func(next iterate) bool { return next.value+next.penalty(weights) < at.value+at.penalty(weights) }
		next := evaluate(full)
		if !lower(next) { // a good step along a curved boundary leaves it: the Maratos effect, section 15.5
			if corrected, _, ok := Step(hessian, full, make([]float64, len(full)), next.constraints); ok {
				next = evaluate(corrected)
			}
		}
		const shortest = 1e-9
		for length := 1.0 / 3; !lower(next) && length > shortest; length /= 3 {
			next = evaluate(cube.Step(at.x, length, direction))
		}
		if !lower(next) {
			break
		}
		change := next.lagrangianGradient(multipliers)
		floats.Sub(change, at.lagrangianGradient(multipliers))
		update(hessian, floats.SubTo(direction, next.x, at.x), change)
		at = next
	}
	return Result{at.x, at.value, multipliers}
}

// update is damped BFGS, procedure 18.2, which keeps b positive definite where the Lagrangian is not.
func update(b linalg.Matrix, s, y []float64) {
	bs := make([]float64, len(s))
	for i := range bs {
		bs[i] = linalg.Dot(b.Row(i), s)
	}
	sbs := linalg.Dot(s, bs)
	if sy := linalg.Dot(s, y); sy < 0.2*sbs {
		theta := 0.8 * sbs / (sbs - sy)
		floats.Scale(theta, y)
		linalg.AddScaled(y, 1-theta, bs)
	}
	sy := linalg.Dot(s, y)
	for i := range bs {
		linalg.AddScaled(b.Row(i), y[i]/sy, y)
		linalg.AddScaled(b.Row(i), -bs[i]/sbs, bs)
	}
}
