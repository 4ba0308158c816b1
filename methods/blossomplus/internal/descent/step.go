package descent

import (
	"math"
	"slices"
)

// propose returns the next round, and the gain that the model expects. A round of one is the minimiser
// of the mean on one step in three, and that of EI on the rest. It returns nil if the neighbours are level.
func (d *Descent) propose() (round [][]float64, gain float64) {
	region, ok := d.fit()
	if !ok {
		return nil, 0
	}
	next, gain := region.lowestMean()
	if d.setting.Space.AnyDiscrete() {
		// The nearest legal values may be out of reach, or worse than those of the best point.
		region.held = next
		if next, gain = region.lowestMean(); gain <= d.Resolution() {
			region.held = region.centre
			next, gain = region.lowestMean()
		}
	}
	if d.setting.Batch > 1 {
		round, improvement := d.fill(region, next)
		return round, max(gain, improvement)
	}
	// A limit fixes the step far better than the objective's curvature does. There EI is taken only if it promises much more.
	atLimit := region.limits != nil && region.limits.uncertainty > 0
	if !atLimit && (len(d.levels)-1)%meanEvery == 0 && !slices.Equal(next, region.centre) {
		return [][]float64{region.backOff(next)}, gain
	}
	region.radius = d.reach(region, next)
	hopeful, improvement := region.highestEI(next, d.widening(), d.setting.Rand)
	if !atLimit || improvement > doubtFactor*gain || gain <= d.Resolution() {
		next = hopeful
	}
	return [][]float64{region.backOff(next)}, max(gain, improvement)
}

// fit moves the model towards the latest points, by a step for each that a round is worth, and returns the region in which it is trusted.
func (d *Descent) fit() (region trustRegion, ok bool) {
	centre := d.Best().X
	near, walls := d.neighbours()
	data, modelled := d.data(near)
	for range d.setting.StepsInRound() {
		if slices.Max(data.Heights) == 0 || !d.model.Fit(data) {
			return region, false
		}
	}
	region = trustRegion{model: d.model, centre: centre, walls: d.model.Place(centre, walls), space: d.setting.Space, limits: d.limits(modelled)}
	region.radius = d.model.MedianDistance()
	// A model that keeps failing may have taken a sharp feature for noise. Only nearer points can correct it.
	region.radius = math.Ldexp(region.radius, -max(0, d.failures+1-d.patience())*d.setting.StepsInRound())
	return region, true
}

func (d *Descent) widening() float64 { return max(1, float64(d.dim())/narrowAxes) }

// reach is the radius for EI, given the minimiser of the mean.
func (d *Descent) reach(region trustRegion, lowest []float64) float64 {
	if d.levels[0] <= d.Best().Y {
		return region.radius
	}
	latest := [][]float64{lowest}
	for _, p := range d.Trail[max(0, len(d.Trail)-meanEvery):] {
		latest = append(latest, p.X)
	}
	return min(region.radius, eiReach*d.widening()*math.Sqrt(slices.Max(d.model.SquaredDistances(region.centre, latest))))
}
