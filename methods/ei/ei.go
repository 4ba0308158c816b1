// Package ei is Bayesian optimisation by expected improvement (Jones, Schonlau
// and Welch 1998), computed in logs (Ament et al. 2023).
package ei

import (
	"errors"

	"github.com/blossombench/blossombench/internal/asktell"
	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/stopping"
	"github.com/blossombench/blossombench/methods"
)

// Options configure EI. The zero value runs to the budget.
type Options struct {
	Stop methods.Rule
	// Tol is the tolerance of the rule. Zero means the rule's default.
	Tol    float64
	Model  methods.Model
	Counts methods.Counts
}

// New returns EI.
func New(options Options) methods.Method {
	if options.Stop == methods.GainRule {
		return asktell.Method{Check: func(methods.Task) error {
			return errors.New("the rule gain watches the value of PES, so it cannot stop EI")
		}}
	}
	settings := bayes.Settings{Model: options.Model, Counts: options.Counts}
	return stopping.Method(settings, bayes.Policy{Name: "ei", Propose: propose}, options.Stop, options.Tol)
}

func propose(m *bayes.Model) bayes.Proposal {
	next, _ := m.Maximize(m.Improvement(m.Best), m.Candidates())
	return bayes.Proposal{Next: next, Phase: "ei", Figures: map[string]float64{}}
}
