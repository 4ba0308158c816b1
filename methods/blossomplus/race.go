package blossomplus

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// verdict is where a descent was heading, compared with the leader.
type verdict int

const (
	lower     verdict = iota // it passed the leader
	joined                   // it came most of the way down, into the leader's basin or to its level
	elsewhere                // it slowed before that, or behind a hill
)

// race follows a descent only as far as it takes to tell where it is heading.
func (s *search) race(d *descent.Descent) verdict {
	for !d.Best().Feasible() && d.Ending == "" && d.Best().Y < dropFactor*d.Pace() {
		d.Step()
	}
	if !d.Best().Feasible() || !s.leader.Best().Feasible() {
		if s.ahead(d.Best(), s.leader.Best()) {
			return lower
		}
		return elsewhere
	}
	goal, level := s.leader.Best().Y, max(closeShare*s.leader.Depth(), s.local.Tolerance)
	mostOfTheWay := float64(joinShare * (d.Trail[0].Y - goal))
	for range 2 * (s.local.StepsInRound() - 1) { // in rounds, going further costs little time, and a false vote is as dear as ever
		mostOfTheWay *= joinShare
	}
	for check := mostOfTheWay; ; d.Step() {
		behind := d.Best().Y - goal
		losing := d.Ending != "" || behind+float64(closeShare*d.Depth()) > dropFactor*d.Pace()
		switch {
		case behind < -level:
			return lower
		case behind <= level && (losing || behind < -s.local.Tolerance):
			return joined
		case behind > level && (behind < check || losing):
			if behind < mostOfTheWay && s.leadsDownhill(d.Best()) {
				return joined
			} else if losing {
				return elsewhere
			}
			check = joinShare * behind
		}
	}
}

// leadsDownhill is a hill-valley test (Ursem, "Multinational evolutionary algorithms", 1999). It halves the distance from
// a point to the leader's basin a few times, and reports whether each value was lower than the last.
func (s *search) leadsDownhill(from space.Point) bool {
	// A curved valley has no straight path to its minimum, but may have one to a point half way down it.
	bottom := s.leader.Best()
	to := bottom
	for _, p := range s.basin {
		if p.Y-bottom.Y < (from.Y-bottom.Y)/2 && linalg.Distance(p.X, from.X) < linalg.Distance(to.X, from.X) {
			to = p
		}
	}
	var path [][]float64
	for last := from.X; len(path) < pathPoints; last = path[len(path)-1] {
		x := slices.Clone(last)
		for i := range x {
			x[i] = (x[i] + to.X[i]) / 2
		}
		if x = s.space.Snap(x); slices.Equal(x, last) || slices.Equal(x, to.X) { // no legal point lies between
			break
		}
		path = append(path, x)
	}
	for p := range s.along(path) {
		if p.Y > from.Y || p.Y < bottom.Y || math.IsInf(p.Y, 1) {
			s.global.absorb([]space.Point{p}, true)
			return false
		}
		if from = p; p.Y < to.Y {
			break
		}
	}
	return true
}

// rugged walks out from the leader's minimum along a line through a point, both ways, and reports whether it went over a hill.
func (s *search) rugged(through []float64) bool {
	bottom := s.leader.Best()
	direction := floats.SubTo(make([]float64, len(through)), through, bottom.X)
	stride := apart / 2 * math.Sqrt(float64(len(through))) / walkPoints / linalg.Norm(direction)
	var walk [][]float64
	var outward []bool // whether a point follows another on its side
	for _, side := range []float64{stride, -stride} {
		for k, last := 0, bottom.X; k < walkPoints; k++ {
			if x := s.space.Snap(cube.Step(bottom.X, side*float64(k+1), direction)); !slices.Equal(x, last) {
				walk, outward, last = append(walk, x), append(outward, !slices.Equal(last, bottom.X)), x
			}
		}
	}
	last := bottom
	for p := range s.along(walk) {
		if !outward[0] {
			last = bottom
		}
		if outward = outward[1:]; p.Y < last.Y-s.local.Tolerance {
			s.global.absorb([]space.Point{p}, true)
			return true
		}
		if p.Feasible() { // a straight line leaves a curved region, and comes back
			last = p
		}
	}
	return false
}

// along evaluates a path a round at a time, as far as its caller reads. A point that is lower than the leader is never lost.
func (s *search) along(path [][]float64) iter.Seq[space.Point] {
	return func(yield func(space.Point) bool) {
		for round := range slices.Chunk(path, s.run.Batch) {
			points := s.evaluate("path", round...)
			for i, p := range points {
				if !yield(p) {
					s.global.absorb(slices.DeleteFunc(points[i+1:], func(p space.Point) bool { return !s.ahead(p, s.leader.Best()) }), true)
					return
				}
			}
		}
	}
}
