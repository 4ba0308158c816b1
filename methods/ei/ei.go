// Package ei is Bayesian optimisation by expected improvement: Jones, Schonlau and Welch,
// "Efficient global optimization of expensive black-box functions", Journal of Global
// Optimization 13, 1998. At each step it evaluates the maximiser of
//
//	EI(x) = E[max(best value - f(x), 0)],
//
// which is computed in logs (Ament et al. 2023), and averaged over the hyperparameters.
package ei

import (
	"errors"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/stopping"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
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
	rule := stopping.Rule{Name: options.Stop, Tolerance: options.Tol}
	invalid := rule.Validate()
	if options.Stop == methods.GainRule {
		invalid = errors.New("the rule gain watches the value of PES, so it cannot stop EI")
	}
	return bayes.Method[stopping.Statistics]{
		Name: rule.Watching("ei"), Settings: surrogate.Settings{Model: options.Model, Counts: options.Counts},
		Invalid: invalid, Search: rule.Search,
		Propose: func(s *surrogate.Surrogate) bayes.Proposal[stopping.Statistics] {
			next, logEI := acquisition.Maximize(s, acquisition.LogEI(s, s.Best), acquisition.Candidates(s))
			return rule.ProposeWithEI(s, next, "ei", elementary.Exp(logEI))
		},
	}
}
