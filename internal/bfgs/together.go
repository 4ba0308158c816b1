package bfgs

import "iter"

// ValueAndGradient is a function's value and gradient at a point. Where the value is not finite, the gradient may be nil.
type ValueAndGradient struct {
	Value    float64
	Gradient []float64
}

// MinimizeTogether makes a descent from each start, with its own settings, and ends exactly where Minimize would.
// The descents keep in step, so that f gets their points as one batch and passes over its data once for all.
func MinimizeTogether(f func(points [][]float64) []ValueAndGradient, starts [][]float64, settings []Settings) []Result {
	results, answers := make([]Result, len(starts)), make([]ValueAndGradient, len(starts))
	descents := make([]func() ([]float64, bool), len(starts))
	for i, start := range starts {
		next, stop := iter.Pull(func(ask func([]float64) bool) {
			results[i] = Minimize(Smooth(func(gradient, x []float64) float64 {
				ask(x)
				copy(gradient, answers[i].Gradient)
				return answers[i].Value
			}), start, settings[i])
		})
		defer stop()
		descents[i] = next
	}
	for {
		var points [][]float64
		var askers []int
		for i, next := range descents {
			if x, going := next(); going {
				points, askers = append(points, x), append(askers, i)
			}
		}
		if points == nil {
			return results
		}
		for j, answer := range f(points) {
			answers[askers[j]] = answer
		}
	}
}
