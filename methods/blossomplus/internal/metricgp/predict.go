package metricgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// Predict returns the posterior mean of y at z, and writes its gradient. It does
// the same for the variance, which costs n times as much, if that gradient is not nil.
func (m *Model) Predict(z, meanGradient, varianceGradient []float64) (mean, variance float64) {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	f := m.kept
	n, squared := f.z.Cols, linalg.Dot(z, z)
	k, slope, pull := scratch.Floats(n), scratch.Floats(n), scratch.Floats(n)
	linalg.Radial(linalg.RowOf(k), linalg.ColumnOf(z), f.z, m.ones, matern)
	linalg.Radial(linalg.RowOf(slope), linalg.ColumnOf(z), f.z, m.ones, maternSlope)
	floats.AddConst(1, k)
	linalg.AddScaled(k, m.bowl*squared, f.squared)
	// differentiate writes the gradient of Σⱼ weightⱼ·k(z, zⱼ).
	differentiate := func(gradient, weights []float64) {
		outward := linalg.Dot(slope, weights) + float64(2*m.bowl*linalg.Dot(f.squared, weights))
		floats.MulTo(pull, slope, weights)
		for i := range gradient {
			gradient[i] = float64(outward*z[i]) - linalg.Dot(pull, f.z.Row(i))
		}
	}
	mean = linalg.Dot(k, m.alpha)
	differentiate(meanGradient, m.alpha)
	if varianceGradient == nil {
		return mean, 0
	}

	f.factor.Whiten(linalg.ColumnOf(k))
	variance = 2 + float64(m.bowl*squared*squared) - linalg.Dot(k, k)
	f.factor.BackSubstitute(k)
	differentiate(varianceGradient, k)
	linalg.AddScaled(varianceGradient, -2*m.bowl*squared, z)
	floats.Scale(-2*f.outputVariance(), varianceGradient)
	return mean, f.outputVariance() * variance
}

// Marginals returns the posterior mean and standard deviation of y, without its noise, at many places at once.
func (m *Model) Marginals(z linalg.Matrix) (means, sds []float64) {
	f, squared := m.kept, squaredLengths(z)
	k := linalg.NewMatrix(f.z.Cols, z.Cols)
	linalg.Radial(k, f.z, z, m.ones, matern)
	means, sds = make([]float64, z.Cols), make([]float64, z.Cols)
	for i := range k.Rows {
		floats.AddConst(1, k.Row(i))
		linalg.AddScaled(k.Row(i), m.bowl*f.squared[i], squared)
		linalg.AddScaled(means, m.alpha[i], k.Row(i))
	}
	f.factor.Whiten(k)
	for j, explained := range squaredLengths(k) {
		variance := 2 + float64(m.bowl*squared[j]*squared[j]) - explained
		sds[j] = math.Sqrt(f.outputVariance() * max(variance, 0)) // rounding can leave it below 0
	}
	return means, sds
}

// NoiseVariance is the least variance that the model can tell from zero.
func (m *Model) NoiseVariance() float64 { return float64(m.kept.outputVariance() * m.noise) }

// Unit is the rise that a unit of y stands for at the centre.
func (m *Model) Unit() float64 { return m.unit }

// MedianDistance is that of |z| over the data.
func (m *Model) MedianDistance() float64 {
	return math.Sqrt(slices.Sorted(slices.Values(m.kept.squared))[len(m.kept.squared)/2])
}
