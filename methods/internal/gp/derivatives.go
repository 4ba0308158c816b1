package gp

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// With t the scaled difference from a point to the jet, the kernel's derivatives
// along the scaled axes are
//
//	∂ᵢk   = slope·tᵢ
//	∂ᵢⱼk  = bend·tᵢtⱼ + slope·δᵢⱼ
//	∂ᵢⱼₗk = bend·(δᵢⱼtₗ + δᵢₗtⱼ + δⱼₗtᵢ - tᵢtⱼtₗ/s)

// priorCross writes the prior correlation of each term (a row) with f at each point.
func (jet *Jet) priorCross(dst, points linalg.Matrix) {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	inverseLengthscales, at := jet.posterior.inverseLengthscales, linalg.ColumnOf(jet.at)
	slope, bend := scratch.Floats(points.Cols), scratch.Floats(points.Cols)
	linalg.Radial(linalg.RowOf(slope), at, points, inverseLengthscales, slopeProfile)
	linalg.Radial(linalg.RowOf(bend), at, points, inverseLengthscales, bendProfile)
	differences := scratch.Matrix(points.Rows, points.Cols)
	for i, w := range inverseLengthscales {
		row, centre := differences.Row(i), jet.at[i]
		for m, x := range points.Row(i) {
			row[m] = w * (centre - x)
		}
	}

	for k, term := range jet.terms {
		row, scale := dst.Row(k), term.normaliser()
		ti, tj := differences.Row(term.i)[:len(row)], differences.Row(term.j)[:len(row)]
		slope, bend := slope[:len(row)], bend[:len(row)]
		switch {
		case term.order == 0:
			jet.posterior.correlate(linalg.RowOf(row), at, points)
		case term.order == 1:
			for m := range row {
				row[m] = scale * slope[m] * ti[m]
			}
		case term.i == term.j:
			for m := range row {
				row[m] = float64(bend[m]*ti[m]*ti[m]) + slope[m]
			}
		default:
			for m := range row {
				row[m] = scale * bend[m] * ti[m] * tj[m]
			}
		}
	}
}

// priorCrossGradient writes the derivatives of priorCross at x, a column for each axis.
func (jet *Jet) priorCrossGradient(dst linalg.Matrix, x []float64) {
	inverseLengthscales := jet.posterior.inverseLengthscales
	t, squared := make([]float64, 0, 32), 0.0
	for i, w := range inverseLengthscales {
		t = append(t, w*(jet.at[i]-x[i]))
		squared += float64(t[i] * t[i])
	}
	s := max(math.Sqrt(squared), 1e-100) // tᵢtⱼtₗ/s tends to 0 with s
	bend := elementary.Exp(-s) / 3
	slope := -(1 + s) * bend

	for k, term := range jet.terms {
		row, i, j := dst.Row(k), term.i, term.j
		// Every derivative is a multiple of tₗ, plus extras on the term's own axes.
		var multiple, extraI, extraJ float64
		switch term.order {
		case 0:
			multiple = slope
		case 1:
			multiple, extraI = bend*t[i], slope
		default:
			multiple, extraI, extraJ = -bend*t[i]*t[j]/s, bend*t[j], bend*t[i]
			if i == j {
				multiple += bend
			}
		}
		scale := -term.normaliser() // moving x moves t the other way
		for l, w := range inverseLengthscales {
			row[l] = scale * w * multiple * t[l]
		}
		row[i] += float64(scale * inverseLengthscales[i] * extraI)
		row[j] += float64(scale * inverseLengthscales[j] * extraJ)
	}
}
