// Package stopping holds the rules that can stop EI and PES. Each has a statistic
// that does not depend on its tolerance, so one run serves a whole sweep.
package stopping

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/asktell"
	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/methods"
)

type rule struct {
	defaultTolerance float64
	// regret is the statistic, in the model's units, of a rule that speaks of regret.
	// It is too dear to compute unasked. The other rules watch a figure that every step has.
	regret func(*bayes.Model) float64
}

var rules = map[methods.Rule]rule{
	methods.PIRule:       {defaultTolerance: 1e-10},
	methods.DistanceRule: {defaultTolerance: 1e-3},
	methods.GainRule:     {defaultTolerance: 1e-2},
	methods.EIRule:       {1e-4, greatestImprovement},
	methods.GapRule:      {1e-4, confidenceGap},
	methods.PRBRule:      {1e-4, regretBound},
	methods.EMMRRule:     {1e-4, minimumRegretGap},
}

// OfRegret reports whether the rule's tolerance is in the objective's units.
func OfRegret(name methods.Rule) bool { return rules[name].regret != nil }

// Method follows the policy until the rule stops it.
func Method(settings bayes.Settings, policy bayes.Policy, name methods.Rule, tolerance float64) methods.Method {
	r, stops := rules[name]
	check := func(task methods.Task) error {
		switch {
		case !stops && cmp.Or(name, methods.NoRule) != methods.NoRule:
			return fmt.Errorf("unknown stopping rule %q", name)
		case !stops && tolerance != 0:
			return errors.New("a tolerance needs a stopping rule")
		}
		return cmp.Or(settings.Validate(task), bayes.CheckThreshold("tolerance", tolerance))
	}
	limit := func(advice bayes.Advice) float64 {
		if OfRegret(name) {
			return cmp.Or(tolerance, r.defaultTolerance*advice.Spread*advice.Scale)
		}
		return cmp.Or(tolerance, r.defaultTolerance)
	}
	return asktell.Method{Check: check, Search: func(run *asktell.Run) string {
		advice := bayes.Search(run, settings, watched(policy, name), func(a bayes.Advice) bool { return stops && a.Figures[string(name)] <= limit(a) })
		return fmt.Sprintf("%s fell to %.3g", name, limit(advice))
	}}
}

// watched adds the statistics. They come after the proposal, so that their random
// draws change no point, and every rule sees the same run.
func watched(policy bayes.Policy, name methods.Rule) bayes.Policy {
	propose := policy.Propose
	if OfRegret(name) {
		policy.Name += " " + string(name)
	}
	policy.Propose = func(m *bayes.Model) bayes.Proposal {
		p := propose(m)
		p.Figures[string(methods.PIRule)] = m.ChanceOfImprovement(p.Next)
		p.Figures[string(methods.DistanceRule)] = floats.Distance(p.Next, m.Points[len(m.Points)-1], 2)
		if OfRegret(name) {
			p.Figures[string(name)] = rules[name].regret(m) * m.Scale
		}
		return p
	}
	return policy
}
