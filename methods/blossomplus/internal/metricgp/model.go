// Package metricgp is a Gaussian process of the neighbourhood of one point, the centre. It learns
// a full metric, so that a narrow valley at any angle looks round to it.
//
//	M       the metric, which places x at z = Mᵀ(x - centre)
//	height  a value less that of the centre
//	y       the warped heights
//	k       the kernel, σ²[(1 + r + r²/3)·exp(-r) + 1 + c₁z·z' + c₂|z|²|z'|²] with r = |z - z'|: Matérn 5/2, a constant, a plane and a bowl
//	K       the matrix of k/σ² at the data, with the noise on its diagonal
//	α       K⁻¹y
//
// σ² is profiled out, as yᵀα/n. Sets of points are the columns of a matrix.
package metricgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// Limits of the arithmetic.
const (
	// minExtent, in z, keeps the data from shrinking to where K is only rounding error.
	minExtent = 0.1
	// The noise is a share of σ². It starts low, and stays above the rounding error of K.
	firstNoise, minNoise, maxNoise = 1e-10, 1e-13, 1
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
	plane, bowl   float64 // c₁ and c₂
	noise, stride float64
	fits          int
	ones          []float64 // the inverse lengthscales in z

	// variances multiply the noise of each point, in a model of a noisy objective.
	variances []float64
	unit      float64 // of the warp
	warp      scaledWarp
	// ys are the outputs from which the metric is learnt. The first is the objective's, to which alpha belongs.
	ys          [][]float64
	alpha       []float64
	valueless   int // points that have no height
	constraints []constraint
	// squares is nil unless the objective is modelled by its residuals.
	squares     *squares
	kept, trial *factorisation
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
	m.Metric.AddIdentity(1)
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

// Nearest returns so many of the points, in their order, and any others that are as near as the last.
func (m *Model) Nearest(centre []float64, points []space.Point, count int) (near []space.Point) {
	if len(points) <= count {
		return slices.Clone(points)
	}
	places, _ := space.Split(points)
	squared := m.SquaredDistances(centre, places)
	limit := slices.Sorted(slices.Values(squared))[count-1]
	for i, p := range points {
		if squared[i] <= limit {
			near = append(near, p)
		}
	}
	return near
}

// Data are the points about a centre.
type Data struct {
	Points [][]float64
	// Centre is the index of the centre.
	Centre int
	// Heights are measured from the lowest, and must not all be 0.
	Heights []float64
	// Constraints has the values of each. Like Heights, each may stop short of the last points, but not of the centre.
	Constraints [][]float64
	// Residuals, if not nil, has those of each point that has a height. They are then modelled in its place.
	Residuals [][]float64
}

// Fit conditions on the data, and moves the warps, the noise and the metric a step towards them.
// It returns false if no noise lets K be factorised.
func (m *Model) Fit(data Data) bool {
	if data.Constraints != nil {
		m.plane = planeVariance
	}
	if data.Residuals != nil {
		m.plane, m.bowl = residualPlaneVariance, 0
	}
	if !m.place(data.Points[data.Centre], data.Points) {
		return false
	}
	if data.Residuals == nil {
		m.warp, _ = m.kept.likeliestWarp(data.Heights, data.Heights[data.Centre])
		m.ys, m.unit, m.squares = [][]float64{m.warp.all(data.Heights)}, m.warp.atCentre, nil
	} else if !m.takeResiduals(data.Residuals, data.Centre) {
		return false
	}
	m.valueless = len(data.Points) - len(data.Heights)
	m.warpConstraints(data)
	m.learn(10, noiseCost)
	m.solveConstraints()
	m.solveResiduals()
	return true
}

// Believe takes the mean at z for a value there, which leaves the means as they are, and little variance
// near z (Ginsbourger, Le Riche and Carraro, "Kriging is well-suited to parallelize optimization", 2010). The next fit forgets it.
func (m *Model) Believe(z []float64) {
	n := m.kept.z.Cols
	more := linalg.NewMatrix(len(z), n+1)
	more.Columns(0, n).Copy(m.kept.z)
	more.SetColumn(n, z)
	if m.variances != nil {
		m.variances = append(m.variances[:n], 1)
	}
	before, column := m.kept.z, make([]float64, n+1)
	m.prepare(m.kept, more, m.noise)(linalg.ColumnOf(column), 0, n)
	if !m.kept.factor.Extend(column, m.noise) { // the data already say all that it would
		m.factorise(m.kept, before, m.noise)
		return
	}
	m.kept.whites = [][]float64{append(m.kept.whites[0], 0)}
	m.alpha = append(m.alpha, 0)
	for j := range m.constraints {
		m.constraints[j].alpha = append(m.constraints[j].alpha, 0)
	}
	for k := 0; m.squares != nil && k < len(m.squares.alphas); k++ {
		m.squares.alphas[k] = append(m.squares.alphas[k], 0)
	}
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
	m.ys, m.unit, m.variances = [][]float64{values}, 1, variances
	if !m.place(centre, points) {
		return false
	}
	m.learn(math.Sqrt2, 0)
	return m.NoiseVariance() > 0 && m.NoiseVariance() < math.Inf(1)
}

// place factorises K at the present metric, with as much more noise as that takes.
func (m *Model) place(centre []float64, points [][]float64) bool {
	z := m.Place(centre, points)
	if extent := math.Sqrt(slices.Max(squaredLengths(z))); 0 < extent && extent < minExtent {
		floats.Scale(minExtent/extent, m.Metric.Data)
		floats.Scale(minExtent/extent, z.Data)
	}
	for !m.factorise(m.kept, z, m.noise) {
		m.noise *= 10
		if m.noise > 1e6 { // K is then not finite
			m.noise = firstNoise
			return false
		}
	}
	return true
}

// learn tries the noise a factor higher or lower, in turn, and then takes a step of the metric.
// The cost, in nats, leans the noise downwards.
func (m *Model) learn(factor, cost float64) {
	m.kept.score(m.ys)
	m.fits++
	if m.fits%2 == 0 {
		factor, cost = 1/factor, -cost
	}
	if noise := m.noise * factor; minNoise <= noise && noise <= maxNoise {
		m.accept(m.kept.z, noise, cost)
	}
	m.learnMetric()
	m.alpha = m.kept.coefficients(m.kept.whites[0])
}

// accept moves to other places or another noise, if the log likelihood gains more than the cost.
func (m *Model) accept(z linalg.Matrix, noise, cost float64) bool {
	if !m.factorise(m.trial, z, noise) {
		return false
	}
	m.trial.score(m.ys)
	if !(m.trial.logLikelihood-cost > m.kept.logLikelihood) {
		return false
	}
	m.kept, m.trial, m.noise = m.trial, m.kept, noise
	return true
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
