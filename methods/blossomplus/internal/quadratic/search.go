// Package quadratic finishes a descent without derivatives, in the cube [-1, 1]^d.
// It fits a quadratic to the evaluations that are already there, and adds one at a
// time, where finite differences would need d + 1 for each step.
package quadratic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

// longProbe is a length in z beyond which a probe that fails has mostly measured what is not quadratic.
const longProbe = 0.003

type search struct {
	points  [][]float64
	values  []float64
	best    int
	hessian linalg.Matrix
}

// noise is the rounding error of a value. The floor allows for rounding that the
// value does not show, as when a constant has been subtracted.
func (s *search) noise() float64 { return max(5e-15, 0x1p-51*math.Abs(s.values[s.best])) }

// Minimize descends from the best of the evaluations, whose values vary by about 1
// or are +Inf. The Hessian is a positive definite guess. It returns true once it
// expects a regret near the rounding error, and false if it finds no way down.
func Minimize(f func(x []float64) float64, points [][]float64, values []float64, hessian linalg.Matrix) bool {
	s := &search{slices.Clone(points), slices.Clone(values), floats.MinIdx(values), hessian}
	// The gradient alone may take d evaluations that are no better.
	patience := 2*hessian.Rows + 8
	radius, floors := 1.0, schurComplements(hessian)
	for failures := 0; failures < patience; failures++ {
		m, ok := s.fit()
		if !ok {
			return false
		}
		floorCurvatures(m.hessian, m.centre, floors)
		s.hessian = m.hessian
		x, gain := m.minimum()
		x, expectedRegret := m.probe(x)
		tolerance := 20 * s.noise()
		if gain+expectedRegret <= tolerance {
			return true
		}
		length := m.length(x)
		if length > radius {
			x, length = cube.Step(m.centre, radius/length, floats.SubTo(make([]float64, len(x)), x, m.centre)), radius
		}
		if !(length > 0) {
			return false
		}
		y := f(x)
		s.points, s.values = append(s.points, x), append(s.values, y)
		switch improvement := s.values[s.best] - y; {
		case improvement > 0:
			s.best, radius = len(s.values)-1, max(radius, 2*length)
			if improvement > tolerance {
				failures = -1
			}
		case math.IsInf(y, 0) || gain > expectedRegret || length > longProbe: // a short probe need not be better
			radius = length / 2
		}
	}
	return false
}

// schurComplements is the curvature along each axis when the others are free to follow: 1/(H⁻¹)ᵢᵢ.
func schurComplements(hessian linalg.Matrix) []float64 {
	var factor linalg.Cholesky
	curvatures := make([]float64, hessian.Rows)
	if !factor.Factorize(hessian, 0) {
		return curvatures
	}
	for i := range curvatures {
		axis := make([]float64, len(curvatures))
		axis[i] = 1
		factor.Solve(axis)
		curvatures[i] = 1 / axis[i]
	}
	return curvatures
}

// floorCurvatures keeps each axis that is at a bound as curved as its floor, and leaves the face as
// it was. Across a bound the true curvature may pass through zero, where z would collapse.
func floorCurvatures(hessian linalg.Matrix, x, floors []float64) {
	for i, floor := range floors {
		if math.Abs(x[i]) == 1 {
			hessian.Set(i, i, hessian.At(i, i)+max(0, floor-schurComplements(hessian)[i]))
		}
	}
}
