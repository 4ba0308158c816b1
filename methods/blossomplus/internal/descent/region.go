package descent

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// trustRegion is a ball in z, cut by a plane before each point that failed, and by the constraints.
type trustRegion struct {
	model  *metricgp.Model
	centre []float64
	radius float64
	failed linalg.Matrix
	space  *space.Space
	// If held is not nil, the discrete axes stay at the legal values nearest to it.
	held []float64
	// constrained is nil if there are no constraints.
	constrained *constraintModel
}

func (r trustRegion) place(x []float64) []float64 {
	z := make([]float64, len(x))
	for i, value := range r.hold(x) {
		linalg.AddScaled(z, value-r.centre[i], r.model.Metric.Row(i))
	}
	return z
}

// believe has the model take its mean for the value at each point, so that it expects to learn nothing more there.
func (r trustRegion) believe(points [][]float64) {
	for _, x := range points {
		r.model.Believe(r.place(x))
	}
}

func (r trustRegion) hold(x []float64) []float64 {
	if r.held == nil {
		return x
	}
	return r.space.WithDiscreteOf(x, r.held)
}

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
	settings := bfgs.Settings{Hessian: r.hessian(), Tolerance: 1e-4, Iterations: 10 + 2*len(slope)}
	if r.model.HasResiduals() {
		loss, settings.Hessian, fall = r.damped(slope)
	}
	if r.constrained != nil {
		return r.lowestFeasible(loss, settings, fall)
	}
	end := bfgs.Minimize(loss, r.centre, settings)
	return r.hold(end.X), -end.Value * fall * r.model.Unit()
}

// highestEI climbs the log of the expected improvement from the best of a few points around near.
func (r trustRegion) highestEI(near []float64, widening float64, rng *seed.Rand) (x []float64, improvement float64) {
	dim := len(near)
	if r.constrained != nil {
		widening *= math.Sqrt(1 + r.constrained.uncertainty)
	}
	byMean, byVariance := make([]float64, dim), make([]float64, dim)
	level, _ := r.model.Predict(make([]float64, dim), byMean, nil)
	noise := r.model.NoiseVariance()
	loss := r.confined(func(gradient, z []float64) float64 {
		mean, variance := r.model.Predict(z, byMean, byVariance)
		// No evaluation can realise what is only noise. The floor keeps u finite.
		floor := float64(1e-3 * noise)
		sd := widening * math.Sqrt(max(variance-noise, floor))
		u := (level - mean) / sd
		value, slope := normal.LogImprovement(u)
		floats.ScaleTo(gradient, slope/sd, byMean)
		if variance-noise > floor {
			linalg.AddScaled(gradient, widening*widening*(float64(slope*u)-1)/(sd*sd)/2, byVariance)
		}
		return -value - elementary.Log(sd)
	})

	hessian := r.hessian()
	var factor linalg.Cholesky
	if !factor.Factorize(hessian, 0) { // the metric is singular to rounding
		return near, 0
	}
	start, least := near, math.Inf(1)
	const starts, nearest = 8, 0.03 // of the radius
	for range starts {
		direction := cube.Direction(rng, dim)
		factor.BackSubstitute(direction)
		x := cube.Step(near, elementary.Pow(nearest, rng.Float64()), direction)
		if value := loss.Value(x); value < least {
			start, least = x, value
		}
	}
	floats.Scale(10, hessian.Data) // EI has hills narrower than the region
	settings := bfgs.Settings{Hessian: hessian, Tolerance: 0.03, Iterations: 5 + dim}
	if r.constrained != nil {
		return r.highestFeasible(loss, start, settings)
	}
	end := bfgs.Minimize(loss, start, settings)
	return r.hold(end.X), elementary.Exp(-end.Value) * r.model.Unit()
}

// confined turns a loss in z, of a size near 1, into one in x with a penalty outside the region.
// The weights only have to be well above that size, and more so before a failed point, which must be avoided.
func (r trustRegion) confined(loss func(gradient, z []float64) float64) bfgs.Function {
	dim := len(r.centre)
	inZ, toFailed := make([]float64, dim), make([]float64, dim)
	return bfgs.Smooth(func(gradient, x []float64) float64 {
		z := r.place(x)
		value := loss(inZ, z)
		penalise := func(weight, excess, slope float64, along []float64) {
			if excess > 0 {
				value += float64(weight * excess * excess)
				linalg.AddScaled(inZ, 2*weight*excess*slope, along)
			}
		}
		length := linalg.Norm(z)
		penalise(30, length/r.radius-1, 1/(r.radius*length), z)
		for j := range r.failed.Cols {
			squared := linalg.Dot(r.failed.Column(toFailed, j), toFailed)
			penalise(300, linalg.Dot(toFailed, z)/squared-failedShare, 1/squared, toFailed)
		}
		r.model.GradientInX(gradient, inZ)
		if r.held != nil {
			r.space.Flatten(gradient)
		}
		return value
	})
}

// hessian is MMᵀ/radius², under which the region is the unit ball.
func (r trustRegion) hessian() linalg.Matrix {
	metric := r.model.Metric
	hessian := linalg.NewMatrix(metric.Rows, metric.Rows)
	for i := range metric.Rows {
		for j := range metric.Rows {
			hessian.Set(i, j, linalg.Dot(metric.Row(i), metric.Row(j))/(r.radius*r.radius))
		}
	}
	r.decouple(hessian)
	return hessian
}

// decouple clears the cross terms of the axes that are held, so that a step along the others cannot move them.
func (r trustRegion) decouple(hessian linalg.Matrix) {
	if r.held == nil {
		return
	}
	for i := range hessian.Rows {
		for j := range hessian.Rows {
			if i != j && (r.space.Discrete(i) || r.space.Discrete(j)) {
				hessian.Set(i, j, 0)
			}
		}
	}
}
