package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// evaluateFrame steps from the start along d random orthogonal directions, which gives a first slope. Wider frames fill its last round.
func (d *Descent) evaluateFrame() {
	start := d.Best().X
	var frame, points [][]float64
	for len(points) < len(start) || len(points)%d.setting.Batch != 0 {
		u := cube.Direction(d.setting.Rand, len(start))
		frame = frame[:len(points)%len(start)]
		for _, v := range frame {
			linalg.AddScaled(u, -linalg.Dot(u, v), v)
		}
		floats.Scale(1/linalg.Norm(u), u)
		frame = append(frame, u)
		length := frameLength * float64(1+len(points)/len(start))
		x := cube.Step(start, length, u)
		if cube.Within(x, start, length/2) { // a bound is in the way
			x = cube.Step(start, -length, u)
		}
		points = append(points, x)
	}
	d.evaluate(points...)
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
	for round := range slices.Chunk(s.Neighbours(best.X), d.setting.Batch) {
		if d.evaluate(round...) < best.Y {
			break
		}
	}
	return true
}

// pollAlongLimits follows a poll from a point, if that gained nothing. At a limit, a whole number can change only if other axes change with it. So this asks the
// model for the best point at each of the discrete values within two moves, and tries those that may gain most.
func (d *Descent) pollAlongLimits(from space.Point) {
	if from.G == nil || !from.Feasible() {
		return
	}
	s := d.setting.Space
	moves := s.Neighbours(from.X)
	if len(moves) <= mostMovesToPair {
		for _, first := range slices.Clone(moves) {
			for _, second := range s.Neighbours(first) {
				if !slices.Equal(second, from.X) && !slices.ContainsFunc(moves, func(x []float64) bool { return slices.Equal(x, second) }) {
					moves = append(moves, second)
				}
			}
		}
	}
	for tries := 0; tries < d.patience() && slices.Equal(d.Best().X, from.X); tries++ {
		region, ok := d.fit()
		if !ok || region.limits == nil {
			return
		}
		all, _ := space.Split(d.points)
		region.radius = math.Sqrt(slices.Max(d.model.SquaredDistances(from.X, all)))
		var hopes []space.Point
		for _, region.held = range moves {
			x, gain := region.lowestMean()
			if hope := gain + float64(widestMargin*region.doubt(x)); hope > max(d.Resolution(), d.tolerance()) {
				hopes = append(hopes, space.Point{X: region.backOff(x), Y: -hope})
			}
		}
		if hopes == nil {
			return
		}
		slices.SortStableFunc(hopes, space.ByValue)
		round, _ := space.Split(hopes[:min(len(hopes), d.setting.Batch)])
		d.evaluate(round...)
	}
}

// firstPoll is about the square root of the precision: nearer to a bound, a change in the value may be only rounding.
const firstPoll = 1e-8

// leaveBounds looks just inside each bound on which the best point lies, since a smooth model cannot see
// a steep edge. If it is lower there, it goes on by decades, and stretches that axis of the metric to suit.
func (d *Descent) leaveBounds() bool {
	level, stretched := d.Best().Y-max(d.Resolution(), d.tolerance()), false
	var bounded []int
	var inside [][]float64
	for i, bound := range d.Best().X {
		if math.Abs(bound) == 1 && !d.setting.Space.Discrete(i) {
			bounded, inside = append(bounded, i), append(inside, slices.Clone(d.Best().X))
			inside[len(inside)-1][i] = bound * (1 - firstPoll)
		}
	}
	if d.setting.Batch > 1 && d.evaluate(inside...) >= level { // one round then shows that no edge is steep
		return false
	}
	for _, i := range bounded {
		bound := math.Copysign(1, d.Best().X[i])
		for distance := max(firstPoll, 10*(1-math.Abs(d.Best().X[i]))); distance < 1; distance *= 10 {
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
