package descent

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// propose returns the next point, and the gain that the model expects: the minimiser of the
// mean on one step in three, and that of EI on the rest. It returns nil if the neighbours are level.
func (d *Descent) propose() (next []float64, gain float64) {
	centre := d.Best().X
	points, rises, walls := d.neighbours()
	if slices.Max(rises) == 0 || !d.model.Fit(centre, points, rises) {
		return nil, 0
	}
	region := trustRegion{model: d.model, centre: centre, walls: d.model.Place(centre, walls), space: d.setting.Space}
	// A model that keeps failing may have taken a sharp feature for noise. Only nearer points can correct it.
	halvings := max(0, d.failures+1-d.patience())
	region.radius = math.Ldexp(d.model.MedianDistance(), -halvings)
	if next, gain = region.lowestMean(); d.setting.Space.AnyDiscrete() {
		// The nearest legal values may be out of reach, or worse than those of the best point.
		region.held = next
		if next, gain = region.lowestMean(); gain <= d.Resolution() {
			region.held = centre
			next, gain = region.lowestMean()
		}
	}
	if (len(d.levels)-1)%meanEvery == 0 && !slices.Equal(next, centre) {
		return next, gain
	}
	spread := max(1, float64(d.dim())/narrowAxes)
	if d.levels[0] > d.Best().Y {
		latest := [][]float64{next}
		for _, p := range d.Trail[max(0, len(d.Trail)-meanEvery):] {
			latest = append(latest, p.X)
		}
		region.radius = min(region.radius, eiReach*spread*math.Sqrt(slices.Max(d.model.SquaredDistances(centre, latest))))
	}
	next, improvement := region.highestEI(next, spread, d.setting.Rand)
	return next, max(gain, improvement)
}

// neighbours returns the points nearest to the best, with their rises. Those among them that had no value are walls.
func (d *Descent) neighbours() (points [][]float64, rises []float64, walls [][]float64) {
	dim, best := d.dim(), d.Best()
	count := min(dim*min(dim+spareNeighbours, mostNeighbours), len(d.points))
	all, _ := space.Split(d.points)
	squared := d.model.SquaredDistances(best.X, all)
	sorted := slices.Sorted(slices.Values(squared))
	limit := min(sorted[count-1], neighbourSpan*neighbourSpan*sorted[min(2*dim+1, count-1)])
	for i, p := range d.points {
		if squared[i] <= limit {
			points, rises = append(points, p.X), append(rises, p.Y-best.Y)
		}
	}
	rises = surrogate.WithoutPenalties(points, rises)
	for i := len(points) - 1; i >= 0; i-- {
		if math.IsInf(rises[i], 1) {
			walls = append(walls, points[i])
			points, rises = slices.Delete(points, i, i+1), slices.Delete(rises, i, i+1)
		}
	}
	return points, rises, walls
}
