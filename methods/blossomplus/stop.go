package blossomplus

import (
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// ruleState is what the ways to stop remember.
type ruleState struct {
	// met is set once the descents have been enough to stop a run, though this one may go on.
	met bool
	// onTarget is set if the global GP has just expected less regret than the target.
	onTarget bool
	// record is the last value that was a gain, and idle counts the steps since.
	record float64
	idle   int
	// jumps counts those since a front ceased to grow.
	jumps int
}

// tally counts the descents from across the box that have concluded, or are taken to.
type tally struct {
	descents, reachedLeader int
	// These count only what is low enough to suggest that a basin may be lower than the leader's.
	lowDescents, lowBasins int
}

// missChance bounds the chance that n descents would find only w low basins, if there were w + 1 that drew equal shares of them.
// Each of those is missed with a chance of (w/(w + 1))ⁿ. Starts that seek out new basins make it less.
func (t tally) missChance() float64 {
	w := float64(t.lowBasins)
	chance := w + 1
	for range t.lowDescents {
		chance *= w / (w + 1)
	}
	return chance
}

// tally takes each descent that is under way to join the leader.
func (s *search) tally() (t tally) {
	ceiling, low := s.global.lowCeiling(s.leader.Best()), map[*attempt]bool{s.leader: true}
	for _, a := range s.attempts {
		basin := s.leader
		if a.concluded && a.basin().concluded {
			basin = a.basin()
		}
		isLow := basin.Best().Feasible() && basin.Best().Y <= ceiling
		if isLow {
			low[basin] = true
		}
		if a.nearby { // it was no sample of the box
			continue
		}
		t.descents++
		if isLow {
			t.lowDescents++
		}
		if basin == s.leader {
			t.reachedLeader++
		}
	}
	t.lowBasins = len(low)
	return t
}

// enough asks for more where the residuals have a pattern, which a better fit might explain.
func (s *search) enough(t tally) bool {
	limit := maxMissChance
	if s.patterned() {
		limit *= maxMissChance
	}
	return t.missChance() <= limit && t.descents >= s.Starts
}

// awaitsVerdict reports whether the descents under way may settle the matter, so that no other should start.
func (s *search) awaitsVerdict() bool {
	return !s.rule.met && (s.racing() || !s.leader.concluded) && s.enough(s.tally())
}

// stops brings the status up to date. A result that comes late can undo a stop.
func (s *search) stops() bool {
	s.status.Stop, s.status.Detail = methods.Running, s.reasonToStop()
	if s.status.Detail != "" {
		s.status.Stop = methods.Converged
	}
	return s.status.Stop == methods.Converged
}

// reasonToStop is the only way by which a run converges. It is empty if the run goes on.
func (s *search) reasonToStop() string {
	switch {
	case s.front != nil:
		return s.frontReason()
	case s.noise.steps > minRandom*s.space.Dim() && s.ownRule() && s.noise.regret < max(s.Target, s.Tolerance):
		return "the problem is noisy, and no point is likely to be much lower than the recommended one"
	case s.noise.search != nil || s.leader == nil: // under noise, more evaluations always help
		return ""
	case s.Patience > 0 && s.rule.idle >= s.Patience*s.space.Dim() && s.obstacle() == "":
		return "nothing has been gained for a while"
	case !s.leader.finished() || s.fit.measuring || s.fitDue():
		return ""
	case s.Local && s.obstacle() == "":
		return s.ending() + "; no other basin was looked for"
	case s.Target == 0 && s.racing() || len(s.releases) > 0 || s.global.lowerThan(s.leader.Best(), s.local.Tolerance) != nil:
		return ""
	}
	t := s.tally()
	s.rule.met = s.rule.met || s.enough(t)
	switch {
	case !s.ownRule():
	case s.Target > 0 && s.rule.onTarget && t.descents >= s.Starts:
		return s.ending() + "; the global GP expects less regret than the target"
	case s.Target == 0 && s.enough(t) && s.obstacle() == "":
		return fmt.Sprintf("%s; %d of %d descents were heading that way or as low, and none went lower; "+
			"a narrow basin could hide between its %d random points", s.ending(), t.reachedLeader, t.descents, len(s.global.random))
	}
	return ""
}

func (v Options) ownRule() bool { return !v.NoStop && v.Patience == 0 }

func (s *search) ending() string {
	if s.status.Noise.SD > 0 || s.status.ConstraintNoise != nil {
		return "the problem is noisy, and the descent reached the noise floor"
	}
	return string(s.leader.Ending)
}

// countIdle takes each value in turn.
func (s *search) countIdle(y float64) {
	s.rule.idle++
	if s.Patience > 0 && (s.leader == nil || y < s.rule.record-max(s.leader.Resolution(), s.Tolerance)) {
		s.rule.record, s.rule.idle = y, 0
	}
}

// consult compares the regret that the global GP expects with a target. Equal values say nothing of how far the objective varies.
func (s *search) consult(model *surrogate.Surrogate, promising []float64) {
	if s.Target == 0 || s.leader.Ending == "" || slices.Max(model.Values) == model.Best {
		return
	}
	// Data and support points cover less of a box with more axes.
	half := float64(s.space.Dim()) / 2
	regret := s.global.regret(model, promising) * max(1, half*half)
	s.rule.onTarget = regret <= max(s.Target, s.Tolerance)
	if credible(regret, s.global.points()) {
		s.status.ExpectedRegret = regret
	}
}

// credible rejects a regret that only shows a model which does not fit: one that is more than the height to the
// lower quartile of the sample, or that would take below zero an objective which has never been there.
func credible(regret float64, sample []space.Point) bool {
	slices.SortStableFunc(sample, space.ByValue)
	best := sample[0].Y
	return regret <= sample[len(sample)/4].Y-best && (best < 0 || regret <= best)
}
