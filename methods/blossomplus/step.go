package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Heuristics of a descent's step, tuned on BBOB. Distances are in the learnt metric.
const (
	// neighbourSpan leaves out points this many times further than the 2d nearest, whose rises would swamp theirs.
	neighbourSpan = 50
	// The trust region's radius is a share of the upper quartile of the neighbours' distances.
	radiusShare = 0.6
	shrinkage   = 0.5
	// eiReach holds EI within a multiple of the latest moves, or it would explore all of the region first.
	eiReach  = 5
	eiStarts = 8
	// eiWidening multiplies the standard deviation. Steps that spread further teach the metric more.
	eiWidening = 1.2
	// wallShare is how far a step may go towards a point that had no value.
	wallShare = 0.4
)

// neighbours returns the points nearest to the best, with their rises: 2.2 for each
// coefficient of a quadratic, and 2d more. Those among them that had no value are walls.
func (d *descent) neighbours() (points [][]float64, rises []float64, walls [][]float64) {
	dim := len(d.best.x)
	count := min(11*(dim+1)*(dim+2)/10+2*dim, len(d.points))
	squared := d.model.SquaredDistances(d.best.x, d.points)
	sorted := slices.Sorted(slices.Values(squared))
	limit := min(sorted[count-1], neighbourSpan*neighbourSpan*sorted[min(2*dim+1, count-1)])
	for i, x := range d.points {
		if squared[i] <= limit {
			points, rises = append(points, x), append(rises, d.values[i]-d.best.y)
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

// propose returns the next point, and the gain that the model expects: the minimiser of the
// mean on one step in three, and that of EI on the rest. It returns nil if the neighbours are level.
func (d *descent) propose(failures int) (next []float64, gain float64) {
	points, rises, walls := d.neighbours()
	if slices.Max(rises) == 0 || !d.model.Fit(d.best.x, points, rises) {
		return nil, 0
	}
	region := trustRegion{model: d.model, centre: d.best.x, radius: radiusShare * math.Sqrt(d.model.SquaredDistance(0.75))}
	// A model that keeps failing may have taken a sharp feature for noise. Only nearer points can correct it.
	region.radius *= elementary.Pow(shrinkage, float64(max(0, failures-len(d.best.x)-2)))
	region.walls = d.model.Place(d.best.x, walls)
	if next, gain = region.lowestMean(); d.lattice != nil {
		// The nearest whole numbers may be out of reach, or worse than those of the best point.
		region.lattice, region.integers = d.lattice, next
		if next, gain = region.lowestMean(); gain <= d.tolerance() {
			region.integers = d.best.x
			next, gain = region.lowestMean()
		}
	}
	if d.steps++; d.steps%3 == 1 && !slices.Equal(next, d.best.x) {
		return next, gain
	}
	if len(d.trail) > 0 {
		latest := append([][]float64{next}, d.trail[max(0, len(d.trail)-2):]...)
		region.radius = min(region.radius, eiReach*math.Sqrt(slices.Max(d.model.SquaredDistances(d.best.x, latest))))
	}
	next, improvement := region.highestEI(next, d.rng)
	return next, max(gain, improvement)
}

// trustRegion is a ball in z, cut by a plane before each wall.
type trustRegion struct {
	model  *metricgp.Model
	centre []float64
	radius float64
	walls  linalg.Matrix
	// With a lattice, its axes are held at the whole numbers nearest to this point.
	lattice  *lattice
	integers []float64
}

func (r trustRegion) held(x []float64) []float64 { return r.lattice.withIntegersOf(x, r.integers) }

// lowestMean returns the minimiser of the posterior mean, and how far it lies under the centre.
func (r trustRegion) lowestMean() (x []float64, gain float64) {
	slope := make([]float64, len(r.centre))
	level, _ := r.model.Predict(make([]float64, len(slope)), slope, nil)
	// Dividing by the fall of a linear model makes one tolerance fit every stage. The floor is for a stationary centre.
	fall := max(linalg.Norm(slope)*r.radius, 1e-300)
	loss := r.confined(func(gradient, z []float64) float64 {
		mean, _ := r.model.Predict(z, gradient, nil)
		floats.Scale(1/fall, gradient)
		return (mean - level) / fall
	})
	end := bfgs.Minimize(loss, r.centre, bfgs.Settings{Hessian: r.hessian(), Tolerance: 1e-4, Iterations: 10 + 2*len(slope)})
	return r.held(end.X), -end.Value * fall * r.model.Unit()
}

// highestEI climbs the log of the expected improvement from the best of a few points around near.
func (r trustRegion) highestEI(near []float64, rng *seed.Rand) (x []float64, improvement float64) {
	dim := len(near)
	byMean, byVariance := make([]float64, dim), make([]float64, dim)
	level, _ := r.model.Predict(make([]float64, dim), byMean, nil)
	noise := r.model.NoiseVariance()
	loss := r.confined(func(gradient, z []float64) float64 {
		mean, variance := r.model.Predict(z, byMean, byVariance)
		// No evaluation can realise what is only noise. The floor keeps u finite.
		floor := float64(1e-3 * noise)
		sd := eiWidening * math.Sqrt(max(variance-noise, floor))
		u := (level - mean) / sd
		value, slope := normal.LogImprovement(u)
		floats.ScaleTo(gradient, slope/sd, byMean)
		if variance-noise > floor {
			linalg.AddScaled(gradient, eiWidening*eiWidening*(float64(slope*u)-1)/(sd*sd)/2, byVariance)
		}
		return -value - elementary.Log(sd)
	})

	hessian := r.hessian()
	var factor linalg.Cholesky
	if !factor.Factorize(hessian, 0) { // the metric is singular to rounding
		return near, 0
	}
	start, least := near, math.Inf(1)
	for range eiStarts {
		direction := cube.Direction(rng, dim)
		factor.BackSubstitute(direction)
		x := cube.Step(near, elementary.Pow(0.03, rng.Float64()), direction)
		if value := loss.Value(x); value < least {
			start, least = x, value
		}
	}
	floats.Scale(10, hessian.Data) // EI has hills narrower than the region
	end := bfgs.Minimize(loss, start, bfgs.Settings{Hessian: hessian, Tolerance: 0.03, Iterations: 5 + dim})
	return r.held(end.X), elementary.Exp(-end.Value) * r.model.Unit()
}

// confined turns a loss in z, of a size near 1, into one in x with a penalty outside the region.
// The weights of the penalties are heuristics.
func (r trustRegion) confined(loss func(gradient, z []float64) float64) bfgs.Function {
	dim := len(r.centre)
	z, inZ, wall := make([]float64, dim), make([]float64, dim), make([]float64, dim)
	return bfgs.Smooth(func(gradient, x []float64) float64 {
		x = r.held(x)
		clear(z)
		for i := range x {
			linalg.AddScaled(z, x[i]-r.centre[i], r.model.Metric.Row(i))
		}
		value := loss(inZ, z)
		penalise := func(weight, excess, slope float64, along []float64) {
			if excess > 0 {
				value += float64(weight * excess * excess)
				linalg.AddScaled(inZ, 2*weight*excess*slope, along)
			}
		}
		length := linalg.Norm(z)
		penalise(30, length/r.radius-1, 1/(r.radius*length), z)
		for j := range r.walls.Cols {
			squared := linalg.Dot(r.walls.Column(wall, j), wall)
			penalise(300, linalg.Dot(wall, z)/squared-wallShare, 1/squared, wall)
		}
		for i := range gradient {
			gradient[i] = linalg.Dot(r.model.Metric.Row(i), inZ)
		}
		r.lattice.flatten(gradient)
		return value
	})
}

// hessian is MMᵀ/radius², under which the region is the unit ball.
func (r trustRegion) hessian() linalg.Matrix {
	metric := r.model.Metric
	hessian := linalg.NewMatrix(metric.Rows, metric.Rows)
	for i := range metric.Rows {
		for j := range metric.Rows {
			if i == j || !r.lattice.holds(i) && !r.lattice.holds(j) {
				hessian.Set(i, j, linalg.Dot(metric.Row(i), metric.Row(j))/(r.radius*r.radius))
			}
		}
	}
	return hessian
}
