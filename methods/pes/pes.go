// Package pes is Bayesian optimisation by Predictive Entropy Search
// (Hernández-Lobato, Hoffman and Ghahramani 2014), with sampled minimisers and
// expectation propagation.
package pes

import (
	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/entropy"
	"github.com/blossombench/blossombench/internal/stopping"
	"github.com/blossombench/blossombench/methods"
)

// Options configure PES. The zero value runs to the budget.
type Options struct {
	Stop methods.Rule
	// Tol is the tolerance of the rule. Zero means the rule's default.
	Tol    float64
	Model  methods.Model
	Counts methods.Counts
}

// New returns PES.
func New(options Options) methods.Method {
	settings := bayes.Settings{Model: options.Model, Counts: options.Counts}
	return stopping.Method(settings, bayes.Policy{Name: "pes", Propose: propose}, options.Stop, options.Tol)
}

func propose(m *bayes.Model) bayes.Proposal {
	next, gain := entropy.Maximize(m)
	return bayes.Proposal{Next: next, Phase: "pes", Figures: map[string]float64{string(methods.GainRule): gain}}
}
