package descent

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// StepsInRound is the number of single steps that a round is worth. Its points cannot learn from each other, so that is less than their number.
func (s *Setting) StepsInRound() int { return int(math.Ceil(math.Sqrt(float64(s.Batch)))) }

// fill completes a round that begins with the minimiser of the mean. Each further point has the greatest EI if those before it
// are believed. Each has its own radius too, and a wider posterior, or they would cluster, and the trust region would shrink onto them.
func (d *Descent) fill(region trustRegion, lowest []float64) (round [][]float64, gain float64) {
	round = [][]float64{region.backOff(lowest)}
	radius := d.reach(region, lowest)
	for len(round) < d.setting.Batch {
		region.model.Believe(region.place(round[len(round)-1]))
		region.radius = radius * elementary.Pow(radiusSpread, float64(2*d.setting.Rand.Float64())-1)
		next, improvement := region.highestEI(lowest, d.widening()*float64(d.setting.StepsInRound()), d.setting.Rand)
		round, gain = append(round, region.backOff(next)), max(gain, improvement)
	}
	return round, gain
}
