package bfgs

import (
	"math"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

const (
	sufficientDecrease = 1e-4 // Armijo's constant, as Nocedal and Wright set it
	backtracks         = 12   // a heuristic
	// nearlyLinear is the share of the linear gain above which a step was too short.
	// On a parabola the minimum is then over five times as far.
	nearlyLinear = 0.9
)

// lineSearch looks for a lower point along the direction, bent to stay in the cube.
func lineSearch(f Function, from Result, gradient, direction []float64, minGain float64) (Result, bool) {
	slope := linalg.Dot(gradient, direction)
	if !finite(slope) {
		return from, false
	}
	try := func(t float64) Result {
		x := cube.Step(from.X, t, direction)
		return Result{X: x, Value: f.Value(x)}
	}
	// Gains under the rounding of the value cannot be seen.
	minGain = max(minGain, 0x1p-52*math.Abs(from.Value))
	straight := distanceToBound(from.X, direction)
	t := min(1, 2/linalg.MaxNorm(direction)) // no further than the cube is wide
	for attempt := 0; attempt < backtracks && -t*slope > minGain; attempt++ {
		to := try(t)
		gain := from.Value - to.Value
		if finite(gain) && gain >= -sufficientDecrease*min(t, straight)*slope {
			for attempt == 0 && t < straight && from.Value-to.Value > -nearlyLinear*t*slope {
				t *= 4
				further := try(t)
				if !(finite(further.Value) && further.Value < to.Value) {
					break
				}
				to = further
			}
			return to, true
		}
		shorter := t / 4
		if finite(gain) { // the minimum of the parabola through what is known
			shorter = max(t/10, min(t/2, slope*t*t/(2*(gain+float64(slope*t)))))
		}
		if shorter < straight && straight < t {
			shorter = straight // land on the bound, instead of creeping up to it
		}
		t = shorter
	}
	// A bound that is very near bends every step tried. On it, the next direction can hold that axis.
	if straight <= t {
		if to := try(straight); finite(to.Value) && to.Value <= from.Value {
			return to, true
		}
	}
	return from, false
}

// distanceToBound is the multiple of direction that first reaches a face, and a
// little more, so that rounding cannot stop short of it.
func distanceToBound(x, direction []float64) float64 {
	t := math.Inf(1)
	for i, d := range direction {
		if d != 0 {
			t = min(t, (1+1e-15-float64(x[i]*math.Copysign(1, d)))/math.Abs(d))
		}
	}
	return t
}
