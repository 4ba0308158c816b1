// Package stopping holds the rules that can stop EI and PES. Each has a statistic
// that does not depend on its tolerance, so one run serves a whole sweep.
//
// The rules pi and distance are from Lorenz, Monti, Violante, Faisal, Anagnostopoulos, Leech
// and Montana, "Stopping criteria for boosting automatic experimental design using
// real-time fMRI with Bayesian optimization", 2015.
package stopping

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Statistics are what the rules watch at one step.
type Statistics struct {
	pi, distance, gain float64
	// regret is in the objective's units. It is too dear to compute for any rule but the chosen one.
	regret float64
}

type definition struct {
	// defaultTolerance is relative to the standard deviation of the values, if the rule is about regret.
	// That of pi is the BLOSSOM paper's, and the rest are heuristics.
	defaultTolerance float64
	watches          func(Statistics) float64
	regret           func(*surrogate.Surrogate) float64
}

func ofRegret(statistic func(*surrogate.Surrogate) float64) definition {
	return definition{1e-4, func(s Statistics) float64 { return s.regret }, statistic}
}

var definitions = map[methods.Rule]definition{
	methods.PIRule:       {defaultTolerance: 1e-10, watches: func(s Statistics) float64 { return s.pi }},
	methods.DistanceRule: {defaultTolerance: 1e-3, watches: func(s Statistics) float64 { return s.distance }},
	methods.GainRule:     {defaultTolerance: 1e-2, watches: func(s Statistics) float64 { return s.gain }},
	methods.EIRule:       ofRegret(greatestImprovement),
	methods.GapRule:      ofRegret(confidenceGap),
	methods.PRBRule:      ofRegret(regretBound),
	methods.EMMRRule:     ofRegret(minimumRegretGap),
}

// Rule is a stopping rule with its tolerance, which is zero for the default.
type Rule struct {
	Name      methods.Rule
	Tolerance float64
}

// Validate refuses an unknown rule, or a tolerance that it cannot use.
func (r Rule) Validate() error {
	switch _, stops := definitions[r.Name]; {
	case !stops && cmp.Or(r.Name, methods.NoRule) != methods.NoRule:
		return fmt.Errorf("unknown stopping rule %q", r.Name)
	case !stops && r.Tolerance != 0:
		return errors.New("a tolerance needs a stopping rule")
	}
	return bayes.CheckThreshold("tolerance", r.Tolerance)
}

// Watching names a method that adds the rule's statistics to its proposals. Rules that add the same share the name.
func (r Rule) Watching(method string) string {
	if definitions[r.Name].regret == nil {
		return method
	}
	return method + " " + string(r.Name)
}

// Propose adds the statistics to a choice of point. They come after the choice, so
// that their random draws change no point, and every rule sees the same run.
func (r Rule) Propose(s *surrogate.Surrogate, next []float64, phase string) bayes.Proposal[Statistics] {
	return r.propose(s, next, phase, definitions[r.Name].regret)
}

func (r Rule) propose(s *surrogate.Surrogate, next []float64, phase string,
	regret func(*surrogate.Surrogate) float64) bayes.Proposal[Statistics] {
	statistics := Statistics{pi: acquisition.ProbabilityOfImprovement(s, next), distance: linalg.Distance(next, s.Points[len(s.Points)-1])}
	diagnostics := map[string]float64{string(methods.PIRule): statistics.pi, string(methods.DistanceRule): statistics.distance}
	if regret != nil {
		statistics.regret = regret(s) * s.Scale
		diagnostics[string(r.Name)] = statistics.regret
	}
	return bayes.Proposal[Statistics]{Next: next, Phase: phase, Evidence: statistics, Diagnostics: diagnostics}
}

// ProposeWithEI is Propose for EI, which has already found the greatest improvement.
func (r Rule) ProposeWithEI(s *surrogate.Surrogate, next []float64, phase string, improvement float64) bayes.Proposal[Statistics] {
	if r.Name != methods.EIRule {
		return r.Propose(s, next, phase)
	}
	return r.propose(s, next, phase, func(*surrogate.Surrogate) float64 { return improvement })
}

// ProposeWithGain is Propose for PES, whose value at the point is one more statistic.
func (r Rule) ProposeWithGain(s *surrogate.Surrogate, next []float64, phase string, gain float64) bayes.Proposal[Statistics] {
	p := r.Propose(s, next, phase)
	p.Evidence.gain, p.Diagnostics[string(methods.GainRule)] = gain, gain
	return p
}

// Search follows a method's proposals until the rule's statistic falls to its tolerance.
func (r Rule) Search(run bayes.Run[Statistics]) string {
	rule, stops := definitions[r.Name]
	limit := func(step bayes.Step[Statistics]) float64 {
		if rule.regret != nil {
			return cmp.Or(r.Tolerance, rule.defaultTolerance*step.Spread*step.Scale)
		}
		return cmp.Or(r.Tolerance, rule.defaultTolerance)
	}
	last := run.Until(func(step bayes.Step[Statistics]) bool { return stops && rule.watches(step.Evidence) <= limit(step) })
	return fmt.Sprintf("%s fell to %.3g", r.Name, limit(last))
}
