// Package pes is Bayesian optimisation by Predictive Entropy Search: Hernández-Lobato,
// Hoffman and Ghahramani, "Predictive entropy search for efficient global optimization
// of black-box functions", NIPS 2014. With x* the global minimiser, v the posterior
// variance and s the noise, which is at least the jitter, it evaluates the maximiser of
//
//	PES(x) = mean over samples of x* of ½ ln((v(x) + s) / (v(x | x*) + s)).
//
// entropy.go samples x*. minimum.go and propagation.go impose the paper's conditions
// C1 and C2 at x*, and truncation.go its condition C3 at x.
package pes

import (
	"cmp"
	"fmt"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/stopping"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Options configure PES. The zero value runs to the budget.
type Options struct {
	Stop methods.Rule
	// Tol is the tolerance of the rule. Zero means the rule's default.
	Tol    float64
	Model  methods.Model
	Counts methods.Counts
	// Noise is the least s, a variance in the model's units. Without one, the gain at
	// a known minimum falls only as one over the number of points there.
	Noise float64
}

// New returns PES.
func New(options Options) methods.Method {
	rule := stopping.Rule{Name: options.Stop, Tolerance: options.Tol}
	return method{bayes.Method[stopping.Statistics]{
		Name: rule.Watching(fmt.Sprint("pes ", options.Noise)), Settings: surrogate.Settings{Model: options.Model, Counts: options.Counts},
		Invalid: cmp.Or(rule.Validate(), bayes.CheckThreshold("noise", options.Noise)), Search: rule.Search,
		Propose: func(s *surrogate.Surrogate) bayes.Proposal[stopping.Statistics] {
			next, gain := maximize(s, options.Noise)
			return rule.ProposeWithGain(s, next, "pes", gain)
		},
	}}
}

// method is an [acquisition.Maximizer] too, through which BLOSSOM explores.
type method struct {
	bayes.Method[stopping.Statistics]
}

func (method) Maximize(s *surrogate.Surrogate) ([]float64, float64) { return maximize(s, 0) }
