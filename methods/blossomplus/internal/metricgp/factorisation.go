package metricgp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// factorisation is K at one metric and noise.
type factorisation struct {
	z             linalg.Matrix
	squared       []float64 // |z|²
	factor        linalg.Cholesky
	whites        [][]float64
	misfit        float64 // Σ yᵀα
	logLikelihood float64
}

func (m *Model) factorise(f *factorisation, z linalg.Matrix, noise float64) bool {
	covariance := m.prepare(f, z, noise)
	return f.factor.FactorizeRows(z.Cols, noise, func(block linalg.Matrix, first int) {
		covariance(block, first, first)
		for i := 0; i < block.Rows && m.variances != nil; i++ {
			block.Row(i)[i] += float64(noise * (m.variances[first+i] - 1))
		}
	})
}

// prepare gives f its points, and returns a function that fills a block of K without noise, from its first row and column.
func (m *Model) prepare(f *factorisation, z linalg.Matrix, noise float64) func(block linalg.Matrix, row, column int) {
	f.z, f.squared = z, squaredLengths(z)
	features, weighted := linalg.NewMatrix(2, z.Cols), linalg.NewMatrix(2, z.Cols)
	floats.AddConst(1, features.Row(0))
	copy(features.Row(1), f.squared)
	floats.AddConst(-1, weighted.Row(0))
	floats.ScaleTo(weighted.Row(1), -m.bowl, f.squared)
	var slanted linalg.Matrix
	if m.plane > 0 {
		slanted = linalg.NewMatrix(z.Rows, z.Cols)
		floats.ScaleTo(slanted.Data, -m.plane, z.Data)
	}
	f.factor.MinPivot = noise / 2 // in exact arithmetic no pivot is under the noise
	if m.variances != nil {
		f.factor.MinPivot *= slices.Min(m.variances)
	}
	return func(block linalg.Matrix, row, column int) {
		linalg.Radial(block, z.Columns(row, block.Rows), z.Columns(column, block.Cols), m.ones, matern)
		linalg.SubProduct(block, weighted.Columns(row, block.Rows), features.Columns(column, block.Cols))
		if m.plane > 0 {
			linalg.SubProduct(block, slanted.Columns(row, block.Rows), z.Columns(column, block.Cols))
		}
	}
}

// score computes the profile log likelihood, up to a constant. Several outputs share one σ², so the metric suits the one that is hardest
// to model. With a σ² each, a linear objective would gain without bound from a metric that is useless for the constraints.
func (f *factorisation) score(ys [][]float64) {
	f.whites, f.misfit = f.whites[:0], 0
	for _, y := range ys {
		white := f.whiten(y)
		f.whites, f.misfit = append(f.whites, white), f.misfit+linalg.Dot(white, white)
	}
	f.logLikelihood = -(float64(float64(f.z.Cols)*elementary.Log(f.misfit)) + f.factor.LogDet()) / 2
}

// whiten takes the mean for each of the last values that y lacks, which leaves the means as they are.
func (f *factorisation) whiten(y []float64) []float64 {
	white := make([]float64, f.z.Cols)
	copy(white, y)
	f.factor.Whiten(linalg.ColumnOf(white))
	clear(white[len(y):])
	return white
}

// coefficients returns α.
func (f *factorisation) coefficients(white []float64) []float64 {
	alpha := slices.Clone(white)
	f.factor.BackSubstitute(alpha)
	return alpha
}

// outputVariance is the objective's σ².
func (f *factorisation) outputVariance() float64 { return meanSquare(f.whites[0]) }

func meanSquare(x []float64) float64 { return linalg.Dot(x, x) / float64(len(x)) }
