// Package bfgs is BFGS (Nocedal and Wright, "Numerical Optimization", 2006, chapter 6) confined
// to the cube [-1, 1]^d. gonum's optimisers have no bounds.
package bfgs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// Function is a function to minimise. It may be NaN or +Inf in places.
type Function struct {
	Value func(x []float64) float64
	// Gradient writes the gradient at x, where the function has the given value.
	Gradient func(dst, x []float64, value float64)
}

// Smooth wraps a function whose gradient comes with its value.
func Smooth(f func(gradient, x []float64) float64) Function {
	var lastX, lastGradient []float64
	value := func(x []float64) float64 {
		lastX = append(lastX[:0], x...)
		lastGradient = slices.Grow(lastGradient[:0], len(x))[:len(x)]
		return f(lastGradient, x)
	}
	return Function{value, func(dst, x []float64, _ float64) {
		if !slices.Equal(x, lastX) {
			value(x)
		}
		copy(dst, lastGradient)
	}}
}

// Settings control one descent.
type Settings struct {
	// Hessian, if given, is a positive definite estimate H = CCᵀ. Starting from
	// it is the same as starting from the identity in z = Cᵀx.
	Hessian linalg.Matrix
	// FirstStep is the length of the first step when there is no Hessian.
	FirstStep float64
	// Tolerance ends the descent when the gradient in z is this short, axes held
	// by a bound aside. Without a Hessian, z follows the BFGS estimate.
	Tolerance  float64
	Iterations int
	// Values, if positive, ends the descent after the iteration in which the function has given that many.
	Values int
}

// Result is the lowest point that a descent reached.
type Result struct {
	X     []float64
	Value float64
	// Converged is false if the iterations ran out or no step went downhill.
	Converged bool
}

// Minimize descends from start.
func Minimize(f Function, start []float64, settings Settings) Result {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	dim := len(start)
	values, value := 0, f.Value
	f.Value = func(x []float64) float64 {
		values++
		return value(x)
	}
	at := Result{X: slices.Clone(start)}
	at.Value = f.Value(at.X)
	if !finite(at.Value) {
		return at
	}
	gradient, previous := scratch.Floats(dim), scratch.Floats(dim)
	f.Gradient(gradient, at.X, at.Value)

	estimate, metric := scratch.Matrix(dim, dim), settings.Hessian
	guessed := metric.Rows == 0
	if guessed {
		// The floor keeps the guess positive definite at a stationary start.
		setDiagonal(estimate, max(linalg.Norm(gradient)/settings.FirstStep, 1e-150))
		metric = estimate
	} else {
		estimate.Copy(settings.Hessian)
	}

	solver := newStepSolver(scratch, dim)
	moved := scratch.Floats(dim)
	for iteration := range settings.Iterations {
		if settings.Values > 0 && values >= settings.Values {
			break
		}
		if solver.rescaledNorm(metric, at.X, gradient) <= settings.Tolerance {
			at.Converged = true
			break
		}
		direction, ok := solver.direction(estimate, at.X, gradient)
		if !ok {
			break
		}
		// A gain far below the one that the tolerance stands for is not worth an evaluation.
		next, ok := lineSearch(f, at, gradient, direction, 1e-3*settings.Tolerance*settings.Tolerance)
		if !ok {
			break
		}
		floats.SubTo(moved, next.X, at.X)
		at = next
		gradient, previous = previous, gradient
		f.Gradient(gradient, at.X, at.Value)

		change := floats.SubTo(previous, gradient, previous)
		if curvature := linalg.Dot(moved, change); guessed && iteration == 0 && curvature > 0 {
			setDiagonal(estimate, curvature/linalg.Dot(moved, moved))
		}
		update(estimate, moved, change, solver.work)
	}
	return at
}

// update applies equation 6.19 for a step s that changed the gradient by y.
func update(b linalg.Matrix, s, y, bs []float64) {
	for i := range bs {
		bs[i] = linalg.Dot(b.Row(i), s)
	}
	sy, sbs := linalg.Dot(s, y), linalg.Dot(s, bs)
	if !(sy > 1e-8*sbs) { // without positive curvature b would become indefinite
		return
	}
	for i := range bs {
		linalg.AddScaled(b.Row(i), y[i]/sy, y)
		linalg.AddScaled(b.Row(i), -bs[i]/sbs, bs)
	}
}

func setDiagonal(m linalg.Matrix, value float64) {
	m.Zero()
	for i := range m.Rows {
		m.Set(i, i, value)
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
