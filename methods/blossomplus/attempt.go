package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// attempt is a descent, and what became of it.
type attempt struct {
	// Descent is nil until its start has been evaluated.
	*descent.Descent
	// nearby is set if it began beside the leader's minimum, to look for another close by.
	nearby bool
	// concluded is set while it takes no steps. It has then ended, or paused, or been cut short.
	concluded bool
	// joined is the attempt that had found its basin already, or nil.
	joined *attempt
	// tested is its height above the leader at the last test for a hill.
	tested float64
	// steps counts those since it began or paused, and replicated is set if the last was followed by a test for noise.
	steps      int
	replicated bool
}

// What a run that ends on its budget says of its lowest descent.
const (
	descending = "the lowest descent has not ended"
	checking   = "; other basins were still being tried"
)

// descend first evaluates a start whose constraints or residuals are not known.
func (s *search) descend(a *attempt, start space.Point, earlier []space.Point) {
	s.attempts = append(s.attempts, a)
	rng := seed.Stream(s.task.Seed, "descent", len(s.attempts))
	begin := func(points []space.Point) {
		a.Descent, a.tested = descent.Start(&s.local, rng, points[0], earlier), math.Inf(1)
		s.advance(a)
	}
	if len(start.G) < s.task.Constraints || s.task.Residuals != 0 && start.R == nil && start.F < math.Inf(1) {
		s.evaluate(localPhase, [][]float64{start.X}, begin)
	} else {
		begin([]space.Point{start})
	}
}

// advance decides what a descent does next. The lowest is taken to its end, and any other only until it is plain where it is heading.
func (s *search) advance(a *attempt) {
	if s.noise.search != nil { // which has taken over meanwhile
		return
	}
	if s.leader == nil || s.ahead(a.Best(), s.leader.Best()) {
		if a.nearby && s.leader.concluded { // whatever leads to the old minimum leads on to this one
			s.leader.joined = a
		}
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
	s.evaluate(localPhase, a.Ask(min(width, widestRound)), func(points []space.Point) {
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
		s.renew(a, a.Best(), s.global.points())
	case a.Ending != "":
		s.finish(a)
	case a.steps >= longDescent*s.space.Dim() && !s.Local:
		a.steps, s.turnOwed = 0, true
		s.conclude(a)
	default:
		s.step(a, s.task.Batch)
	}
}

// renew gives an attempt a new descent.
func (s *search) renew(a *attempt, start space.Point, earlier []space.Point) {
	a.Descent = descent.Start(&s.local, seed.Stream(s.task.Seed, "restart", s.issued), start, earlier)
	s.advance(a)
}

// finish takes the leader's minimum. Under constraints, others may lie close by, where another set of them is active.
func (s *search) finish(a *attempt) {
	s.status.Standing = cmp.Or(s.obstacle(), s.ending()+checking)
	seenBefore := false
	for _, b := range s.attempts {
		if b.concluded && b.Best().Y-a.Best().Y <= s.level() {
			b.joined, seenBefore = a, true
		}
	}
	if a.Best().G != nil && a.Best().Feasible() && !seenBefore {
		s.releases = a.Releases()
	}
	s.conclude(a)
}

// level is the height within which minima count as equal.
func (s *search) level() float64 { return max(closeShare*s.leader.Depth(), s.local.Tolerance) }

// conclude gives the global search what a descent has found.
func (s *search) conclude(a *attempt) {
	a.concluded = true
	s.global.rank(s.history)
	s.global.absorb(a.Evaluated(), false)
	s.global.minima = append(s.global.minima, a.Best().X)
}

// basin is the attempt that stands for all that went the same way.
func (a *attempt) basin() *attempt {
	for a.joined != nil {
		a = a.joined
	}
	return a
}

func (s *search) underWay() bool {
	return slices.ContainsFunc(s.attempts, func(a *attempt) bool { return !a.concluded })
}

// finished reports whether it has been taken to its end.
func (a *attempt) finished() bool { return a.concluded && a.Ending != "" }
