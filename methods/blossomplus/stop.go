package blossomplus

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// stoppingRule gathers the evidence that the lowest minimum is the global one. It chooses no point.
// Each way to stop returns its reason, or nothing.
type stoppingRule struct {
	Options
	dim         int
	constrained bool
	// These count the descents from far away since the leader's basin was found, by where they went.
	joined, elsewhere int
	// missed counts the leaders that were replaced from far away.
	missed int
	// rugged is set if there is a hill near the leader's minimum.
	rugged bool
	// record is the last value that was a gain, and idle counts the steps since.
	record float64
	idle   int
}

func (r *stoppingRule) ownRule() bool { return !r.NoStop && r.Patience == 0 }

func (r *stoppingRule) count(v verdict, fromAfar bool) {
	switch {
	case v == lower: // the new basin has its own case to make
		r.joined, r.elsewhere, r.rugged = 0, 0, false
		if fromAfar {
			r.missed++
		}
	case v == joined && fromAfar:
		r.joined++
	case fromAfar:
		r.elsewhere++
	}
}

// wantsWalk reports whether a descent that went elsewhere still calls for a test of ruggedness.
func (r *stoppingRule) wantsWalk() bool { return !r.rugged && r.elsewhere < walks }

// byDescents is a vote on whether any descent is likely to go lower. It needs no model, and says nothing of regret, so it cannot
// meet a target. It has no force on a rugged objective, where a lower minimum may lie just beside the leader's.
func (r *stoppingRule) byDescents() string {
	votes := float64(r.joined) + float64(elsewhereVote*float64(r.elsewhere))
	if r.constrained {
		votes -= constrainedVotes
	}
	if !r.ownRule() || r.Target > 0 || r.rugged || votes < float64(leastVotes+min(r.missed, leastVotes-1)) {
		return ""
	}
	return fmt.Sprintf("of %d more descents from far apart, %d led there too and none lower", r.joined+r.elsewhere, r.joined)
}

// consults reports whether the model's estimate is worth computing. Equal values say nothing of how far the objective varies,
// and a model of values with constraints folded in overlooks the minima in the corners that they make.
func (r *stoppingRule) consults(model *surrogate.Surrogate, explored int) bool {
	return r.ownRule() && !r.constrained && explored >= leastExplored*r.dim && slices.Max(model.Values) > model.Best
}

// cautious allows for data and support points that cover less of a box with more axes.
func (r *stoppingRule) cautious(regret float64) float64 {
	if r.Without == margin {
		return regret
	}
	return regret * max(1, float64(r.dim*r.dim)/4)
}

func (r *stoppingRule) byModel(regret float64, model *surrogate.Surrogate) string {
	if regret > max(cmp.Or(r.Target, negligibleShare*model.Spread*model.Scale), r.Tolerance) {
		return ""
	}
	return "no other basin is expected to be much lower"
}

// outOfPatience takes each value in turn.
func (r *stoppingRule) outOfPatience(y, tolerance float64) bool {
	if r.idle++; y < r.record-tolerance {
		r.record, r.idle = y, 0
	}
	return r.idle/r.dim >= r.Patience
}

// credible rejects a regret that only shows a model which does not fit: one that is more than the height to the
// lower quartile of the sample, or that would take below zero an objective which has never been there.
func credible(regret float64, sample []space.Point) bool {
	slices.SortStableFunc(sample, space.ByValue)
	best := sample[0].Y
	return regret <= sample[len(sample)/4].Y-best && (best < 0 || regret <= best)
}
