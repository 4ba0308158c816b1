// Package plus is the algorithm of methods/blossomplus, with a switch for each of
// its parts, so that a study can measure what the part adds.
package plus

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/asktell"
	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/finish"
	"github.com/blossombench/blossombench/internal/regret"
	"github.com/blossombench/blossombench/methods"
)

// Options are those of blossomplus.Options, and the part to leave out, if any.
type Options struct {
	Target  float64
	Model   methods.Model
	Without Part
}

// Part is one of the ideas that the method is made of.
type Part string

// The parts.
const (
	Design    Part = "design"    // more random points in more dimensions
	Thinning  Part = "thinning"  // hyperparameters learnt from points that lie apart
	Margin    Part = "margin"    // a wider posterior, and more caution in more dimensions
	Rivals    Part = "rivals"    // descents into the other basins
	Quadratic Part = "quadratic" // the local search on a quadratic model, in place of BFGS
)

const (
	defaultRelativeTarget = 1e-2
	// widening multiplies the posterior's standard deviation. A run stops just when its
	// model is most sure, so an exact posterior would promise too much. It was tuned on GP draws.
	widening = 1.3
)

// New returns the method.
func New(options Options) methods.Method {
	return asktell.Method{Check: options.check, Search: options.search}
}

func (o Options) settings() bayes.Settings {
	settings := bayes.Settings{Model: cmp.Or(o.Model, methods.WarpedModel), Thin: o.Without != Thinning}
	if o.Without != Margin {
		settings.Widening = widening
	}
	return settings
}

func (o Options) check(task methods.Task) error {
	return cmp.Or(o.settings().Validate(task), bayes.CheckThreshold("target", o.Target))
}

func (o Options) search(run *asktell.Run) string {
	policy := bayes.Policy{Name: fmt.Sprint("blossom-plus ", o.Without), Propose: o.propose, RecommendsBest: true}
	if o.Without != Design {
		policy.Design = min(run.Dim*run.Dim+6, run.Budget/4)
	}
	local := finish.Quadratic
	if o.Without == Quadratic {
		local = finish.BFGS
	}
	// When the budget is about to end, the local search goes first, and hands back what it leaves.
	reserve := min(4*(run.Dim+1), run.Budget/5)
	advice := bayes.Search(run, o.settings(), policy, func(a bayes.Advice) bool { return o.reachedTarget(a) || run.Left() <= reserve })
	if !o.reachedTarget(advice) {
		local(run, advice.Lowest, advice.Scale)
		advice = bayes.Search(run, o.settings(), policy, o.reachedTarget)
	}
	return local(run, advice.Lowest, advice.Scale)
}

func (o Options) reachedTarget(advice bayes.Advice) bool {
	estimate, estimated := advice.Figures[regret.Figure]
	return estimated && estimate <= cmp.Or(o.Target, defaultRelativeTarget*advice.Spread*advice.Scale)
}

// propose works on whichever is greater: the regret that the model expects, or that of the rivals.
func (o Options) propose(m *bayes.Model) bayes.Proposal {
	next, _ := m.Maximize(m.Improvement(m.Best), m.Candidates())
	proposal := bayes.Proposal{Next: next, Phase: "ei", Figures: map[string]float64{}}
	if slices.Max(m.Values) == m.Best { // equal values say nothing of how far the objective varies
		return proposal
	}
	caution := 1.0
	if o.Without != Margin { // data and support points cover less of a box with more axes; the power is a heuristic
		caution = math.Pow(max(1, float64(m.Dim())/2), 2)
	}
	estimate := caution * regret.Expected(m, next)
	if o.Without != Rivals {
		rivals, step := regret.Rivals(m, caution)
		if rivals > estimate {
			proposal.Next, proposal.Phase = step, "rival"
		}
		estimate += rivals
	}
	proposal.Figures[regret.Figure] = estimate * m.Scale
	return proposal
}
