// Package metricgp is a Gaussian process of the neighbourhood of one point, the centre. It learns
// a full metric, so that a narrow valley at any angle looks round to it.
//
//	M       the metric, which places x at z = Mᵀ(x - centre)
//	rise    a value less that of the centre
//	y       the warped rises
//	k       the kernel, σ²[(1 + r + r²/3)·exp(-r) + 1 + c₂|z|²|z'|²] with r = |z - z'|: Matérn 5/2, a constant and a bowl
//	K       the matrix of k/σ² at the data, with the noise on its diagonal
//	α       K⁻¹y
//
// σ² is profiled out, as yᵀα/n. Sets of points are the columns of a matrix.
package metricgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// Limits of the arithmetic.
const (
	// leastExtent, in z, keeps the data from shrinking to where K is only rounding error.
	leastExtent = 0.1
	// The noise is a share of σ². It starts low, and stays above the rounding error of K.
	firstNoise, leastNoise, mostNoise = 1e-10, 1e-13, 1
)

// The Matérn term as a function of r, and its derivative over r.
var (
	matern      = linalg.Profile{1, 1, 1.0 / 3}
	maternSlope = linalg.Profile{-1.0 / 3, -1.0 / 3}
)

// Settings leave parts out, to measure what they add.
type Settings struct{ FixedMetric, NoBowl bool }

// Model is carried from step to step of a descent.
type Model struct {
	// Metric is M.
	Metric linalg.Matrix

	fixedMetric   bool
	bowl          float64 // c₂
	noise, stride float64
	fits          int
	ones          []float64 // the inverse lengthscales in z

	// variances multiply the noise of each point, in a model of a noisy objective.
	variances   []float64
	unit        float64 // of the warp
	y, alpha    []float64
	kept, trial *factorisation
}

// factorisation is K at one metric and noise.
type factorisation struct {
	z             linalg.Matrix
	squared       []float64 // |z|²
	factor        linalg.Cholesky
	white         []float64
	logLikelihood float64
}

// New returns a model whose metric is the identity.
func New(dim int, settings Settings) *Model {
	m := &Model{
		Metric: linalg.NewMatrix(dim, dim), fixedMetric: settings.FixedMetric, noise: firstNoise, stride: priorVariance(dim),
		ones: slices.Repeat([]float64{1}, dim), kept: new(factorisation), trial: new(factorisation),
	}
	if !settings.NoBowl {
		m.bowl = bowlVariance
	}
	addIdentity(m.Metric, 1)
	return m
}

// Place returns z for each point.
func (m *Model) Place(centre []float64, points [][]float64) linalg.Matrix {
	offsets := linalg.NewMatrix(len(centre), len(points))
	for j, x := range points {
		for i := range x {
			offsets.Set(i, j, x[i]-centre[i])
		}
	}
	return product(m.Metric, offsets)
}

// GradientInX writes the gradient in x of a function whose gradient in z is given.
func (m *Model) GradientInX(gradient, inZ []float64) {
	for i := range gradient {
		gradient[i] = linalg.Dot(m.Metric.Row(i), inZ)
	}
}

// SquaredDistances returns |z|² for each point.
func (m *Model) SquaredDistances(centre []float64, points [][]float64) []float64 {
	return squaredLengths(m.Place(centre, points))
}

// Fit conditions on the rises, which must not all be 0, and moves the warp, the noise and the
// metric a step towards them. It returns false if no noise lets K be factorised.
func (m *Model) Fit(centre []float64, points [][]float64, rises []float64) bool {
	if !m.place(centre, points) {
		return false
	}
	m.y, m.unit = likeliestWarp(&m.kept.factor, rises)
	m.learn(10, noiseCost)
	return true
}

// NewNoisy returns a model for FitNoisy. Its noise starts in the middle of the range that matters.
func NewNoisy(dim int) *Model {
	m := New(dim, Settings{})
	m.noise = 1e-2
	return m
}

// FitNoisy is Fit for values that are not warped, and whose noises have the given relative variances.
// The noise moves in finer steps, since its size is reported.
func (m *Model) FitNoisy(centre []float64, points [][]float64, values, variances []float64) bool {
	// While noise hides an axis its scale shrinks, and at 0 the likelihood has no slope by which it could return.
	for i := range m.Metric.Rows {
		if length := linalg.Norm(m.Metric.Row(i)); length < 1 {
			floats.Scale(1/length, m.Metric.Row(i))
		}
	}
	if m.y, m.unit, m.variances = values, 1, variances; !m.place(centre, points) {
		return false
	}
	m.learn(math.Sqrt2, 0)
	return m.NoiseVariance() > 0 && m.NoiseVariance() < math.Inf(1)
}

