package pes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/internal/gptest"
)

var (
	line = gptest.Process{
		Lengthscale: 0.5, Points: [][]float64{{-0.95}, {-0.52}, {0.11}, {0.47}, {0.93}},
		F: func(x []float64) float64 { return math.Cos(5*x[0]) + 0.3*x[0] },
	}
	plane = gptest.Process{
		Lengthscale: 0.9,
		Points:      [][]float64{{-0.9, -0.9}, {0.9, -0.85}, {-0.85, 0.9}, {0.9, 0.9}, {0.05, -0.7}, {-0.7, 0.05}, {0.75, 0.1}, {0.1, 0.8}, {0.2, 0.1}},
		F:           func(x []float64) float64 { return 1.5*(x[0]*x[0]+x[1]*x[1]) + 0.4*x[0] - 1.5 },
	}
)

// rejectionPES sorts joint draws on a grid by their minimiser, and measures the
// variance within each group: PES by its definition, with no approximate conditions.
func rejectionPES(t *testing.T, p gptest.Process, grid [][]float64, count int) []float64 {
	mean, covariance := p.Posterior(t, grid)
	draws := gptest.Draws(t, mean, covariance, count)
	groups := make([][]int, len(grid))
	for i := range count {
		lowest := floats.MinIdx(draws.RawRowView(i))
		groups[lowest] = append(groups[lowest], i)
	}
	gains := make([]float64, len(grid))
	for _, group := range groups {
		if len(group) < 30 {
			continue
		}
		values := make([]float64, len(group))
		for j := range grid {
			for k, i := range group {
				values[k] = draws.At(i, j)
			}
			gains[j] += float64(len(group)) / float64(count) * math.Log(covariance.At(j, j)/stat.Variance(values, nil)) / 2
		}
	}
	return gains
}

func TestPESFollowsRejectionSampling(t *testing.T) {
	for _, c := range []struct {
		process gptest.Process
		side    int
	}{{line, 80}, {plane, 16}} {
		s := c.process.Surrogate(1)
		s.Sizes.Minimisers = 400
		grid := gptest.Grid(s.Dim(), c.side)
		want := rejectionPES(t, c.process, grid, 60000)
		got := newEntropySearch(s, 0).Values(grid)
		for j, value := range got {
			got[j] = math.Exp(value)
		}
		correlation, share, height := stat.Correlation(got, want, nil), want[floats.MaxIdx(got)]/slices.Max(want), slices.Max(got)/slices.Max(want)
		t.Logf("%d-D: correlation %.3f, true gain at our maximum %.3f of the best, height %.3f", s.Dim(), correlation, share, height)
		// A grid names x* only to within a cell, so it must show less gain. In 2-D the
		// height is 1.43, 1.31 and 1.21 on grids of side 11, 16 and 24.
		if !(correlation > 0.98 && share > 0.95 && height > 1 && height < 1.4) {
			t.Errorf("%d-D: PES does not follow its definition", s.Dim())
		}
	}
}

// The conditions themselves can be sampled exactly: a stencil about x* gives the
// slope and curvature, the slope is conditioned on, and the bounds reject.
func TestConditionsMatchRejectionSampling(t *testing.T) {
	const star, h = -0.6, 2e-3
	probes := [][]float64{{-0.8}, {-0.7}, {-0.3}, {0.3}, {0.7}}
	mean, covariance := line.Posterior(t, append([][]float64{{star - h}, {star}, {star + h}}, probes...))
	slope := mat.NewVecDense(len(mean), nil)
	slope.SetVec(0, -1)
	slope.SetVec(2, 1)
	var withSlope mat.VecDense
	withSlope.MulVec(covariance, slope)
	slopeVariance := mat.Dot(slope, &withSlope)
	floats.AddScaled(mean, -(mean[2]-mean[0])/slopeVariance, withSlope.RawVector().Data)
	var flat mat.SymDense
	flat.SymRankOne(covariance, -1/slopeVariance, &withSlope)
	draws := gptest.Draws(t, mean, &flat, 200000)

	s, scratch := line.Surrogate(1), linalg.NewScratch()
	gains := make([]float64, len(probes))
	newMinimum(scratch, s.Ensemble[0], s.Rand, []float64{star}, s.Best).addGains(gains, s.Ensemble[0].Predict(scratch, scratch.Points(1, probes)))
	for j, gain := range gains {
		var kept []float64
		for i := range 200000 {
			if f := draws.RawRowView(i); f[0]+f[2] > 2*f[1] && f[1] < s.Best && f[3+j] > f[1] {
				kept = append(kept, f[3+j])
			}
		}
		if want := math.Log(covariance.At(3+j, 3+j)/stat.Variance(kept, nil)) / 2; !(math.Abs(gain-want) < 0.02+0.1*want) {
			t.Errorf("at %v the gain is %.3f, want %.3f", probes[j], gain, want)
		}
	}
}

func TestPropagationMatchesRejectionSampling(t *testing.T) {
	bounds := []halfSpace{{[]float64{1, 0, 0}, 0.5}, {[]float64{0.6, 0.8, 0}, -0.3}, {[]float64{-0.6, 0, 0.8}, 0}}
	rng := rand.New(rand.NewPCG(1, 1))
	var kept []float64
	for len(kept) < 3*50000 {
		e := []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
		if !slices.ContainsFunc(bounds, func(b halfSpace) bool { return floats.Dot(b.normal, e) <= b.offset }) {
			kept = append(kept, e...)
		}
	}
	samples := mat.NewDense(len(kept)/3, 3, kept)
	var want mat.SymDense
	stat.CovarianceMatrix(&want, samples, nil)

	mean, covariance := make([]float64, 3), linalg.NewMatrix(3, 3)
	propagate(mean, covariance, bounds)
	for i := range 3 {
		if wantMean := stat.Mean(mat.Col(nil, i, samples), nil); !(math.Abs(mean[i]-wantMean) < 0.02) {
			t.Errorf("mean %d is %v, want %v", i, mean[i], wantMean)
		}
		if row := mat.Row(nil, i, &want); !floats.EqualApprox(covariance.Row(i), row, 0.03) {
			t.Errorf("row %d of the covariance is %v, want %v", i, covariance.Row(i), row)
		}
	}
}

func TestTheGradientMatchesDifferences(t *testing.T) {
	for _, process := range []gptest.Process{line, plane} {
		s := process.Surrogate(2)
		a := newEntropySearch(s, 0)
		for range 20 {
			gptest.CheckGradient(t, a, cube.Uniform(s.Rand, s.Dim()))
		}
	}
}
