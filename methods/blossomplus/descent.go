package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
)

// Heuristics of a descent, tuned on BBOB. Shares are of the basin's depth.
const (
	frameLength = 0.2 // of the first d steps
	// toleranceShare is the least gain that counts.
	toleranceShare = 2e-11
	// A descent that is behind is dropped when dropFactor times its recent and expected gains would not bring it level.
	dropFactor = 5
	// closeShare keeps it going all the same while it is nearly level.
	closeShare = 1e-4
	// restartShare is the gain after which a stalled descent is worth starting afresh.
	restartShare = 1e-4
	// pollShare is the gain under which the next whole numbers are tried, before the bottom is polished.
	pollShare = 1e-2
)

// ending says why a descent ended. That of the lowest is the reason given for the run's stop.
type ending string

const (
	atMinimum    ending = "the descent reached a local minimum"
	atNoiseFloor ending = "the objective is noisy, and the descent reached the noise floor"
	onLevel      ending = "the descent reached a level floor, where the objective is flat or rounded"
	stalled      ending = "the descent found no way down from a point where the objective may not be smooth"
	dropped      ending = "the descent could not reach the lowest basin's level"
)

const localPhase = "local"

// descent is a local search on a GP of the points nearest to its best.
type descent struct {
	*search
	model  *metricgp.Model
	points [][]float64
	values []float64
	best   evaluation
	trail  [][]float64 // the earlier best points
	steps  int
	// polled is the last point whose neighbours on the lattice were tried.
	polled []float64
}

// descend finds the bottom of the start's basin, unless it cannot be the lowest.
// It learns from the given evaluations too, and adds its own to the sample.
func (s *search) descend(start evaluation, earlier []evaluation) {
	d := &descent{search: s, best: start, model: s.newModel()}
	d.add(start)
	near := 0
	for _, e := range earlier {
		if e.y >= start.y && !slices.Equal(e.x, start.x) { // a lower point would draw it out of its basin
			if d.add(e); cube.Within(e.x, start.x, 0.3*s.diagonal()) {
				near++
			}
		}
	}
	borrowed := len(d.points)
	if near < s.run.Dim {
		d.evaluateFrame()
	}
	end := d.toBottom()
	for end != dropped && d.leads() && d.leaveBounds() {
		end = d.toBottom()
	}

	own := []evaluation{start}
	for i := borrowed; i < len(d.points); i++ {
		own = append(own, evaluation{d.points[i], d.values[i]})
	}
	s.sample.absorb(own, false)
	s.bottoms = append(s.bottoms, d.best.x)
	if end != dropped && d.leads() {
		s.lowest, s.ending = d.best, end
		if s.noise.sd > 0 && !slices.Equal(s.noise.at, d.best.x) {
			s.measureNoise(d.best.x)
		}
		if end == stalled && start.y-d.best.y > restartShare*d.depth() {
			s.descend(d.best, s.sample.evaluations())
		}
	}
}

func (s *search) newModel() *metricgp.Model {
	return metricgp.New(s.run.Dim, metricgp.Settings{FixedMetric: s.Without == metric, NoBowl: s.Without == quadratic})
}

// toBottom takes steps until the model expects no more of them, or they keep failing. The counts are heuristics.
func (d *descent) toBottom() ending {
	dim := d.run.Dim
	window := max(2, dim-1) // of the recent gain
	var levels []float64
	for failures, smallGains, ties := 0, 0, 0; !math.IsInf(d.best.y, 1); failures++ {
		if failures == dim+4 && d.leads() && d.noise.sd == 0 {
			d.testForNoise()
		}
		before, tolerance := d.best.y, d.tolerance()
		levels = append(levels, before)
		next, gain := d.propose(failures)
		if gain < pollShare*d.depth() && d.leads() && d.pollLattice() {
			failures, smallGains, ties = -1, 0, 0
			continue
		}
		if smallGains++; gain > tolerance {
			smallGains = 0
		}
		behind := before - d.lowest.y
		losing := len(levels) > window && behind+float64(closeShare*d.depth()) > dropFactor*(levels[len(levels)-1-window]-before+gain)
		switch {
		case behind > 0 && (losing || d.settled(d.best.x) || behind < 3*d.noise.sd):
			return dropped
		case next == nil || ties > dim:
			return d.levelEnding()
		case d.noise.sd > 0 && (smallGains >= 2 || failures >= 2*dim+6):
			return atNoiseFloor
		case smallGains >= 2:
			return atMinimum
		case failures >= 4*dim+10:
			return stalled
		}
		switch y := d.evaluate(next); {
		case before-y > tolerance:
			failures, ties = -1, 0
		case y == before:
			ties++
		}
	}
	return dropped
}

