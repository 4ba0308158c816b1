package blossomplus

import (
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
	goal, level := s.leader.Best().Y, max(closeShare*s.leader.Depth(), s.local.Tolerance)
	mostOfTheWay := float64(joinShare * (d.Trail[0].Y - goal))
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
	for range pathPoints {
		x := slices.Clone(from.X)
		for i := range x {
			x[i] = (x[i] + to.X[i]) / 2
		}
		if x = s.space.Snap(x); slices.Equal(x, from.X) || slices.Equal(x, to.X) { // no legal point lies between
			break
		}
		p := space.Point{X: x, Y: s.evaluate(x, "path")}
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
	for _, side := range []float64{stride, -stride} {
		last := bottom
		for k := range walkPoints {
			p := space.Point{X: s.space.Snap(cube.Step(bottom.X, side*float64(k+1), direction))}
			if slices.Equal(p.X, last.X) {
				continue
			}
			if p.Y = s.evaluate(p.X, "path"); p.Y < last.Y-s.local.Tolerance {
				s.global.absorb([]space.Point{p}, true)
				return true
			}
			last = p
		}
	}
	return false
}
