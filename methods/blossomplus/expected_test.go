package blossomplus

import (
	"math"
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
			got += expectedRegret(s, new(search).support(s, s.Basins[0].X)) / 8
		}
		if t.Logf("%d-D: %.5f, and %.5f on the grid", c.dim, got, want); !scalar.EqualWithinRel(got, want, 0.2) {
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

func TestARivalIsPursuedUntilItsBottomIsKnown(t *testing.T) {
	process := gptest.TwoBasins(1) // the other basin is at 0.62
	find := func(caution float64) []rival {
		return findRivals(process.Surrogate(1), caution, func(int) bool { return true })
	}
	before := find(1)[0]
	if math.Abs(before.next[0]-0.62) > 0.15 || !(before.regret > 1e-3) {
		t.Fatalf("%+v", before)
	}
	if cautious := find(4)[0].regret; !(cautious > 4*before.regret && cautious < 16*before.regret) {
		t.Errorf("four times the caution turns %g into %g", before.regret, cautious)
	}
	if found := findRivals(process.Surrogate(1), 1, func(int) bool { return false }); found != nil {
		t.Errorf("a basin that a descent has entered is a rival: %+v", found)
	}
	for range 6 {
		process.Points = append(process.Points, find(1)[0].next)
	}
	if after := find(1)[0].regret; !(after < before.regret/100) {
		t.Errorf("the regret went from %g to %g", before.regret, after)
	}
	process.F = func(x []float64) float64 { return x[0] * x[0] }
	if found := find(1); found != nil {
		t.Errorf("a bowl has a rival: %+v", found)
	}
}
