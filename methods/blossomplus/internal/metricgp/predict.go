package metricgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// covariances are those of z with the data, over σ².
type covariances struct {
	model          *Model
	z              []float64
	k, slope, pull []float64
}

func (m *Model) covariances(scratch *linalg.Scratch, z []float64) covariances {
	f, n := m.kept, m.kept.z.Cols
	c := covariances{m, z, scratch.Floats(n), scratch.Floats(n), scratch.Floats(n)}
	linalg.Radial(linalg.RowOf(c.k), linalg.ColumnOf(z), f.z, m.ones, matern)
	linalg.Radial(linalg.RowOf(c.slope), linalg.ColumnOf(z), f.z, m.ones, maternSlope)
	floats.AddConst(1, c.k)
	linalg.AddScaled(c.k, m.bowl*linalg.Dot(z, z), f.squared)
	for i := 0; i < len(z) && m.plane > 0; i++ {
		linalg.AddScaled(c.k, m.plane*z[i], f.z.Row(i))
	}
	return c
}

// differentiate writes the gradient of Σⱼ weightⱼ·k(z, zⱼ).
func (c covariances) differentiate(gradient, weights []float64) {
	f := c.model.kept
	outward := linalg.Dot(c.slope, weights) + float64(2*c.model.bowl*linalg.Dot(f.squared, weights))
	floats.MulTo(c.pull, c.slope, weights)
	linalg.AddScaled(c.pull, -c.model.plane, weights)
	for i := range gradient {
		gradient[i] = float64(outward*c.z[i]) - linalg.Dot(c.pull, f.z.Row(i))
	}
}

// Predict returns the posterior mean of y at z, and writes its gradient. It does
// the same for the variance, which costs n times as much, if that gradient is not nil.
func (m *Model) Predict(z, meanGradient, varianceGradient []float64) (mean, variance float64) {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	c := m.covariances(scratch, z)
	f, k, squared := m.kept, c.k, linalg.Dot(z, z)
	mean, weights := linalg.Dot(k, m.alpha), m.alpha
	if m.squares != nil {
		mean, weights = m.squares.mean(scratch, k)
	}
	c.differentiate(meanGradient, weights)
	if varianceGradient == nil {
		return mean, 0
	}

	f.factor.Whiten(linalg.ColumnOf(k))
	clear(k[len(m.ys[0]):][:m.valueless]) // which tell nothing of the objective
	variance = m.priorVarianceAt(squared) - linalg.Dot(k, k)
	f.factor.BackSubstitute(k)
	c.differentiate(varianceGradient, k)
	linalg.AddScaled(varianceGradient, float64(-2*m.bowl*squared)-m.plane, z)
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
		for axis := 0; axis < z.Rows && m.plane > 0; axis++ {
			linalg.AddScaled(k.Row(i), m.plane*f.z.At(axis, i), z.Row(axis))
		}
		linalg.AddScaled(means, m.alpha[i], k.Row(i))
	}
	for j := 0; m.squares != nil && j < z.Cols; j++ {
		means[j], _ = m.Predict(z.Column(make([]float64, z.Rows), j), make([]float64, z.Rows), nil)
	}
	f.factor.Whiten(k)
	for j, explained := range squaredLengths(k) {
		variance := m.priorVarianceAt(squared[j]) - explained
		sds[j] = math.Sqrt(f.outputVariance() * max(variance, 0)) // rounding can leave it below 0
	}
	return means, sds
}

// priorVarianceAt is k(z, z)/σ², given |z|².
func (m *Model) priorVarianceAt(squared float64) float64 {
	return 2 + float64(m.plane*squared) + float64(m.bowl*squared*squared)
}

// NoiseVariance is the least variance that the model can tell from zero.
func (m *Model) NoiseVariance() float64 { return float64(m.kept.outputVariance() * m.noise) }

// Unit is the height that a unit of y stands for at the centre.
func (m *Model) Unit() float64 { return m.unit }

// MedianDistance is that of |z| over the data.
func (m *Model) MedianDistance() float64 {
	return math.Sqrt(slices.Sorted(slices.Values(m.kept.squared))[len(m.kept.squared)/2])
}
