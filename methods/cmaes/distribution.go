package cmaes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// distribution is N(mean, σ²C), with C = BD²Bᵀ, and its evolution paths.
type distribution struct {
	parameters
	mean             []float64
	sigma            float64
	covariance       linalg.Matrix // only its upper triangle counts
	axes             linalg.Matrix // Bᵀ
	lengths          []float64     // D, rising
	pathSigma, pathC []float64
	generation       int
}

// offspring is x = mean + σy. white is C^(-1/2)·y.
type offspring struct {
	x, y, white []float64
	value       float64
}

func newDistribution(mean []float64, sigma float64, population int) *distribution {
	dim := len(mean)
	d := &distribution{
		parameters: newParameters(dim, population), mean: mean, sigma: sigma,
		covariance: linalg.NewMatrix(dim, dim),
		pathSigma:  make([]float64, dim), pathC: make([]float64, dim),
	}
	for i := range dim {
		d.covariance.Set(i, i, 1)
	}
	d.decompose()
	return d
}

// sample is equations 38 to 40.
func (d *distribution) sample(rng *seed.Rand) offspring {
	dim := len(d.mean)
	scratch := linalg.NewScratch()
	defer scratch.Release()
	z, drawn := scratch.Matrix(dim, 2), make([]float64, 2*dim)
	for i, length := range d.lengths {
		normal := -rng.NormFloat64() // negated for SubProduct
		z.Set(i, 0, normal*length)
		z.Set(i, 1, normal)
	}
	linalg.SubProduct(linalg.Matrix{Rows: 2, Cols: dim, Stride: dim, Data: drawn}, z, d.axes)
	o := offspring{x: make([]float64, dim), y: drawn[:dim], white: drawn[dim:]}
	linalg.AddScaledTo(o.x, d.mean, d.sigma, o.y)
	return o
}

// update learns from a generation that is sorted by value.
func (d *distribution) update(ranked []offspring) {
	dim := len(d.mean)
	n := float64(dim)
	d.generation++
	step, whiteStep := make([]float64, dim), make([]float64, dim)
	for i, parent := range ranked[:d.parents] { // (41)
		linalg.AddScaled(step, d.weights[i], parent.y)
		linalg.AddScaled(whiteStep, d.weights[i], parent.white)
	}
	linalg.AddScaled(d.mean, d.sigma, step) // (42)

	floats.Scale(1-d.cSigma, d.pathSigma) // (43)
	linalg.AddScaled(d.pathSigma, math.Sqrt(d.cSigma*(2-d.cSigma)*d.muEff), whiteStep)
	pathLength := linalg.Norm(d.pathSigma)
	d.sigma *= elementary.Exp(d.cSigma / d.dSigma * (pathLength/d.expectedNorm - 1)) // (44)

	// h_σ: while σ is far too small, its long path must not stretch C as well.
	unbiased := pathLength / math.Sqrt(1-elementary.Pow(1-d.cSigma, 2*float64(d.generation)))
	floats.Scale(1-d.cc, d.pathC) // (45)
	lost := d.cc * (2 - d.cc)
	if unbiased < (1.4+2/(n+1))*d.expectedNorm {
		linalg.AddScaled(d.pathC, math.Sqrt(d.cc*(2-d.cc)*d.muEff), step)
		lost = 0
	}

	total, _ := mass(d.weights)
	for i := range dim { // (47)
		floats.Scale(1+float64(d.c1*lost)-d.c1-float64(d.cMu*total), d.covariance.Row(i))
	}
	linalg.AddOuter(d.covariance, d.c1, d.pathC)
	scratch := linalg.NewScratch()
	defer scratch.Release()
	steps, weighted := scratch.Matrix(len(ranked), dim), scratch.Matrix(len(ranked), dim)
	for i, o := range ranked {
		weight := d.weights[i]
		if weight < 0 { // (46)
			weight *= n / linalg.Dot(o.white, o.white)
		}
		copy(steps.Row(i), o.y)
		floats.ScaleTo(weighted.Row(i), -d.cMu*weight, o.y)
	}
	linalg.SubProduct(d.covariance, weighted, steps)
	d.decompose()
}

// decompose leaves a zero length if C has broken down, which ends the run as ConditionCov.
func (d *distribution) decompose() {
	variances, axes, ok := linalg.SymmetricEigen(d.covariance)
	if !ok {
		clear(d.lengths)
		return
	}
	d.axes, d.lengths = axes, variances
	for i, variance := range variances {
		d.lengths[i] = math.Sqrt(max(variance, 0))
	}
}
