// Package blossom is BLOSSOM (McLeod, Osborne and Roberts, "Optimization, fast
// and slow", ICML 2018): Bayesian optimisation that hands over to BFGS, and then
// stops, once it expects little from anywhere but the best basin.
//
// docs/methods.md lists where it departs from the paper.
package blossom

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/blossombench/blossombench/internal/asktell"
	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/convex"
	"github.com/blossombench/blossombench/internal/entropy"
	"github.com/blossombench/blossombench/internal/finish"
	"github.com/blossombench/blossombench/internal/regret"
	"github.com/blossombench/blossombench/methods"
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

const defaultRelativeTarget = 1e-4

// New returns BLOSSOM.
func New(options Options) methods.Method {
	return asktell.Method{Check: options.check, Search: options.search}
}

func (o Options) settings() bayes.Settings { return bayes.Settings{Model: o.Model, Counts: o.Counts} }

func (o Options) check(task methods.Task) error {
	if o.NoStop && o.Target != 0 {
		return errors.New("a target has no meaning with NoStop")
	}
	return cmp.Or(o.settings().Validate(task), bayes.CheckThreshold("target", o.Target))
}

func (o Options) search(run *asktell.Run) string {
	policy := bayes.Policy{Name: fmt.Sprint("blossom ", o.NeverInside), Propose: o.propose}
	advice := bayes.Search(run, o.settings(), policy, o.reachedTarget)
	return finish.BFGS(run, advice.Lowest, advice.Scale)
}

// stalledShare marks a stall. When another basin ties with the ball's, the
// estimate cannot fall below about 0.4σ_i, and only a point inside can shrink σ_i.
const stalledShare = 0.25

func (o Options) reachedTarget(advice bayes.Advice) bool {
	estimate, estimated := advice.Figures[regret.Figure]
	return estimated && !o.NoStop && estimate <= cmp.Or(o.Target, defaultRelativeTarget*advice.Spread*advice.Scale)
}

// propose is the flowchart of the paper's Figure 2, short of its last decision.
func (o Options) propose(m *bayes.Model) bayes.Proposal {
	ball := convex.FindBall(m)
	if ball.Radius == 0 {
		next, gain := entropy.Maximize(m)
		return bayes.Proposal{Next: next, Phase: "pes", Figures: map[string]float64{string(methods.GainRule): gain}}
	}
	estimate := regret.Global(m, ball)
	figures := map[string]float64{"radius": ball.Radius, regret.Figure: estimate.Global * m.Scale}
	if estimate.Outside < stalledShare*estimate.Global && !o.NeverInside {
		return bayes.Proposal{Next: ball.Centre, Phase: "centre", Figures: figures}
	}
	return bayes.Proposal{Next: regret.Reduce(m, ball, estimate.LocalMean), Phase: "grr", Figures: figures}
}
