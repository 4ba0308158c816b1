package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// localGP models the objective and any constraints with one GP of the points nearest to the best, in a trust region.
type localGP struct {
	*Descent
	settings metricgp.Settings
	gp       *metricgp.Model
	// size is the number of points that it models.
	size int
	// sinceGreedy counts the points since the last that went to the minimiser of the mean.
	sinceGreedy int
}

// LocalGP returns a Setting's NewModel.
func LocalGP(settings metricgp.Settings) func(*Descent) Model {
	return func(d *Descent) Model {
		return newLocalGP(d, settings, d.dim()*min(d.dim()+spareNeighbours, maxNeighbours))
	}
}

func newLocalGP(d *Descent, settings metricgp.Settings, size int) *localGP {
	return &localGP{Descent: d, settings: settings, gp: metricgp.New(d.dim(), settings), size: size}
}

func (d *localGP) Frame() (length float64, alongAxes bool) { return frameLength, false }

func (d *localGP) Stretch(factors []float64) {
	d.gp = metricgp.New(d.dim(), d.settings)
	for i, factor := range factors {
		d.gp.Metric.Set(i, i, factor)
	}
}

// Step gives a round of one the minimiser of the mean on one step in three, and that of EI on the rest.
func (d *localGP) Step(n int) (round [][]float64, gain float64) {
	region, ok := d.fit(n)
	if !ok {
		return nil, 0
	}
	next, gain := d.lowestLegal(&region)
	if d.width > 1 {
		round, improvement := d.fill(region, next, n)
		return round, max(gain, improvement)
	}
	// An active constraint fixes the step far better than the objective's curvature does. There EI is taken only if it promises much more.
	active := region.constrained != nil && region.constrained.uncertainty > 0
	if !active && (len(d.levels)-1)%meanEvery == 0 && !slices.Equal(next, region.centre) {
		return [][]float64{region.backOff(next)}, gain
	}
	region.radius = d.reach(region, next)
	byEI, improvement := region.highestEI(next, d.widening(), d.rng)
	if !active || improvement > eiFactor*gain || gain <= d.Resolution() {
		next = byEI
	}
	return [][]float64{region.backOff(next)}, max(gain, improvement)
}

// lowestLegal is the minimiser of the mean, at whose values it holds the region's discrete axes.
func (d *localGP) lowestLegal(region *trustRegion) (next []float64, gain float64) {
	next, gain = region.lowestMean()
	if !d.Space.AnyDiscrete() {
		return next, gain
	}
	// The nearest legal values may be out of reach, or worse than those of the best point.
	region.held = next
	next, gain = region.lowestMean()
	if gain > d.Resolution() {
		return next, gain
	}
	region.held = region.centre
	return region.lowestMean()
}

// fit moves the model towards the latest points, by as many steps as some new ones are
// worth, and returns the region in which it is trusted.
func (d *localGP) fit(points int) (region trustRegion, ok bool) {
	centre := d.Best().X
	near, failed := d.neighbours()
	data, modelled := d.data(near)
	for range stepsIn(points) {
		if slices.Max(data.Heights) == 0 || !d.gp.Fit(data) {
			return region, false
		}
	}
	region = trustRegion{
		model: d.gp, centre: centre, failed: d.gp.Place(centre, failed), space: d.Space, constrained: d.modelConstraints(modelled),
	}
	region.radius = d.gp.MedianDistance()
	// A model that keeps failing may have taken a sharp feature for noise. Only nearer points can correct it.
	region.radius = math.Ldexp(region.radius, -max(0, d.failures+1-d.patience())*d.StepsInRound())
	return region, true
}

func (d *localGP) widening() float64 { return max(1, float64(d.dim())/narrowAxes) }

// reach is the radius for EI, given the minimiser of the mean.
func (d *localGP) reach(region trustRegion, lowest []float64) float64 {
	if d.levels[0] <= d.Best().Y {
		return region.radius
	}
	latest := [][]float64{lowest}
	for _, p := range d.Trail[max(0, len(d.Trail)-meanEvery):] {
		latest = append(latest, p.X)
	}
	return min(region.radius, eiReach*d.widening()*math.Sqrt(slices.Max(d.gp.SquaredDistances(region.centre, latest))))
}

// fill begins with the minimiser of the mean, unless one that is pending was that just now. Each further point has
// the greatest EI if those before it are believed. Each has its own radius too, and a wider posterior, or they
// would cluster, and the trust region would shrink onto them.
func (d *localGP) fill(region trustRegion, lowest []float64, n int) (round [][]float64, gain float64) {
	if len(d.pending) == 0 || d.sinceGreedy >= meanEvery {
		round, d.sinceGreedy = [][]float64{region.backOff(lowest)}, 0
	}
	d.sinceGreedy += n
	radius := d.reach(region, lowest)
	for unbelieved := slices.Concat(d.pending, round); len(round) < n; unbelieved = round[len(round)-1:] {
		region.believe(unbelieved)
		region.radius = radius * elementary.Pow(radiusSpread, float64(2*d.rng.Float64())-1)
		next, improvement := region.highestEI(lowest, d.widening()*float64(d.StepsInRound()), d.rng)
		round, gain = append(round, region.backOff(next)), max(gain, improvement)
	}
	return round, gain
}

func (d *localGP) AtOtherValues(moves [][]float64) (round [][]float64) {
	region, ok := d.fit(d.width)
	if !ok || region.constrained == nil {
		return nil
	}
	all, _ := space.Split(d.points)
	region.radius = math.Sqrt(slices.Max(d.gp.SquaredDistances(region.centre, all)))
	var promising []space.Point
	for _, region.held = range moves {
		x, gain := region.lowestMean()
		if bound := gain + float64(widestMargin*region.gainSD(x)); bound > max(d.Resolution(), d.tolerance()) {
			promising = append(promising, space.Point{X: region.backOff(x), Y: -bound})
		}
	}
	slices.SortStableFunc(promising, space.ByValue)
	round, _ = space.Split(promising[:min(len(promising), d.width)])
	return round
}

func (d *localGP) Inwards() (directions [][]float64) {
	region, ok := d.fit(d.width)
	if !ok || region.constrained == nil {
		return nil
	}
	region.held = region.centre
	for _, c := range region.constraints(region.centre) {
		if c.Value > -beside*linalg.Norm(c.Gradient) && linalg.Norm(c.Gradient) > 0 {
			floats.Scale(-1, c.Gradient)
			directions = append(directions, c.Gradient)
		}
	}
	return directions
}

func (d *localGP) SquaredDistances(x []float64, others [][]float64) []float64 {
	return d.gp.SquaredDistances(x, others)
}
