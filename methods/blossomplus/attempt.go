package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// attempt is a descent, and what became of it.
type attempt struct {
	// Descent is nil until its start has been evaluated.
	*descent.Descent
	origin space.Point
	// nearby is set if it began beside the leader's minimum, to look for another close by.
	nearby bool
	// concluded is set once it takes no more steps. It has then ended, or paused, or been cut short.
	concluded, paused bool
	pausedAt          int
	// joined is the leader into whose basin it was heading, or nil.
	joined *attempt
	// tested is its height above the leader at the last test for a hill, and steps counts those since it began or paused.
	tested     float64
	steps      int
	replicated bool
}

// What a run that ends on its budget says of its lowest descent.
const (
	descending = "the lowest descent has not ended"
	checking   = "; other basins were still being tried"
)

func (s *search) descendFrom(m *member, earlier []space.Point) {
	m.unvisited = false
	s.global.starts = append(s.global.starts, m.X)
	s.descend(new(attempt), m.Point, earlier)
}

// descend first evaluates a start whose constraints are not known.
func (s *search) descend(a *attempt, start space.Point, earlier []space.Point) {
	s.attempts = append(s.attempts, a)
	rng := seed.Stream(s.task.Seed, "descent", len(s.attempts))
	begin := func(points []space.Point) {
		a.origin, a.tested = points[0], math.Inf(1)
		if K("borrow", 1) == 0 && s.leader != nil {
			earlier = nil
		}
		if K("borrow", 1) == 2 && s.leader != nil {
			earlier = slices.DeleteFunc(earlier, func(p space.Point) bool { return !s.space.Near(p.X, a.origin.X, KF("bnear", 0.2)) })
		}
		a.Descent = descent.Start(&s.local, rng, a.origin, earlier)
		if s.leader != nil && K("inherit", 0) > 0 {
			a.Inherit(s.leader.Descent)
		}
		s.advance(a)
	}
	if len(start.G) < s.task.Constraints {
		s.evaluate("local", [][]float64{start.X}, begin)
	} else {
		begin([]space.Point{start})
	}
}

// advance decides what a descent does next. The lowest is taken to its end, and any other only until it is plain where it is heading.
func (s *search) advance(a *attempt) {
	if s.noise.search != nil || !slices.Contains(s.attempts, a) { // noise has been found meanwhile
		return
	}
	if s.leader == nil || s.ahead(a.Best(), s.leader.Best()) {
		s.leader, s.releases = a, nil
		s.status = methods.Status{Phase: s.status.Phase, Standing: descending}
	}
	if a == s.leader {
		s.lead(a)
	} else {
		s.race(a)
	}
}

func (s *search) step(a *attempt, width int) {
	a.replicated = false
	s.evaluate("local", a.Ask(min(width, widestRound)), func(points []space.Point) {
		for _, p := range points {
			a.Tell(p)
		}
		a.steps += a.StepsInRound()
		s.advance(a)
	})
}

func (s *search) lead(a *attempt) {
	suspect := a.Struggling() || a.Ending != "" && (a == s.attempts[0] || s.noise.seen)
	switch {
	case suspect && !a.replicated:
		a.replicated = true
		s.testForNoise(a)
	case a.Ending == descent.Stalled && a.Trail[0].Y-a.Best().Y > closeShare*a.Depth(): // a new model may find the way
		s.global.absorb(a.Evaluated(), false)
		a.Descent = descent.Start(&s.local, seed.Stream(s.task.Seed, "restart", s.issued), a.Best(), s.global.points())
		s.advance(a)
	case a.Ending != "":
		s.conclude(a)
		s.status.Standing = cmp.Or(s.obstacle(), s.ending()+checking)
		if a.Best().G != nil && a.Best().Feasible() && !s.knownLevel(a) {
			s.releases = a.Releases()
		}
	case a.steps >= longDescent*s.space.Dim():
		s.conclude(a)
		a.paused, a.pausedAt, a.steps = true, len(s.attempts), 0
	default:
		s.step(a, s.task.Batch)
	}
}

func (s *search) knownLevel(a *attempt) bool {
	return slices.ContainsFunc(s.attempts, func(b *attempt) bool {
		return b != a && b.concluded && b.Ending != "" && b.Best().Feasible() && b.Best().Y-a.Best().Y <= s.level()
	})
}

// level is the height within which minima count as equal.
func (s *search) level() float64 { return max(closeShare*s.leader.Depth(), s.local.Tolerance) }

func (s *search) race(a *attempt) {
	// A violation can fall to 0.
	behind, height := a.Best().Y, math.Inf(1)
	if a.Best().Feasible() {
		behind += float64(closeShare*a.Depth()) - s.leader.Best().Y
		height = a.Best().Y - s.leader.Best().Y
	}
	losing := a.Ending != "" || !(behind < KF("drop", dropFactor)*a.Pace())
	mostOfTheWay := height < KF("join", joinShare)*(a.Trail[0].Y-s.leader.Best().Y)
	if a.nearby {
		mostOfTheWay = mostOfTheWay && s.space.Near(a.Best().X, s.leader.Best().X, spacing)
	}
	switch {
	case mostOfTheWay && height > s.level() && (height < joinShare*a.tested || losing && height < a.tested):
		a.tested = height
		s.testForHill(a, a.Best(), s.pathToLeader(a.Best()))
	case losing:
		s.conclude(a)
	default:
		s.step(a, (s.task.Batch+racers-1)/racers)
	}
}

// pathToLeader halves the distance from a point to the leader's basin a few times.
func (s *search) pathToLeader(from space.Point) (path [][]float64) {
	// A curved valley has no straight path to its minimum, but may have one to a point half way down it.
	bottom := s.leader.Best()
	to := bottom.X
	for _, a := range s.attempts {
		if a != s.leader && a.joined != s.leader {
			continue
		}
		for _, p := range a.Trail {
			if p.Y-bottom.Y < (from.Y-bottom.Y)/2 && linalg.Distance(p.X, from.X) < linalg.Distance(to, from.X) {
				to = p.X
			}
		}
	}
	for last := from.X; len(path) < K("path", pathPoints); last = path[len(path)-1] {
		x := s.space.Snap(cube.Step(last, 0.5, floats.SubTo(make([]float64, len(to)), to, last)))
		if slices.Equal(x, last) || slices.Equal(x, to) { // no legal point lies between
			break
		}
		path = append(path, x)
	}
	return path
}

// testForHill is a hill-valley test (Ursem, "Multinational evolutionary algorithms", 1999).
// The descent has joined the leader if each point of the path is lower than the last.
func (s *search) testForHill(a *attempt, last space.Point, path [][]float64) {
	if len(path) == 0 {
		a.joined = s.leader
		s.conclude(a)
		return
	}
	s.evaluate("path", path[:1], func(points []space.Point) {
		if p := points[0]; s.leader != nil && s.leader.Best().Y <= p.Y && p.Y <= last.Y {
			s.testForHill(a, p, path[1:])
			return
		}
		s.global.absorb(points, true)
		s.advance(a)
	})
}

// conclude gives the global search what a descent has found.
func (s *search) conclude(a *attempt) {
	a.concluded = true
	s.global.rank(s.history)
	s.global.absorb(a.Evaluated(), false)
	s.global.minima = append(s.global.minima, a.Best().X)
	s.log(a)
}
