package metricgp

import (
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
	floats.AddConst(constantVariance, k)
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
	variance = 1 + constantVariance + float64(m.bowl*squared*squared) - linalg.Dot(k, k)
	f.factor.BackSubstitute(k)
	differentiate(varianceGradient, k)
	linalg.AddScaled(varianceGradient, -2*m.bowl*squared, z)
	floats.Scale(-2*f.outputVariance(), varianceGradient)
	return mean, f.outputVariance() * variance
}

// NoiseVariance is the least variance that the model can tell from zero.
func (m *Model) NoiseVariance() float64 { return float64(m.kept.outputVariance() * m.noise) }

// Unit is the rise that a unit of y stands for at the centre.
func (m *Model) Unit() float64 { return m.unit }

// SquaredDistance is a quantile of |z|² over the data, for a share under 1.
func (m *Model) SquaredDistance(share float64) float64 {
	return slices.Sorted(slices.Values(m.kept.squared))[int(share*float64(len(m.kept.squared)))]
}
