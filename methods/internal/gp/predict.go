package gp

import (
	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// Prediction is the posterior of f at some points. Rounding can leave a
// variance slightly below zero.
type Prediction struct {
	Mean, Variance []float64

	points      linalg.Matrix
	projected   linalg.Matrix // U⁻ᵀ times the correlation with the data
	hasGradient bool          // made by PredictWithGradient
}

// Predict returns the mean and variance at each point (equations 2.25 and 2.26).
func (p *Posterior) Predict(scratch *linalg.Scratch, points linalg.Matrix) Prediction {
	cross := scratch.Matrix(len(p.white), points.Cols)
	p.correlate(cross, p.data.points, points)
	out := Prediction{Mean: p.project(scratch, cross), Variance: scratch.Zeros(points.Cols), points: points, projected: cross}
	linalg.SubColumnDots(out.Variance, cross, cross)
	floats.AddConst(1, out.Variance)
	floats.Scale(p.OutputSD*p.OutputSD, out.Variance)
	return out
}

// PredictWithGradient is Predict for one point: entry 0 of the mean and of the variance
// is the value at x, and entry 1+i is its derivative along axis i. The
// derivatives share the vector registers with the value, and cost little more.
func (p *Posterior) PredictWithGradient(scratch *linalg.Scratch, x []float64) Prediction {
	value, slope := p.profileAt(scratch, x, correlationProfile), p.profileAt(scratch, x, slopeProfile)
	cross := scratch.Matrix(len(value), 1+len(x))
	cross.SetColumn(0, value)
	for axis, w := range p.inverseLengthscales {
		for i, datum := range p.data.points.Row(axis) {
			cross.Set(i, 1+axis, slope[i]*w*w*(x[axis]-datum))
		}
	}
	out := Prediction{
		Mean: p.project(scratch, cross), Variance: scratch.Zeros(cross.Cols),
		points: linalg.ColumnOf(x), projected: cross, hasGradient: true,
	}
	linalg.SubProduct(linalg.RowOf(out.Variance), cross.Columns(0, 1), cross)
	out.Variance[0]++
	floats.Scale(2, out.Variance[1:])
	floats.Scale(p.OutputSD*p.OutputSD, out.Variance)
	return out
}

// project whitens the correlations of some quantities with the data, and returns their means.
func (p *Posterior) project(scratch *linalg.Scratch, cross linalg.Matrix) []float64 {
	p.factor.Whiten(cross)
	mean := scratch.Zeros(cross.Cols)
	linalg.SubProduct(linalg.RowOf(mean), linalg.ColumnOf(p.white), cross)
	floats.Scale(-1, mean)
	return mean
}

// profileAt evaluates a profile between x and each datum.
func (p *Posterior) profileAt(scratch *linalg.Scratch, x []float64, profile linalg.Profile) []float64 {
	row := scratch.Floats(len(p.white))
	linalg.Radial(linalg.RowOf(row), linalg.ColumnOf(x), p.data.points, p.inverseLengthscales, profile)
	return row
}
