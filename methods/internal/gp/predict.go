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
	hasGradient bool          // made by PredictWithGradients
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

// PredictWithGradients is Predict with 1 + d entries for each point: the value, and then its derivative along
// each axis. They all share one pass over the factor, so a few points cost little more than one.
func (p *Posterior) PredictWithGradients(scratch *linalg.Scratch, points [][]float64) Prediction {
	width := 1 + len(points[0])
	cross := scratch.Matrix(len(p.white), width*len(points))
	for j, x := range points {
		value := p.profileAt(scratch, x, correlationProfile)
		slope := p.profileAt(scratch, x, slopeProfile)
		cross.SetColumn(j*width, value)
		for axis, w := range p.inverseLengthscales {
			column := cross.Data[j*width+1+axis:]
			for i, datum := range p.data.points.Row(axis) {
				column[i*cross.Stride] = slope[i] * w * w * (x[axis] - datum)
			}
		}
	}
	out := Prediction{
		Mean: p.project(scratch, cross), Variance: scratch.Zeros(cross.Cols),
		points: scratch.Points(width-1, points), projected: cross, hasGradient: true,
	}
	for first := 0; first < cross.Cols; first += width {
		variance := out.Variance[first : first+width]
		linalg.SubProduct(linalg.RowOf(variance), cross.Columns(first, 1), cross.Columns(first, width))
		variance[0]++
		floats.Scale(2, variance[1:])
	}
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
