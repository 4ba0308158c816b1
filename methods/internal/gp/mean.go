package gp

import (
	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// Ensemble is a set of posteriors, one for each sample of the hyperparameters.
// Their equal mixture is the posterior with the hyperparameters marginalised.
type Ensemble []*Posterior

// Mean returns the mixture's mean at x and writes its gradient, in O(n).
func (e Ensemble) Mean(gradient, x []float64) float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	differences := e.differences(scratch, x)
	clear(gradient)
	mean, share := 0.0, 1/float64(len(e))
	for _, p := range e {
		mean += float64(share * linalg.Dot(p.profileAt(scratch, x, correlationProfile), p.coefficients))
		slope := p.profileAt(scratch, x, slopeProfile)
		floats.Mul(slope, p.coefficients)
		for i, w := range p.inverseLengthscales {
			gradient[i] += float64(share * w * w * linalg.Dot(slope, differences.Row(i)))
		}
	}
	return mean
}

// MeanHessian returns the Hessian of the mixture's mean at x.
func (e Ensemble) MeanHessian(x []float64) linalg.Matrix {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	differences := e.differences(scratch, x)
	hessian, weighted := linalg.NewMatrix(len(x), len(x)), scratch.Floats(differences.Cols)
	share := 1 / float64(len(e))
	for _, p := range e {
		slope := linalg.Dot(p.profileAt(scratch, x, slopeProfile), p.coefficients)
		bend := p.profileAt(scratch, x, bendProfile)
		floats.Mul(bend, p.coefficients)
		for i, wi := range p.inverseLengthscales {
			floats.MulTo(weighted, bend, differences.Row(i))
			for j, wj := range p.inverseLengthscales[:i+1] {
				entry := float64(wj * wj * linalg.Dot(weighted, differences.Row(j)))
				if i == j {
					entry += slope
				}
				hessian.Set(i, j, hessian.At(i, j)+float64(share*wi*wi*entry))
				hessian.Set(j, i, hessian.At(i, j))
			}
		}
	}
	return hessian
}

// differences returns x minus each datum. It is computed once for all the samples.
func (e Ensemble) differences(scratch *linalg.Scratch, x []float64) linalg.Matrix {
	points := e[0].data.points
	differences := scratch.Matrix(points.Rows, points.Cols)
	for i, centre := range x {
		row := differences.Row(i)
		for j, datum := range points.Row(i) {
			row[j] = centre - datum
		}
	}
	return differences
}
