package blossomplus

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/gptest"
)

func TestExpectedMatchesPlainDrawsOnADenseGrid(t *testing.T) {
	for _, c := range []struct{ dim, side, count int }{{1, 201, 50000}, {2, 27, 5000}} {
		process := gptest.TwoBasins(c.dim)
		mean, covariance := process.Posterior(t, gptest.Grid(c.dim, c.side))
		draws, best := gptest.Draws(t, mean, covariance, c.count), process.Surrogate(0).Best
		got, want := 0.0, 0.0
		for i := range c.count {
			want += max(best-slices.Min(draws.RawRowView(i)), 0) / float64(c.count)
		}
		for seed := range uint64(8) {
			s := process.Surrogate(seed)
			got += expectedRegret(s, s.MinimumSupport(s.Sizes.RegretSupport/2, s.Basins[0].X)) / 8
		}
		t.Logf("%d-D: %.5f, and %.5f on the grid", c.dim, got, want)
		if !scalar.EqualWithinRel(got, want, 0.2) {
			t.Fail()
		}
	}
}

// Plain draws would never show an improvement this rare.
func TestExpectedKeepsItsAccuracyFarInTheTail(t *testing.T) {
	process := gptest.Process{Lengthscale: 0.01, Points: [][]float64{{-1}}, F: func([]float64) float64 { return 0 }}
	p, one := process.Surrogate(1).Ensemble[0], normal.Improvement(-7, 1)
	for name, c := range map[string]struct {
		points [][]float64
		want   float64
	}{
		"three independent points": {[][]float64{{0}, {0.5}, {1}}, 3 * one},
		"one point three times":    {[][]float64{{0}, {0}, {0}}, one},
	} {
		if got := expectedUnder(p, seed.New(1, 1), c.points, -7); !scalar.EqualWithinRel(got, c.want, 1e-3) {
			t.Errorf("%s: %g, want %g", name, got, c.want)
		}
	}
}
