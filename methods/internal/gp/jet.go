package gp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// Term names the value of f, or one of its first or second derivatives.
type Term struct {
	order int
	i, j  int // the axes, as far as the order goes
}

// Value is f itself.
func Value() Term { return Term{} }

// Partial is ∂f/∂xᵢ.
func Partial(i int) Term { return Term{1, i, 0} }

// SecondPartial is ∂²f/∂xᵢ∂xⱼ.
func SecondPartial(i, j int) Term { return Term{2, min(i, j), max(i, j)} }

// priorCovariance is the covariance of two terms at one point, for σ = 1 and
// derivatives along the scaled axes. It is read off the kernel's series,
// 1 - s²/6 + s⁴/24 + O(s⁵).
func priorCovariance(a, b Term) float64 {
	if a.order > b.order {
		a, b = b, a
	}
	switch {
	case a == b && (a.order == 0 || a.order == 2 && a.i == a.j):
		return 1
	case a == b, a.order == 2 && a.i == a.j && b.i == b.j:
		return 1.0 / 3
	case a.order == 0 && b.order == 2 && b.i == b.j:
		return -1.0 / 3
	}
	return 0
}

// normaliser brings a term along the scaled axes to unit prior variance.
func (t Term) normaliser() float64 {
	if t.order == 0 || t.order == 2 && t.i == t.j {
		return 1
	}
	return math.Sqrt(3)
}

// Jet is the joint posterior of some terms at one point. Each term is measured
// in its own prior standard deviations, so that one jitter suits them all.
type Jet struct {
	Mean []float64
	// Unit is the size of that measure for each term, in the units of f and x.
	Unit []float64
	// Factor factorises the covariance.
	Factor linalg.Cholesky

	posterior *Posterior
	at        []float64
	terms     []Term
	projected linalg.Matrix
}

// Jet returns the joint posterior of the terms at a point.
func (p *Posterior) Jet(scratch *linalg.Scratch, at []float64, terms []Term) *Jet {
	jet := &Jet{Unit: scratch.Floats(len(terms)), Factor: scratch.Cholesky(len(terms)), posterior: p, at: at, terms: terms}
	for k, term := range terms {
		jet.Unit[k] = p.OutputSD / term.normaliser()
		for _, axis := range []int{term.i, term.j}[:term.order] {
			jet.Unit[k] *= p.inverseLengthscales[axis]
		}
	}

	jet.projected = scratch.Matrix(len(p.white), len(terms))
	temporary := linalg.NewScratch()
	defer temporary.Release()
	prior := temporary.Matrix(len(terms), len(p.white))
	jet.priorCross(prior, p.data.points)
	for k := range terms {
		jet.projected.SetColumn(k, prior.Row(k))
	}
	jet.Mean = p.project(scratch, jet.projected)
	floats.Scale(1/p.OutputSD, jet.Mean)

	covariance := temporary.Matrix(len(terms), len(terms))
	for k, a := range terms {
		for l, b := range terms {
			covariance.Set(k, l, priorCovariance(a, b)*a.normaliser()*b.normaliser())
		}
	}
	linalg.SubProduct(covariance, jet.projected, jet.projected)
	jet.Factor.MinPivot = roundingLevel
	minJitter(p.Jitter, func(jitter float64) bool { return jet.Factor.Factorize(covariance, jitter) })
	return jet
}

// Draw returns joint draws of the terms as columns, in the units of f and x.
func (jet *Jet) Draw(scratch *linalg.Scratch, rng *seed.Rand, count int) linalg.Matrix {
	draws := colour(scratch, &jet.Factor, WhiteNoise(scratch, rng, len(jet.Mean), count))
	for k, mean := range jet.Mean {
		floats.AddConst(mean, draws.Row(k))
		floats.Scale(jet.Unit[k], draws.Row(k))
	}
	return draws
}

// Loadings returns the covariance of each predicted quantity (a column) with
// each of the independent standard normals ε for which the terms are Mean + Uᵀε.
func (jet *Jet) Loadings(scratch *linalg.Scratch, prediction Prediction) linalg.Matrix {
	cross := scratch.Matrix(len(jet.terms), prediction.projected.Cols)
	if dim := len(jet.at); prediction.hasGradient {
		values, x := scratch.Matrix(cross.Rows, prediction.points.Cols), scratch.Floats(dim)
		jet.priorCross(values, prediction.points)
		for j := range values.Cols {
			for k := range values.Rows {
				cross.Set(k, j*(1+dim), values.At(k, j))
			}
			jet.priorCrossGradient(cross.Columns(j*(1+dim)+1, dim), prediction.points.Column(x, j))
		}
	} else {
		jet.priorCross(cross, prediction.points)
	}
	linalg.SubProduct(cross, jet.projected, prediction.projected)
	jet.Factor.Whiten(cross)
	for k := range cross.Rows {
		floats.Scale(jet.posterior.OutputSD, cross.Row(k))
	}
	return cross
}
