package surrogate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
)

func TestTheWarpUndoesAKnownOneAndKeepsTheScaleAtTheBest(t *testing.T) {
	for name, distort := range map[string]func(float64) float64{
		"walls": func(y float64) float64 { return 1e5 * math.Exp(3*y) },
		"wells": func(y float64) float64 { return 7 - math.Exp(-3*y) },
		"none":  func(y float64) float64 { return y },
	} {
		rng := seed.New(1, 1)
		fitter := Fitter{Settings: Settings{Model: methods.WarpedModel}, Seed: 1, Threads: 1}
		var points [][]float64
		var smooth, values []float64
		var s *Surrogate
		for len(points) < 50 {
			x := cube.Uniform(rng, 2)
			points, smooth = append(points, x), append(smooth, math.Sin(2*x[0])+math.Cos(3*x[1]+x[0])/2)
			values = append(values, distort(smooth[len(smooth)-1]))
			if len(points) >= DesignSize {
				s = fitter.Fit(points, values)
			}
		}
		if correlation := stat.Correlation(s.Values, smooth, nil); correlation < 0.99 {
			t.Errorf("%s: the correlation with the smooth function is %v", name, correlation)
		}
		raw, warped := slices.Sorted(slices.Values(values)), slices.Sorted(slices.Values(s.Values))
		if secant := (raw[1] - raw[0]) / (warped[1] - warped[0]); s.Best != warped[0] || !scalar.EqualWithinRel(s.Scale, secant, 0.2) {
			t.Errorf("%s: the scale is %v, and the slope at the best is about %v", name, s.Scale, secant)
		}
	}
}
