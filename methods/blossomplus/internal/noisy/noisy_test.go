package noisy

import (
	"math"
	"testing"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// advised follows the advice for some rounds, from random points and a poor start. Each output has noise of its own size.
func advised(f func(x []float64) []float64, sds []float64, rounds, batch int, rng *seed.Rand) Advice {
	evaluate := func(x []float64) space.Point {
		values := f(x)
		for k, sd := range sds {
			values[k] += sd * rng.NormFloat64()
		}
		return space.NewPoint(x, methods.Observe(values[0], values[1:]...))
	}
	history := []space.Point{evaluate([]float64{0, 0})}
	for range 12 {
		history = append(history, evaluate(cube.Uniform(rng, 2)))
	}
	square := space.New(asktell.CubeOf(methods.Task{Lower: []float64{-1, -1}, Upper: []float64{1, 1}}))
	n := New(square, rng, history, history[0], sds)
	for range rounds {
		for _, x := range n.Advise(batch).Next {
			n.Add(evaluate(x))
		}
	}
	return n.Advise(batch)
}

func TestItLocatesABottomThatTheNoiseHidesAndMeasuresThatNoise(t *testing.T) {
	const sd = 0.2
	bottom := []float64{0.4, -0.3}
	bowl := func(x []float64) []float64 { return []float64{3 * math.Pow(linalg.Distance(x, bottom), 2)} }
	for _, batch := range []int{1, 5} {
		a := advised(bowl, []float64{sd}, 120/batch, batch, seed.New(1, 1))
		truth := bowl(a.Best)[0]
		if truth > sd/10 || math.Abs(a.Noise.SD-sd) > sd/4 || math.Abs(a.Noise.Value-truth) > 3*a.Noise.Error || len(a.Next) != batch {
			t.Errorf("batch %d: %g, with %+v", batch, truth, a)
		}
	}
}

func TestItsAnswerKeepsANoisyConstraintAndGivesUpLittleForThat(t *testing.T) {
	const sd, runs = 0.05, 10
	inDisc := func(x []float64) []float64 { return []float64{x[0] + x[1], linalg.Dot(x, x) - 0.5} } // the least is -1
	held, covered := 0, 0
	for s := range uint64(runs) {
		a := advised(inDisc, []float64{0, sd}, 100, 1, seed.New(s, 2))
		truth, g := inDisc(a.Best), a.Constraints[0]
		if truth[1] <= 0 {
			held++
		}
		if math.Abs(g.Value-truth[1]) <= 2*g.Error {
			covered++
		}
		if a.Unsafe || truth[0] > -0.95 || math.Abs(g.SD-sd) > sd/3 {
			t.Errorf("seed %d: %v, with %+v", s, truth, g)
		}
	}
	if held < runs-1 || covered < runs-2 {
		t.Errorf("it holds in %d runs of %d, and is within its error in %d", held, runs, covered)
	}
}

func TestAConstraintThatNeverHoldsIsSaidToBeUnsafe(t *testing.T) {
	nowhere := func(x []float64) []float64 { return []float64{x[0], linalg.Dot(x, x) + 0.02} }
	if a := advised(nowhere, []float64{0, 0.05}, 60, 1, seed.New(1, 3)); !a.Unsafe {
		t.Errorf("%+v", a)
	}
}
