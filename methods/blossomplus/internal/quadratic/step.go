package quadratic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

// rise is the model at x, less its value at the centre. It writes the gradient.
func (m model) rise(gradient, x []float64) (rise float64) {
	offset := floats.SubTo(make([]float64, len(x)), x, m.centre)
	for i, slope := range m.gradient {
		gradient[i] = slope + linalg.Dot(m.hessian.Row(i), offset)
		rise += float64((slope + gradient[i]) / 2 * offset[i])
	}
	return rise
}

// length is the distance from the centre in z.
func (m model) length(x []float64) float64 {
	m.gradient = make([]float64, len(x))
	return math.Sqrt(2 * max(m.rise(make([]float64, len(x)), x), 0))
}

// minimum returns the model's lowest point in the cube, and how far that lies below the centre.
func (m model) minimum() (x []float64, gain float64) {
	end, gradient := bfgs.Result{X: slices.Clone(m.centre)}, make([]float64, len(m.centre))
	for range 3 {
		// A sweep along the axes lands on any bound that is a hair away, which would cost a Newton step.
		for i := range end.X {
			m.rise(gradient, end.X)
			end.X[i] = max(-1, min(end.X[i]-gradient[i]/m.hessian.At(i, i), 1))
		}
		end = bfgs.Minimize(bfgs.Smooth(m.rise), end.X, bfgs.Settings{Hessian: m.hessian, Tolerance: 1e-9, Iterations: 2 + len(end.X)})
	}
	return end.X, -end.Value
}

// probe moves the model's minimum by half a standard deviation along the direction in
// which it is least certain. expectedRegret is the regret that the uncertainty stands for.
func (m model) probe(x []float64) (next []float64, expectedRegret float64) {
	gradient := make([]float64, len(x))
	m.rise(gradient, x)
	var free []int // a probe is cheap, so a bound holds an axis only beyond all doubt
	for i := range x {
		if held := math.Abs(x[i]) == 1 && -x[i]*gradient[i] > 30*math.Sqrt(m.covariance.At(i, i)); !held {
			free = append(free, i)
		}
	}
	var factor linalg.Cholesky
	if len(free) == 0 || !factor.FactorizePart(m.hessian, free) {
		return x, 0
	}
	// The covariance of the minimiser, in z, is U⁻ᵀCU⁻¹.
	half, whole := linalg.NewMatrix(len(free), len(free)), linalg.NewMatrix(len(free), len(free))
	for k, i := range free {
		for l, j := range free {
			half.Set(k, l, m.covariance.At(i, j))
		}
	}
	factor.Whiten(half)
	for k := range free {
		whole.SetColumn(k, half.Row(k))
	}
	factor.Whiten(whole)
	variances, axes, ok := linalg.SymmetricEigen(whole)
	if !ok {
		return x, math.Inf(1)
	}
	widest, direction := axes.Row(len(free)-1), make([]float64, len(x))
	factor.BackSubstitute(widest)
	for k, i := range free {
		direction[i] = widest[k]
		expectedRegret += float64(whole.At(k, k) / 2)
	}
	sd := math.Sqrt(max(variances[len(free)-1], 0)) / 2
	ahead, behind := cube.Step(x, sd, direction), cube.Step(x, -sd, direction)
	if linalg.Distance(behind, x) > 1.01*linalg.Distance(ahead, x) { // a bound is in the way
		return behind, expectedRegret
	}
	return ahead, expectedRegret
}
