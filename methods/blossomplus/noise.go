package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/noisy"
)

const noisePhase = "noise"

// slightNoise is too small to hide the shape of a basin, as that of a solver's tolerance is. It only ends the polish.
type slightNoise struct {
	seen bool
	// Noise is that at the leader's best point, and is zero until it has been measured there.
	Noise methods.Noise
}

// testForNoise evaluates a replicate of the leader's best point, and more if that differs. It does not return if the noise matters.
func (s *search) testForNoise() {
	best, failure := s.leader.Best(), s.leader.TypicalFailure()
	if !best.Feasible() {
		return
	}
	offset := floats.SubTo(make([]float64, len(best.X)), failure.X, best.X)
	var places [][]float64
	for k := range replicates + 1 {
		places = append(places, s.space.Snap(cube.Step(best.X, float64(k+1)*replicateShare, offset)))
	}
	change := math.Abs(s.evaluate(noisePhase, places[0])[0].F - best.F)
	if change <= max(noisyShare*math.Abs(failure.F-best.F), s.leader.Resolution()) || math.IsInf(change, 1) {
		return
	}
	var values []float64 // without the best value, which was lucky, and the first replicate, which had to differ from it
	for _, replicate := range s.evaluate(noisePhase, places[1:]...) {
		if replicate.F < math.Inf(1) {
			values = append(values, replicate.F)
		}
	}
	count, mean := float64(len(values)), 0.0
	if count < 2 {
		return
	}
	for _, y := range values {
		mean += y / count
	}
	floats.AddConst(-mean, values)
	sd := math.Sqrt(linalg.Dot(values, values) / (count - 1))
	if sd > max(noisyShare*s.leader.Depth(), s.Tolerance/noisy.Confidence) {
		s.searchUnderNoise(best.X, sd)
	}
	if s.slight.seen = true; s.leader.Ending != "" {
		s.slight.Noise = methods.Noise{SD: sd, Value: mean, Error: sd / math.Sqrt(count)}
		s.local.Tolerance = max(s.Tolerance, 2*noisy.Confidence*sd) // the best value is as far under the mean as another may be above it
	}
}

func (s *search) reportSlightNoise() {
	if s.slight.Noise.SD > 0 {
		s.run.Recommend(s.space.ToCube(s.leader.Best().X))
		s.run.ReportNoise(s.slight.Noise)
	}
}

// searchUnderNoise takes over the rest of the run. More evaluations always help, so it stops only at a tolerance or a target.
func (s *search) searchUnderNoise(centre []float64, sd float64) {
	s.run.Standing, s.slight = "the objective is noisy, so more evaluations would still improve the recommendation", slightNoise{}
	n := noisy.New(s.space, s.local.Rand, s.history, centre, sd)
	for steps := 0; ; steps += s.run.Batch {
		advice := n.Advise(s.run.Batch)
		s.run.Recommend(s.space.ToCube(advice.Best))
		s.run.ReportNoise(advice.Noise)
		if s.rule.ownRule() && steps >= leastExplored*s.space.Dim() && advice.Doubt < max(s.Target, s.Tolerance) {
			s.run.Stop("the objective is noisy, and no point is likely to be much lower than the recommended one")
		}
		// Twins, since noise that is a function of the point, as that of a simulation with a fixed seed is, would only repeat.
		// But that a replicate is feasible would not show that its site is.
		round := slices.Clone(advice.Next)
		for i := 0; i < len(round) && s.run.Constraints == 0; i++ {
			round[i] = s.space.Snap(cube.Step(round[i], replicateShare, cube.Direction(s.local.Rand, s.space.Dim())))
		}
		for i, p := range s.evaluate(noisePhase, round...) {
			p.X = advice.Next[i]
			n.Add(p)
		}
	}
}
