package blossom

import (
	"math"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// gradientTolerance is the paper's, in the rescaled coordinates. It stands for a
// local regret of about 5e-13 in the units of the model.
const gradientTolerance = 1e-6

const localPhase = "local"

// localSearch is the paper's local phase (section 2.2.2). It descends from the bottom of the basin,
// in coordinates z where x = x₀ + C⁻ᵀz and the expected Hessian is CCᵀ (equations 3 and 4).
func localSearch(run *asktell.Run, basin surrogate.Basin, scale float64) string {
	f := func(x []float64) float64 { return run.Evaluate(x, localPhase) / scale }
	differences := forwardDifferences{f, basin.Hessian}
	end := bfgs.Minimize(bfgs.Function{Value: f, Gradient: differences.gradient}, basin.X,
		bfgs.Settings{Hessian: basin.Hessian, Tolerance: gradientTolerance, Iterations: run.Budget})
	if end.Converged {
		return "the local search reached its gradient tolerance"
	}
	return "the local search found no way down; the objective is at its rounding error, noisy or not smooth"
}

// forwardDifferences estimates a gradient from one evaluation for each axis.
type forwardDifferences struct {
	f       func(x []float64) float64
	hessian linalg.Matrix
}

// probeLength is the step in z. With unit curvature the error of a difference is
// h/2 + 2·rounding/h. The floor allows for rounding that the value does not show,
// as when a constant has been subtracted.
func probeLength(value float64) float64 { return max(1e-7, 2*math.Sqrt(0x1p-52*math.Abs(value))) }

// gradient probes along the rescaled axes, except that an axis too near a bound
// is probed alone and inwards.
func (d forwardDifferences) gradient(dst, x []float64, value float64) {
	h := probeLength(value)
	slopeAlong := func(direction []float64, length float64) float64 {
		return (d.f(cube.Step(x, length, direction)) - value) / length
	}

	var factor linalg.Cholesky
	factor.Factorize(d.hessian, 0)
	var interior []int
	for i := range x {
		axis := make([]float64, len(x))
		axis[i] = 1
		factor.Solve(axis)
		// No step of length h in z moves axis i further than h·√(H⁻¹)ᵢᵢ.
		if math.Abs(x[i])+float64(h*math.Sqrt(axis[i])) < 1 {
			interior = append(interior, i)
			continue
		}
		clear(axis)
		axis[i] = 1
		dst[i] = slopeAlong(axis, -math.Copysign(min(h/math.Sqrt(d.hessian.At(i, i)), 0.5), x[i]))
	}

	factor.FactorizePart(d.hessian, interior)
	for _, i := range interior {
		dst[i] = 0
	}
	for k := range interior {
		column, direction := make([]float64, len(interior)), make([]float64, len(x))
		column[k] = 1
		factor.BackSubstitute(column)
		for l, i := range interior {
			direction[i] = column[l]
		}
		slope := slopeAlong(direction, h)
		for l := k; l < len(interior); l++ { // the gradient in x is C times that in z
			dst[interior[l]] += float64(factor.U.At(k, l) * slope)
		}
	}
}
