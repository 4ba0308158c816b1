package blossom

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/gptest"
)

func TestTheEstimateMatchesJointDrawsOnADenseGrid(t *testing.T) {
	for _, c := range []struct{ dim, side, count int }{{1, 151, 200000}, {2, 25, 10000}} {
		dim, count, process := c.dim, c.count, gptest.TwoBasins(c.dim)
		ball := convexBall{centre: process.Surrogate(0).Basins[0].X, radius: 0.1}
		grid := gptest.Grid(dim, c.side)
		for _, offset := range gptest.Grid(dim, 9) { // finer about the minimum
			grid = append(grid, cube.Step(ball.centre, 0.06, offset))
		}
		mean, covariance := process.Posterior(t, grid)
		draws := gptest.Draws(t, mean, covariance, count)
		want, local := 0.0, make([]float64, count)
		for i := range count {
			inside, outside := math.Inf(1), math.Inf(1)
			for j, y := range draws.RawRowView(i) {
				if ball.contains(grid[j]) {
					inside = min(inside, y)
				} else {
					outside = min(outside, y)
				}
			}
			want, local[i] = want+max(inside-outside, 0)/float64(count), inside
		}
		var got, localMeans []float64
		for seed := range uint64(8) {
			estimate := globalRegret(process.Surrogate(seed), ball)
			got, localMeans = append(got, estimate.global-estimate.tail), append(localMeans, estimate.localMean)
		}
		t.Logf("%d-D: %.5f ± %.5f, and %.5f on the grid", dim, stat.Mean(got, nil), stat.StdDev(got, nil), want)
		if !(math.Abs(stat.Mean(got, nil)/want-1) < 0.15 && math.Abs(stat.Mean(localMeans, nil)-stat.Mean(local, nil)) < 2e-3) {
			t.Errorf("%d-D: estimates %v and local means %v, want %v and %v", dim, got, localMeans, want, stat.Mean(local, nil))
		}
	}
}

func TestTheTailMatchesItsClosedForm(t *testing.T) {
	const sd, n = 0.7, 10000
	for _, lowest := range []float64{-0.5, 0, 0.4, 2} {
		// With y_i = 0 known, the term is E[-y; y < min(lowest, 0)] for the tail's normal.
		tail := distuv.Normal{Mu: lowest - sd*distuv.UnitNormal.Quantile(1.0/n), Sigma: sd}
		top := min(lowest, 0)
		want := sd*sd*tail.Prob(top) - tail.Mu*tail.CDF(top)
		if got := (regretEstimate{localSD: 1e-9}).tailTerm(lowest, sd); !(math.Abs(got/want-1) < 1e-5) {
			t.Errorf("lowest draw %v: the tail is %v, want %v", lowest, got, want)
		}
	}
}

func TestReductionFindsTheBestPointOutsideTheBall(t *testing.T) {
	for _, radius := range []float64{0.05, 0.3, 1} {
		s := gptest.TwoBasins(2).Surrogate(1)
		ball, level := convexBall{centre: s.Basins[0].X, radius: radius}, s.Basins[0].Mean
		x := reduceRegret(s, ball, level)
		improvement := acquisition.LogEI(s, level)
		want := slices.Max(improvement.Values(slices.DeleteFunc(gptest.Grid(2, 101), ball.contains)))
		if got := improvement.Values([][]float64{x})[0]; ball.contains(x) || !(got > want-0.01) {
			t.Errorf("radius %v: log EI %v at %v, but a grid finds %v", radius, got, x, want)
		}
	}
}
