package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
)

// evaluateFrame steps from the start along d random orthogonal directions, which gives a first slope.
func (d *Descent) evaluateFrame() {
	start := d.Best().X
	var frame [][]float64
	for range start {
		u := cube.Direction(d.setting.Rand, len(start))
		for _, v := range frame {
			linalg.AddScaled(u, -linalg.Dot(u, v), v)
		}
		floats.Scale(1/linalg.Norm(u), u)
		frame = append(frame, u)
		x := cube.Step(start, frameLength, u)
		if cube.Within(x, start, frameLength/2) { // a bound is in the way
			x = cube.Step(start, -frameLength, u)
		}
		d.evaluate(x)
	}
	d.pollNeighbours() // so short a step may have changed no integer
	d.polled = nil
}

// pollNeighbours tries the discrete values next to the best point's, once for each set of them, and reports whether it did.
func (d *Descent) pollNeighbours() bool {
	s, best := d.setting.Space, d.Best()
	if !s.AnyDiscrete() || d.polled != nil && slices.Equal(s.WithDiscreteOf(best.X, d.polled), best.X) {
		return false
	}
	d.polled = best.X
	for _, x := range s.Neighbours(best.X) {
		if d.evaluate(x) < best.Y {
			break
		}
	}
	return true
}

// firstPoll is about the square root of the precision: nearer to a bound, a change in the value may be only rounding.
const firstPoll = 1e-8

// leaveBounds looks just inside each bound on which the best point lies, since a smooth model cannot see
// a steep edge. If it is lower there, it goes on by decades, and stretches that axis of the metric to suit.
func (d *Descent) leaveBounds() bool {
	level, stretched := d.Best().Y-max(d.Resolution(), d.setting.Tolerance), false
	for i, bound := range d.Best().X {
		if math.Abs(bound) < 1 || d.setting.Space.Discrete(i) {
			continue
		}
		for distance := firstPoll; distance < 1; distance *= 10 {
			x, before := slices.Clone(d.Best().X), d.Best().Y
			if x[i] = bound * (1 - distance); !(d.evaluate(x) < before) {
				break
			}
		}
		if distance := 1 - math.Abs(d.Best().X[i]); distance > 0 {
			if !stretched {
				d.model, stretched = metricgp.New(d.dim(), d.setting.Model), true
			}
			d.model.Metric.Set(i, i, frameLength/2/distance)
		}
	}
	return d.Best().Y < level
}
