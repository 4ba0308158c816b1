// Package gp is a zero-mean Gaussian process with a Matérn 5/2 kernel, for noiseless data. Its
// equation numbers are those of Rasmussen and Williams, "Gaussian Processes for Machine Learning", 2006.
//
//	n, d      the number of data, and of axes
//	y         the observed values
//	σ, ℓᵢ     the hyperparameters: the output's standard deviation, and a lengthscale for each axis
//	wᵢ        the inverse lengthscale √5/ℓᵢ, by which axis i is scaled
//	t, s      the scaled difference of two points, tᵢ = wᵢ(xᵢ - x'ᵢ), and its length
//	k         the kernel, σ²(1 + s + s²/3)·exp(-s)
//	jitter    what is added to a diagonal so that it can be factorised
//	R = UᵀU   the correlation matrix of the data, jitter included, and its Cholesky factor
//	white     multiplied by U⁻ᵀ, and so of unit covariance
//	ensemble  a posterior for each sample of the hyperparameters
//	jet       f and some of its derivatives at one point
//
// Sets of points are the columns of a matrix, and results are held in the caller's scratch storage.
package gp

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// The correlation as a function of s, and the two factors from which its
// derivatives are made: slope = k'(s)/s and bend = slope'(s)/s.
var (
	correlationProfile = linalg.Profile{1, 1, 1.0 / 3}
	slopeProfile       = linalg.Profile{-1.0 / 3, -1.0 / 3}
	bendProfile        = linalg.Profile{1.0 / 3}
)

// Data is a set of observations.
type Data struct {
	points linalg.Matrix
	values []float64
}

// NewData copies at least one point, and a value for each.
func NewData(points [][]float64, values []float64) Data {
	m := linalg.NewMatrix(len(points[0]), len(points))
	for j, x := range points {
		m.SetColumn(j, x)
	}
	return Data{m, slices.Clone(values)}
}

// Posterior is the process given the data and one set of hyperparameters.
// Several goroutines may query it at once.
type Posterior struct {
	// OutputSD is σ.
	OutputSD float64
	// Jitter is what was added to the diagonal of R. The noise variance that it stands for is σ² times this.
	Jitter float64

	data                Data
	inverseLengthscales []float64
	factor              linalg.Cholesky
	white               []float64 // U⁻ᵀy
	coefficients        []float64 // R⁻¹y
}

// NewPosterior conditions the process with fixed hyperparameters on the data.
func NewPosterior(data Data, outputSD float64, lengthscales []float64) *Posterior {
	p := &Posterior{OutputSD: outputSD}
	for _, lengthscale := range lengthscales {
		p.inverseLengthscales = append(p.inverseLengthscales, math.Sqrt(5)/lengthscale)
	}
	p.fit(data)
	p.solve()
	return p
}

// Refitted returns the posterior of other data under the same lengthscales, with the most likely σ.
func (p *Posterior) Refitted(data Data) *Posterior {
	other := &Posterior{inverseLengthscales: slices.Clone(p.inverseLengthscales)}
	other.fit(data)
	other.solve()
	other.OutputSD = elementary.Exp(logOutputSD(other, 0))
	return other
}

// Dim is the number of axes.
func (p *Posterior) Dim() int { return len(p.inverseLengthscales) }

// fit factorises R for the current inverseLengthscales.
func (p *Posterior) fit(data Data) {
	p.data = data
	p.Jitter = minJitter(0, p.factorize)
	p.whiten()
}

func (p *Posterior) factorize(jitter float64) bool {
	p.factor.MinPivot = roundingLevel
	points := p.data.points
	return p.factor.FactorizeRows(points.Cols, jitter, func(block linalg.Matrix, first int) {
		p.correlate(block, points.Columns(first, block.Rows), points.Columns(first, block.Cols))
	})
}

// extend is fit, in O(n²), for data that begins with the points already fitted.
func (p *Posterior) extend(data Data) {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	for n := p.data.points.Cols; n < data.points.Cols; n++ {
		column := scratch.Floats(n + 1)
		p.correlate(linalg.RowOf(column), data.points.Columns(n, 1), data.points.Columns(0, n+1))
		if !p.factor.Extend(column, p.Jitter) {
			p.fit(data)
			return
		}
	}
	p.data = data
	p.whiten()
}

func (p *Posterior) correlate(dst, a, b linalg.Matrix) {
	linalg.Radial(dst, a, b, p.inverseLengthscales, correlationProfile)
}

func (p *Posterior) whiten() {
	p.white = append(p.white[:0], p.data.values...)
	p.factor.Whiten(linalg.ColumnOf(p.white))
}

// solve finishes a fit that is to be kept. The likelihood does not need it.
func (p *Posterior) solve() {
	p.coefficients = append(p.coefficients[:0], p.white...)
	p.factor.BackSubstitute(p.coefficients)
}

// quadraticForm is yᵀR⁻¹y. Without the floor, constant data would drive σ to zero.
func (p *Posterior) quadraticForm() float64 { return max(linalg.Dot(p.white, p.white), 1e-60) }

// logLikelihood is the log marginal likelihood at the given σ (equation 2.30).
func (p *Posterior) logLikelihood(outputSD float64) float64 {
	n := float64(len(p.white))
	return -(p.quadraticForm()/(outputSD*outputSD) + p.factor.LogDet() + float64(n*elementary.Log(2*math.Pi*outputSD*outputSD))) / 2
}
