package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// planFrame has the descent find a first slope. So short a step may change no integer, so their neighbours follow.
func (d *Descent) planFrame() {
	d.agenda = []func(){d.frame, d.rank, d.pollNeighbours}
}

// frame steps from the best point along d orthogonal directions. Wider frames fill its last round.
func (d *Descent) frame() {
	start := d.Best().X
	shortest, alongAxes := d.Model.Frame()
	shortest = math.Ldexp(shortest, -2*d.shortenings)
	var frame [][]float64
	for k := 0; k < len(start) || k%d.width != 0; k++ {
		u := cube.Direction(d.rng, len(start))
		if alongAxes && k < len(start) {
			clear(u)
			u[k] = 1
		}
		frame = frame[:k%len(start)]
		for _, v := range frame {
			linalg.AddScaled(u, -linalg.Dot(u, v), v)
		}
		floats.Scale(1/linalg.Norm(u), u)
		frame = append(frame, u)
		length := shortest * float64(1+k/len(start))
		x := cube.Step(start, length, u)
		if cube.Within(x, start, length/2) { // a bound is in the way
			x = cube.Step(start, -length, u)
		}
		d.enqueue(x)
	}
	d.awaited = len(start)
}

// alone reports whether the best point is the only one with a value, so that a frame of a quarter of the length is worth trying.
func (d *Descent) alone() bool {
	valuedElsewhere := func(p space.Point) bool { return p.F < math.Inf(1) && !slices.Equal(p.X, d.Best().X) }
	return d.Best().F < math.Inf(1) && d.shortenings < sparePatience && !slices.ContainsFunc(d.points, valuedElsewhere)
}

func (d *Descent) pollNeighbours() {
	d.polling = true
	d.poll(d.Space.Neighbours(d.Best().X)...)
}

// unpolled reports whether the best point has discrete values whose neighbours have yet to be tried.
func (d *Descent) unpolled() bool {
	x := d.Best().X
	return d.Space.AnyDiscrete() && (d.polled == nil || !slices.Equal(d.Space.WithDiscreteOf(x, d.polled), x))
}

// pollDiscrete tries the neighbours. At an active constraint, a whole number can change only if other axes change with it.
// So if that gains nothing, it asks the model for the best points at the discrete values within two moves.
func (d *Descent) pollDiscrete() {
	from := d.Best()
	d.polled = from.X
	d.pollNeighbours()
	if from.G == nil || !from.Feasible() {
		return
	}
	moves := d.Space.Neighbours(from.X)
	if len(moves) <= maxMovesToPair {
		for _, first := range slices.Clone(moves) {
			for _, second := range d.Space.Neighbours(first) {
				if !slices.Equal(second, from.X) && !space.Contains(moves, second) {
					moves = append(moves, second)
				}
			}
		}
	}
	d.agenda = slices.Repeat([]func(){func() {
		if d.Best().Y == from.Y {
			d.poll(d.Model.AtOtherValues(moves)...)
		}
		if len(d.queue) == 0 {
			d.agenda = nil
		}
	}}, d.patience())
}

// firstPoll is about the square root of the precision: nearer to a bound, a change in the value may be only rounding.
const firstPoll = 1e-8

// bounded lists the continuous axes on which the best point lies within a distance of a bound.
func (d *Descent) bounded(within float64) (axes []int) {
	for i, x := range d.Best().X {
		if math.Abs(x) >= 1-within && !d.Space.Discrete(i) {
			axes = append(axes, i)
		}
	}
	return axes
}

// end first looks just inside each bound on which the best point lies, since a smooth model cannot see a steep edge.
// If it is lower there, it goes on by decades, and the descent continues with a model that is stretched to suit.
func (d *Descent) end(ending Ending) {
	bounded, level := d.bounded(0), d.Best().Y-max(d.Resolution(), d.tolerance())
	var look func()
	look = func() {
		best, factors := d.Best(), slices.Repeat([]float64{1}, d.dim())
		for _, i := range bounded {
			x, distance := slices.Clone(best.X), 1-math.Abs(best.X[i])
			x[i] = math.Copysign(max(0, 1-max(firstPoll, 10*distance)), x[i])
			d.poll(x)
			if distance > 0 {
				factors[i] = frameLength / 2 / distance
			}
		}
		switch {
		case len(d.queue) > 0:
			d.agenda = []func(){look}
		case best.Y < level:
			d.Model.Stretch(factors)
		default:
			d.Ending = ending
		}
	}
	look()
}

// Releases are starts near the best point, each of which has left one of the bounds or constraints at which that lies.
func (d *Descent) Releases() (starts [][]float64) {
	best, directions := d.Best().X, d.Model.Inwards()
	for _, i := range d.bounded(beside) {
		inwards := make([]float64, len(best))
		inwards[i] = -best[i]
		directions = append(directions, inwards)
	}
	for _, u := range directions {
		starts = append(starts, d.Space.Snap(cube.Step(best, frameLength/linalg.Norm(u), u)))
	}
	return starts
}
