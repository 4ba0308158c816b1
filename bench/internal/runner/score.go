package runner

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// scored is the one number of an observation from which regret is taken.
// It is +Inf for an infeasible point, which counts towards no target.
func scored(o methods.Observation) float64 {
	if !o.Feasible() {
		return math.Inf(1)
	}
	return o.Y()
}

// score evaluates a point without its noise.
func (r *recorder) score(x []float64) (float64, error) {
	truth := r.objective.True
	if truth == nil {
		truth = r.objective.Evaluate
	}
	o, err := truth(slices.Clone(x))
	return scored(o), cmp.Or(err, r.checkValue(scored(o)))
}

// checkValue fails for a value under a built-in problem's minimum. A user's runs are scored again instead.
func (r *recorder) checkValue(value float64) (err error) {
	if r.objective.Exact != nil {
		_, err = r.objective.Exact.Regret(value)
	}
	return err
}

// settleMinimum stands in for a minimum that is unknown, until the store can look at the whole study.
func (r *recorder) settleMinimum() {
	if !math.IsInf(r.Minimum, 1) {
		return
	}
	r.Minimum, r.Unstated = math.MaxFloat64, true
	for _, step := range r.History {
		for _, value := range []float64{step.Noiseless(), step.Value} {
			if value < r.Minimum && !math.IsInf(value, 0) {
				r.Minimum = value
			}
		}
	}
}
