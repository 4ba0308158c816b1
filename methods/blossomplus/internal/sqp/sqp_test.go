package sqp

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// The conditions of Karush, Kuhn and Tucker are sufficient for a convex problem.
func TestAProjectionMeetsTheConditionsOfOptimality(t *testing.T) {
	rng := seed.New(1, 1)
	for trial := range 500 {
		dim := 1 + trial%6
		var spaces []halfSpace
		for range rng.IntN(20) { // all hold at the origin, many of them only just, and some twice
			spaces = append(spaces, halfSpace{cube.Direction(rng, dim), max(0, rng.Float64()-0.3)})
			spaces = append(spaces, spaces[:rng.IntN(2)]...)
		}
		y := floats.ScaleTo(make([]float64, dim), 3, cube.Direction(rng, dim))
		nearest, multipliers, ok := project(y, spaces)
		if !ok {
			t.Fatalf("trial %d failed", trial)
		}
		for j, s := range spaces {
			floats.AddScaled(y, -multipliers[j], s.normal)
			if excess := floats.Dot(s.normal, nearest) - s.limit; excess > 1e-9 || multipliers[j] < 0 || multipliers[j]*excess < -1e-9 {
				t.Errorf("trial %d: an excess of %g, with the multiplier %g", trial, excess, multipliers[j])
			}
		}
		if !floats.EqualApprox(y, nearest, 1e-8) {
			t.Errorf("trial %d: the multipliers lead to %v, not %v", trial, y, nearest)
		}
	}
	if _, _, ok := project([]float64{0, 0}, []halfSpace{{[]float64{1, 1}, -1}, {[]float64{-2, -2}, 1}}); ok {
		t.Error("it found a point between planes that face away from each other")
	}
}

func TestItReachesACurvedLimitAndABound(t *testing.T) {
	f := bfgs.Smooth(func(gradient, x []float64) float64 {
		copy(gradient, []float64{3, 4, -1})
		return floats.Dot(gradient, x)
	})
	disc := func(x []float64) []Constraint {
		return []Constraint{{x[0]*x[0] + x[1]*x[1] - 0.25, []float64{2 * x[0], 2 * x[1], 0}}}
	}
	identity := linalg.Matrix{Rows: 3, Cols: 3, Stride: 3, Data: []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}}
	end := Minimize(f, disc, []float64{0.4, -0.1, 0}, bfgs.Settings{Hessian: identity, Tolerance: 1e-14, Iterations: 40})
	if !floats.EqualApprox(end.X, []float64{-0.3, -0.4, 1}, 1e-6) || end.X[2] != 1 || math.Abs(end.Multipliers[0]-5) > 1e-4 {
		t.Errorf("%+v", end)
	}
}