// levelEnding tells a plateau from a minimum that was only met again, as one in a corner is.
// Within sameSpot, even a smooth minimum is level to rounding.
func (d *descent) levelEnding() ending {
	const sameSpot = 1e-6
	for i, x := range d.points {
		if d.values[i] == d.best.y && !cube.Within(x, d.best.x, sameSpot) {
			return onLevel
		}
	}
	return atMinimum
}

// evaluateFrame steps from the start along d random orthogonal directions, which gives a first slope.
func (d *descent) evaluateFrame() {
	start := d.best.x
	var frame [][]float64
	for range start {
		u := cube.Direction(d.rng, len(start))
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
	d.pollLattice() // so short a step may have changed no integer
	d.trail, d.polled = nil, nil
}

// pollLattice tries the whole numbers next to the best point's, once for each set of them, and reports whether it did.
func (d *descent) pollLattice() bool {
	if d.lattice == nil || d.polled != nil && slices.Equal(d.lattice.withIntegersOf(d.best.x, d.polled), d.best.x) {
		return false
	}
	level := d.best.y
	d.polled = d.best.x
	for _, x := range d.lattice.neighbours(d.polled) {
		if d.evaluate(x) < level {
			break
		}
	}
	return true
}

// firstPoll is the distance from a bound at which leaveBounds looks. It is a heuristic.
const firstPoll = 1e-8

// leaveBounds looks just inside each bound on which the best point lies, since a smooth model cannot see
// a steep edge. If it is lower there, it goes on by decades, and stretches that axis of the metric to suit.
func (d *descent) leaveBounds() (left bool) {
	stretched := false
	for i, bound := range d.best.x {
		if math.Abs(bound) < 1 || d.lattice.holds(i) {
			continue
		}
		for distance := firstPoll; distance < 1; distance *= 10 {
			x, before := slices.Clone(d.best.x), d.best.y
			x[i] = bound * (1 - distance)
			if !(d.evaluate(x) < before-max(roundingError(before), 3*d.noise.sd)) {
				break
			}
			left = true
		}
		if distance := 1 - math.Abs(d.best.x[i]); distance > 0 {
			if !stretched {
				d.model, stretched = d.newModel(), true
			}
			d.model.Metric.Set(i, i, 0.1/distance)
		}
	}
	return left
}

func (d *descent) evaluate(x []float64) float64 {
	x = d.lattice.snap(x)
	y := d.run.Evaluate(x, localPhase)
	if d.lattice == nil || !slices.ContainsFunc(d.points, func(p []float64) bool { return slices.Equal(p, x) }) { // on a lattice, points recur
		d.add(evaluation{x, y})
	}
	return y
}

func (d *descent) add(e evaluation) {
	d.points, d.values = append(d.points, e.x), append(d.values, e.y)
	if e.y < d.best.y {
		d.trail, d.best = append(d.trail, d.best.x), e
	}
}

// leads reports whether no other descent has gone lower.
func (d *descent) leads() bool { return d.best.y <= d.lowest.y }

// tolerance is the least gain that is worth a step.
func (d *descent) tolerance() float64 {
	return max(roundingError(d.best.y), toleranceShare*d.depth(), d.noise.sd/2)
}

// depth is the scale of the basin's values: the least rise at a heuristic 0.1 or more from the best point.
func (d *descent) depth() float64 {
	least, greatest := math.Inf(1), 0.0
	for i, x := range d.points {
		if rise := d.values[i] - d.best.y; rise < math.Inf(1) {
			if greatest = max(greatest, rise); !cube.Within(x, d.best.x, 0.1) {
				least = min(least, rise)
			}
		}
	}
	return min(least, greatest)
}

// roundingError allows 16 ulps for the arithmetic of an objective.
func roundingError(y float64) float64 { return 0x1p-48 * math.Abs(y) }
