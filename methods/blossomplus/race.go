package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// race follows a descent that is behind the leader, until it has joined a known basin, or is too slow to draw level.
func (s *search) race(a *attempt) {
	goal := s.leader.Best().Y
	behind, height := a.Best().Y, math.Inf(1) // a violation can fall to 0
	if a.Best().Feasible() {
		height = a.Best().Y - goal
		behind = height + float64(closeShare*a.Depth())
	}
	losing := a.Ending != "" || !(behind < dropFactor*a.Pace())
	basin, to := s.nearestBasin(a)
	// One that began beside the leader looks for a minimum behind a very low hill, which no test would see.
	returned := a.nearby && s.space.Near(a.Best().X, s.leader.Best().X, spacing)
	nearlyDown := !a.nearby && basin == s.leader && s.level() < height && height < joinShare*min(a.tested, a.Trail[0].Y-goal)
	switch {
	case returned, losing && (a.nearby || height <= s.level()):
		a.join(s.leader)
		s.conclude(a)
	case nearlyDown, losing && height < a.tested:
		a.tested = height
		s.testForHill(a, basin, a.Best(), to, pathPoints)
	case losing:
		s.conclude(a)
	default:
		a.width = s.racerWidth()
	}
}

// nearestBasin returns the nearest point of an earlier descent that is at least half way down to the bottom of its basin, and that basin.
// A curved valley has no straight path to its minimum, but may have one to such a point.
func (s *search) nearestBasin(racer *attempt) (basin *attempt, to space.Point) {
	from := racer.Best()
	basin, to = s.leader, s.leader.Best()
	for _, a := range s.attempts {
		if !a.concluded || a.basin() == racer {
			continue
		}
		bottom := a.basin().Best().Y
		for _, p := range a.Trail {
			if p.Y <= max(bottom, (from.Y+bottom)/2) && linalg.Distance(p.X, from.X) < linalg.Distance(to.X, from.X) {
				basin, to = a.basin(), p
			}
		}
	}
	return basin, to
}

// testForHill is a hill-valley test (Ursem, "Multinational evolutionary algorithms", 1999).
// It halves the distance to a basin a few times. If it never goes uphill, the descent has joined that basin.
func (s *search) testForHill(a, basin *attempt, from, to space.Point, halvings int) {
	x := s.space.Snap(cube.Step(from.X, 0.5, floats.SubTo(make([]float64, len(to.X)), to.X, from.X)))
	if halvings == 0 || slices.Equal(x, from.X) || slices.Equal(x, to.X) { // or no legal point lies between
		a.join(basin)
		s.conclude(a)
		return
	}
	s.evaluate(pathPhase, [][]float64{x}, func(points []space.Point) {
		if p := points[0]; s.leader.Best().Y <= p.Y && p.Y <= max(from.Y, to.Y) {
			s.testForHill(a, basin, p, to, halvings-1)
			return
		}
		s.global.absorb(points, points[0].Y < s.leader.Best().Y)
		s.advance(a)
	})
}
