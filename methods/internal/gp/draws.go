package gp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// Joint is the joint posterior of f at a set of points.
type Joint struct {
	Mean []float64

	outputSD, jitter float64
	factor           linalg.Cholesky
}

// jointJitter is the first jitter tried for a joint posterior. Support sets are
// dense enough that less nearly always fails, and each failure costs time.
const jointJitter = 1e-14

// Joint factorises the posterior covariance of the points (equation 2.24).
func (p *Posterior) Joint(scratch *linalg.Scratch, points linalg.Matrix) *Joint {
	prediction := p.Predict(scratch, points)
	joint := &Joint{Mean: prediction.Mean, outputSD: p.OutputSD, factor: scratch.Cholesky(points.Cols)}
	joint.factor.MinPivot = roundingLevel
	fill := func(block linalg.Matrix, first int) {
		p.correlate(block, points.Columns(first, block.Rows), points.Columns(first, block.Cols))
		linalg.SubProduct(block, prediction.projected.Columns(first, block.Rows), prediction.projected.Columns(first, block.Cols))
	}
	joint.jitter = max(p.Jitter, minJitter(jointJitter,
		func(jitter float64) bool { return joint.factor.FactorizeRows(points.Cols, jitter, fill) }))
	return joint
}

// Resolution is the least variance that the draws can tell from zero.
func (j *Joint) Resolution() float64 { return j.jitter * j.outputSD * j.outputSD }

// SD is the standard deviation of the draws at point i.
func (j *Joint) SD(i int) float64 {
	variance := 0.0
	for k := range i + 1 {
		variance += float64(j.factor.U.At(k, i) * j.factor.U.At(k, i))
	}
	return j.outputSD * math.Sqrt(variance)
}

// ConditionDraw turns a draw into one that is conditioned on its value at point i (Matheron's rule).
func (j *Joint) ConditionDraw(scratch *linalg.Scratch, draw []float64, i int, value float64) {
	covariance := scratch.Zeros(len(draw))
	for k := range i + 1 {
		linalg.AddScaled(covariance[k:], j.factor.U.At(k, i), j.factor.U.Row(k)[k:])
	}
	linalg.AddScaled(draw, (value-draw[i])/covariance[i], covariance)
}

// Deviations turns white noise, a column for each draw, into draws of f minus
// its mean. The negative of a deviation is an equally valid draw.
func (j *Joint) Deviations(scratch *linalg.Scratch, noise linalg.Matrix) linalg.Matrix {
	draws := colour(scratch, &j.factor, noise)
	for i := range draws.Rows {
		floats.Scale(j.outputSD, draws.Row(i))
	}
	return draws
}

// WhiteNoise returns a matrix of independent standard normals.
func WhiteNoise(scratch *linalg.Scratch, rng *seed.Rand, rows, cols int) linalg.Matrix {
	noise := scratch.Matrix(rows, cols)
	for i := range rows {
		row := noise.Row(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
	}
	return noise
}

func colour(scratch *linalg.Scratch, factor *linalg.Cholesky, noise linalg.Matrix) linalg.Matrix {
	draws := scratch.Matrix(factor.U.Rows, noise.Cols)
	draws.Zero()
	factor.SubColoured(draws, noise)
	return draws
}
