package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// tiltedDraws is for each sample of the hyperparameters. It is a heuristic.
const tiltedDraws = 24

// expectedRegret estimates E[max(best - min f, 0)] from joint draws at the points, in the units of the model.
//
// With Iⱼ the improvement at point j, E[max I] = Σⱼ E[Iⱼ]·Eⱼ[max I / ΣI], where
// under Eⱼ the draws are weighted by Iⱼ (after Owen, Maximov and Chertkov, "Importance sampling the
// union of rare events with an application to power systems analysis", Electronic Journal of Statistics 13, 2019).
// Every draw then holds an improvement, so the relative error stays small
// however rare those are, and no tail has to be assumed.
func expectedRegret(s *surrogate.Surrogate, points [][]float64) float64 {
	if len(points) == 0 {
		return 0
	}
	streams, estimates := seed.Split(s.Rand, len(s.Ensemble)), make([]float64, len(s.Ensemble))
	s.Threads.For(len(s.Ensemble), func(k int) { estimates[k] = expectedUnder(s.Ensemble[k], streams[k], points, s.Best) })
	mean := 0.0
	for _, estimate := range estimates {
		mean += estimate / float64(len(estimates))
	}
	return mean
}

func expectedUnder(p *gp.Posterior, rng *seed.Rand, points [][]float64, best float64) float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	joint := p.Joint(scratch, scratch.Points(p.Dim(), points))
	// No evaluation can realise a gain that is only the jitter of the draws.
	level := best - float64(4*math.Sqrt(joint.Resolution()))
	cumulative, total := make([]float64, len(points)), 0.0
	for j, mean := range joint.Mean {
		total += normal.Improvement(level-mean, joint.SD(j))
		cumulative[j] = total
	}
	if total == 0 {
		return 0
	}

	deviations := joint.Deviations(scratch, gp.WhiteNoise(scratch, rng, len(points), tiltedDraws))
	draw, share := scratch.Floats(len(points)), 0.0
	for i := range tiltedDraws {
		j, _ := slices.BinarySearch(cumulative, total*(float64(i+1)-rng.Float64())/tiltedDraws) // stratified
		j = min(j, len(points)-1)
		floats.Add(deviations.Column(draw, i), joint.Mean)
		sd := joint.SD(j)
		improvement := float64(sd * normal.DrawImprovement(rng, (level-joint.Mean[j])/sd))
		joint.ConditionDraw(scratch, draw, j, level-improvement)
		greatest, sum := improvement, improvement
		for l, y := range draw {
			if l != j && y < level {
				greatest, sum = max(greatest, level-y), sum+level-y
			}
		}
		share += greatest / sum / tiltedDraws
	}
	return total * share
}
