// Package blossom is BLOSSOM: McLeod, Osborne and Roberts, "Optimization, fast and slow:
// optimally switching between local and Bayesian optimization", ICML 2018. It is Bayesian
// optimisation that hands over to BFGS, and then stops, once it expects little from
// anywhere but the best basin. The paper's parts are these files:
//
//	blossom.go    the flowchart, Figure 2
//	definite.go   Algorithm 1, the positive definite test; equations 5 to 7
//	ball.go       Algorithm 2, the radius of the convex ball; equations 8 and 9
//	regret.go     the global regret; equations 1, 10 and 11
//	reduction.go  Global Regret Reduction; equation 2
//	local.go      the local search; equations 3 and 4
//
// docs/methods.md lists where it departs from the paper.
package blossom

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/blossombench/blossombench/internal/picture"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
	"github.com/blossombench/blossombench/methods/pes"
)

// Options configure BLOSSOM. The zero value works.
type Options struct {
	// Target is the expected global regret, in the objective's units, at which the
	// local search starts. Zero means 1e-4 of the standard deviation of the values seen.
	Target float64
	// NoStop never starts the local search, and so runs to the budget.
	NoStop bool
	// NeverInside keeps every evaluation out of the convex ball, as the paper does.
	// A run can then stall on equal minima. By default it evaluates the ball's
	// centre when nothing outside can lower the regret estimate any more.
	NeverInside bool
	Model       methods.Model
	Counts      methods.Counts
}

// defaultRelativeTarget is the stricter of the two targets in the paper's Table 1, whose values vary by about 1.
const defaultRelativeTarget = 1e-4

// New returns BLOSSOM.
func New(options Options) methods.Method {
	invalid := bayes.CheckThreshold("target", options.Target)
	if options.NoStop && options.Target != 0 {
		invalid = errors.New("a target has no meaning with NoStop")
	}
	return method{options: options, Method: bayes.Method[evidence]{
		Name: fmt.Sprint("blossom ", options.NeverInside), Settings: surrogate.Settings{Model: options.Model, Counts: options.Counts},
		Invalid: invalid, Propose: options.propose, Search: options.search,
	}}
}

type method struct {
	bayes.Method[evidence]
	options Options
}

// evidence is what a step knows of the convex ball. Without a ball there is no estimate.
type evidence struct {
	ball     convexBall
	estimate regretEstimate
	snapshot picture.Snapshot // only while illustrating
}

func (o Options) search(run bayes.Run[evidence]) string {
	last := run.Until(o.reachedTarget)
	return localSearch(run.Run, last.Lowest, last.Scale)
}

// reachedTarget is the flowchart's last decision.
func (o Options) reachedTarget(step bayes.Step[evidence]) bool {
	target := cmp.Or(o.Target, defaultRelativeTarget*step.Spread*step.Scale)
	return !o.NoStop && step.Evidence.ball.radius > 0 && step.Evidence.estimate.global*step.Scale <= target
}

var entropySearch = pes.New(pes.Options{}).(acquisition.Maximizer)

// stalledShare is a heuristic that marks a stall. When another basin ties with the ball's,
// the estimate cannot fall below about 0.4σ_i, and only a point inside can shrink σ_i.
const stalledShare = 0.25

// propose is the rest of the flowchart.
func (o Options) propose(s *surrogate.Surrogate) bayes.Proposal[evidence] {
	ball := findBall(s)
	if ball.radius == 0 {
		next, gain := entropySearch.Maximize(s)
		return bayes.Proposal[evidence]{Next: next, Phase: "pes", Diagnostics: map[string]float64{string(methods.GainRule): gain}}
	}
	estimate := globalRegret(s, ball)
	p := bayes.Proposal[evidence]{
		Evidence:    evidence{ball: ball, estimate: estimate},
		Diagnostics: map[string]float64{"radius": ball.radius}, ExpectedRegret: new(estimate.global * s.Scale),
	}
	if estimate.outside < stalledShare*estimate.global && !o.NeverInside {
		p.Next, p.Phase = ball.centre, "centre"
	} else {
		p.Next, p.Phase = reduceRegret(s, ball, estimate.localMean), reductionPhase
	}
	return p
}
