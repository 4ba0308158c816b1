// Package blossomplus is BLOSSOM rebuilt so that its stop can be trusted: expected
// improvement under a learnt warp, descents into rival basins, a direct estimate of
// the regret, and a local search that reuses evaluations.
//
// docs/blossom-plus.md says what each part adds, and where the method fails.
package blossomplus

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/hooks"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Options configure BLOSSOM-plus. The zero value works.
type Options struct {
	// Target is the expected regret, in the objective's units, at which the local
	// search starts. Zero means 1e-2 of the standard deviation of the warped values.
	Target float64
	// Model is [methods.WarpedModel] if it is empty.
	Model methods.Model
}

// The parts that a study can leave out, to measure what each adds.
const (
	design   = "design"    // more random points in more dimensions
	thinning = "thinning"  // hyperparameters trained on points that lie apart
	margin   = "margin"    // a wider posterior, and more caution in more dimensions
	rivals   = "rivals"    // descents into the other basins
	finish   = "quadratic" // the local search on a quadratic model, in place of BFGS
)

const (
	// defaultRelativeTarget is a heuristic.
	defaultRelativeTarget = 1e-2
	// widening multiplies the posterior's standard deviation. A run stops just when its
	// surrogate is most sure, so an exact posterior would promise too much. It was tuned on GP draws.
	widening = 1.3
)

// New returns BLOSSOM-plus.
func New(options Options) methods.Method { return method{variant{Options: options}.method(), options} }

type method struct {
	bayes.Method[evidence]
	options Options
}

var _ hooks.Ablator = method{}

func (m method) Without(part string) methods.Method { return variant{m.options, part}.method() }

type variant struct {
	Options
	without string
}

// evidence is the expected regret in the objective's units, which is +Inf while nothing is known of it.
type evidence struct{ regret float64 }

func (v variant) method() bayes.Method[evidence] {
	settings := surrogate.Settings{Model: cmp.Or(v.Model, methods.WarpedModel), Thin: v.without != thinning}
	if v.without != margin {
		settings.Widening = widening
	}
	return bayes.Method[evidence]{
		Name: fmt.Sprint("blossom-plus ", v.without), Settings: settings, Invalid: bayes.CheckThreshold("target", v.Target),
		Propose: v.propose, Search: v.search, RecommendsBest: true,
	}
}

func (v variant) search(run bayes.Run[evidence]) string {
	designSize := surrogate.DesignSize
	if v.without != design {
		designSize = max(designSize, min(run.Dim*run.Dim+6, run.Budget/4))
	}
	local := localSearch
	if v.without == finish {
		local = blossom.New(blossom.Options{}).(bayes.Finisher).LocalSearch
	}
	// When the budget is about to end, the local search goes first, and hands back what it leaves.
	reserve := min(4*(run.Dim+1), run.Budget/5)
	last := run.Until(designSize, func(step bayes.Step[evidence]) bool { return v.reachedTarget(step) || run.Left() <= reserve })
	if !v.reachedTarget(last) {
		local(run.Run, last.Lowest, last.Scale)
		last = run.Until(designSize, v.reachedTarget)
	}
	return local(run.Run, last.Lowest, last.Scale)
}

func (v variant) reachedTarget(step bayes.Step[evidence]) bool {
	return step.Evidence.regret <= cmp.Or(v.Target, defaultRelativeTarget*step.Spread*step.Scale)
}

// propose works on whichever is greater: the regret that the surrogate expects, or that of the rivals.
func (v variant) propose(s *surrogate.Surrogate) bayes.Proposal[evidence] {
	next, _ := acquisition.Maximize(s, acquisition.LogEI(s, s.Best), acquisition.Candidates(s))
	p := bayes.Proposal[evidence]{Next: next, Phase: "ei", Evidence: evidence{math.Inf(1)}}
	if slices.Max(s.Values) == s.Best { // equal values say nothing of how far the objective varies
		return p
	}
	caution := 1.0
	if v.without != margin { // data and support points cover less of a box with more axes; the power is a heuristic
		caution = elementary.Pow(max(1, float64(s.Dim())/2), 2)
	}
	estimate := float64(caution * expectedRegret(s, next))
	if v.without != rivals {
		ofRivals, step := rivalsRegret(s, caution)
		if ofRivals > estimate {
			p.Next, p.Phase = step, "rival"
		}
		estimate += ofRivals
	}
	p.Evidence.regret = estimate * s.Scale
	p.Diagnostics = map[string]float64{hooks.ExpectedRegret: p.Evidence.regret}
	return p
}
