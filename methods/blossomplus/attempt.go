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
	// width is the number of workers that it may use, and is 0 while it waits for a test. It has been told so many points of its round.
	width, told int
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
		if points[0].Overdue {
			s.attempts = slices.DeleteFunc(s.attempts, func(other *attempt) bool { return other == a })
			return
		}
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
	if s.noise.search != nil || s.front != nil { // which has taken over meanwhile
		return
	}
	if s.leader == nil || s.ahead(a.Best(), s.leader.Best()) {
		if a.nearby && s.leader.concluded { // whatever leads to the old minimum leads on to this one
			s.leader.join(a)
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

// stepAny gives free workers to the leader, or else to the oldest descent that can use them. It reports whether one did anything.
func (s *search) stepAny(free int) bool {
	for _, a := range slices.Concat([]*attempt{s.leader}, s.attempts) {
		if a == nil || a.width == 0 || a.Pending() >= a.width {
			continue
		}
		places := a.Ask(min(free, a.width-a.Pending()), a.width)
		if len(places) == 0 && a.Ending != "" {
			s.endRound(a)
			return true
		}
		for _, x := range places {
			s.step(a, x)
		}
		if len(places) > 0 {
			return true
		}
	}
	return false
}

func (s *search) step(a *attempt, x []float64) {
	d := a.Descent
	s.evaluate(localPhase, [][]float64{x}, func(points []space.Point) {
		switch p := points[0]; {
		case d != a.Descent: // it has been renewed meanwhile
			s.notice(p)
			return
		case p.Overdue:
			d.Forget(x)
		default:
			d.Tell(p)
		}
		a.told++
		if a.width > 0 && (a.told >= a.width || d.Pending() == 0) {
			s.endRound(a)
		} else if a.concluded && a != s.leader {
			s.notice(points[0])
		}
	})
}

func (s *search) endRound(a *attempt) {
	a.width, a.told, a.replicated = 0, 0, false
	a.steps += a.StepsInRound()
	s.advance(a)
}

// notice takes a point that no descent is waiting for. One will start from it if it is lower than the leader.
func (s *search) notice(p space.Point) {
	if s.leader != nil && s.ahead(p, s.leader.Best()) && !(s.leader.Best().Y-p.Y <= s.level()) {
		s.global.absorb([]space.Point{p}, true)
	}
}

// leaderWidth is all the workers, until the leader has come most of the way down. It then leaves some to the descents that must confirm it.
func (s *search) leaderWidth() int {
	a, width := s.leader, s.task.Batch
	settling := a.Pace() < joinShare*(a.Trail[0].Y-a.Best().Y) && a.Best().Feasible()
	if rest := width - racers*s.racerWidth(); settling && rest >= racers && !s.Local && (s.racing() || !s.enough(s.tally())) {
		width = rest
	}
	return min(width, widestRound)
}

func (s *search) racerWidth() int {
	share := s.task.Batch / racerPart
	if s.leader.concluded {
		share = (s.task.Batch + racers - 1) / racers
	}
	return max(1, min(share, widestRound))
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
		a.width = s.leaderWidth()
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
			b.join(a)
			seenBefore = true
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
	a.concluded, a.width = true, 0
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

// join does nothing if the other stands in its basin already, as one that it once led may.
func (a *attempt) join(other *attempt) {
	for b := other; b != nil; b = b.joined {
		if b == a {
			return
		}
	}
	a.joined = other
}

// racing reports whether a descent other than the leader is under way.
func (s *search) racing() bool {
	return slices.ContainsFunc(s.attempts, func(a *attempt) bool { return !a.concluded && a != s.leader })
}

// finished reports whether it has been taken to its end.
func (a *attempt) finished() bool { return a.concluded && a.Ending != "" }