// place factorises K at the present metric, with as much more noise as that takes.
func (m *Model) place(centre []float64, points [][]float64) bool {
	z := m.Place(centre, points)
	if extent := math.Sqrt(slices.Max(squaredLengths(z))); 0 < extent && extent < leastExtent {
		floats.Scale(leastExtent/extent, m.Metric.Data)
		floats.Scale(leastExtent/extent, z.Data)
	}
	for !m.factorise(m.kept, z, m.noise) {
		if m.noise *= 10; m.noise > 1e6 { // K is then not finite
			m.noise = firstNoise
			return false
		}
	}
	return true
}

// learn tries the noise a factor higher or lower, in turn, and then takes a step of the metric. The cost, in nats, leans the noise downwards.
func (m *Model) learn(factor, cost float64) {
	m.kept.score(m.y)
	if m.fits++; m.fits%2 == 0 {
		factor, cost = 1/factor, -cost
	}
	if noise := m.noise * factor; leastNoise <= noise && noise <= mostNoise {
		m.accept(m.kept.z, noise, cost)
	}
	m.learnMetric()
	m.alpha = m.kept.coefficients()
}

// accept moves to other places or another noise, if the log likelihood gains more than the cost.
func (m *Model) accept(z linalg.Matrix, noise, cost float64) bool {
	if !m.factorise(m.trial, z, noise) {
		return false
	}
	if m.trial.score(m.y); !(m.trial.logLikelihood-cost > m.kept.logLikelihood) {
		return false
	}
	m.kept, m.trial, m.noise = m.trial, m.kept, noise
	return true
}

func (m *Model) factorise(f *factorisation, z linalg.Matrix, noise float64) bool {
	f.z, f.squared = z, squaredLengths(z)
	features, weighted := linalg.NewMatrix(2, z.Cols), linalg.NewMatrix(2, z.Cols)
	floats.AddConst(1, features.Row(0))
	copy(features.Row(1), f.squared)
	floats.AddConst(-1, weighted.Row(0))
	floats.ScaleTo(weighted.Row(1), -m.bowl, f.squared)
	f.factor.MinPivot = noise / 2 // in exact arithmetic no pivot is under the noise
	if m.variances != nil {
		f.factor.MinPivot *= slices.Min(m.variances)
	}
	return f.factor.FactorizeRows(z.Cols, noise, func(block linalg.Matrix, first int) {
		linalg.Radial(block, z.Columns(first, block.Rows), z.Columns(first, block.Cols), m.ones, matern)
		linalg.SubProduct(block, weighted.Columns(first, block.Rows), features.Columns(first, block.Cols))
		for i := 0; i < block.Rows && m.variances != nil; i++ {
			block.Row(i)[i] += float64(noise * (m.variances[first+i] - 1))
		}
	})
}

// score computes the profile log likelihood, up to a constant.
func (f *factorisation) score(y []float64) {
	f.white = append(f.white[:0], y...)
	f.factor.Whiten(linalg.ColumnOf(f.white))
	f.logLikelihood = -(float64(float64(len(y))*elementary.Log(linalg.Dot(f.white, f.white))) + f.factor.LogDet()) / 2
}

// coefficients returns α.
func (f *factorisation) coefficients() []float64 {
	alpha := slices.Clone(f.white)
	f.factor.BackSubstitute(alpha)
	return alpha
}

// outputVariance is σ².
func (f *factorisation) outputVariance() float64 {
	return linalg.Dot(f.white, f.white) / float64(len(f.white))
}

// product returns aᵀb.
func product(a, b linalg.Matrix) linalg.Matrix {
	c := linalg.NewMatrix(a.Cols, b.Cols)
	linalg.SubProduct(c, a, b)
	floats.Scale(-1, c.Data)
	return c
}

func squaredLengths(z linalg.Matrix) []float64 {
	squared := make([]float64, z.Cols)
	linalg.SubColumnDots(squared, z, z)
	floats.Scale(-1, squared)
	return squared
}

func addIdentity(m linalg.Matrix, multiple float64) {
	for i := range m.Rows {
		m.Row(i)[i] += multiple
	}
}
