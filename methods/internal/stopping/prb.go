package stopping

import (
	"slices"
	"sort"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// halfDelta is δ/2: both the chance of a greater regret that the rule allows, and its risk of misjudging that chance.
const halfDelta = 0.025

// stages are the numbers of draws at which the rule looks. They grow by 1.5.
var stages = []int{16, 24, 36, 54, 81, 122, 183, 274, 411, 616, 923, 1000}

// regretBound is the probabilistic regret bound of Wilson, "Stopping Bayesian optimization with
// probabilistic regret bounds", NeurIPS 2024: the least
// tolerance at which its test would stop the run.
func regretBound(s *surrogate.Surrogate) float64 {
	t := float64(len(s.Points))
	// The risks of all steps add up to no more than δ/2.
	return minAccepted(drawRegrets(s, stages[len(stages)-1]), halfDelta/(t*(t+1)*float64(len(stages))))
}

// drawRegrets returns draws of f(recommendation) - min f. The samples of the hyperparameters take turns.
func drawRegrets(s *surrogate.Surrogate, count int) []float64 {
	points := s.MinimumSupport(s.Sizes.RegretSupport, s.Basins[0].X)
	samples := len(s.Ensemble)
	each := (count + samples - 1) / samples
	regrets, streams := make([]float64, each*samples), seed.Split(s.Rand, samples)
	s.Threads.For(samples, func(k int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		joint := s.Ensemble[k].Joint(scratch, scratch.Points(s.Dim(), points))
		deviations := joint.Deviations(scratch, gp.WhiteNoise(scratch, streams[k], len(points), each))
		for i, mean := range joint.Mean {
			for j, deviation := range deviations.Row(i) {
				regrets[j*samples+k] = max(regrets[j*samples+k], joint.Mean[0]+deviations.At(0, j)-mean-deviation)
			}
		}
	})
	return regrets[:count]
}

// minAccepted bisects, since a test that accepts one tolerance accepts every greater one.
func minAccepted(regrets []float64, risk float64) float64 {
	sorted := slices.Sorted(slices.Values(regrets))
	return sorted[sort.Search(len(sorted)-1, func(i int) bool { return accepts(regrets, sorted[i], risk) })]
}

// accepts looks at more draws until the Clopper-Pearson interval for the chance of
// a regret above the tolerance lies to one side of δ/2. If it never does, the estimate decides.
func accepts(regrets []float64, tolerance, risk float64) bool {
	seen, above := 0, 0
	for _, stage := range stages {
		for ; seen < stage; seen++ {
			if regrets[seen] > tolerance {
				above++
			}
		}
		// The interval leaves out δ/2 just when the count is in a tail of this distribution.
		atMost, atLeast := binomialTails(stage, above)
		if atMost <= risk/2 {
			return true
		}
		if atLeast <= risk/2 {
			return false
		}
	}
	return float64(above) <= halfDelta*float64(seen)
}

// binomialTails returns the chances of at most and of at least k regrets above the tolerance in n draws, if each has the chance δ/2.
func binomialTails(n, k int) (atMost, atLeast float64) {
	chance := elementary.Pow(1-halfDelta, float64(n))
	for i := 0; i <= n; i++ {
		if i <= k {
			atMost += chance
		}
		if i >= k {
			atLeast += chance
		}
		chance *= float64(n-i) / float64(i+1) * (halfDelta / (1 - halfDelta))
	}
	return atMost, atLeast
}
