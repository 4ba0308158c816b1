package descent

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// LeastSquares is a localGP of the residuals. Each point then tells it so much more that it needs few of them, and
// seldom has to explore. So its trust region follows the success of its steps, as in the method of Levenberg and Marquardt.
type LeastSquares struct {
	*localGP
	// The radius is the length of the stride, in whatever the metric has become.
	stride []float64
	// from is the best point before the last step. That was to a minimiser of the mean, with this gain, or else the gain is 0.
	from     space.Point
	step     []float64
	promised float64
}

// ResidualGP returns a Setting's NewModel.
func ResidualGP(settings metricgp.Settings) func(*Descent) Model {
	return func(d *Descent) Model {
		return &LeastSquares{localGP: &localGP{d, settings, metricgp.New(d.dim(), settings), residualNeighbours*d.dim() + 2}}
	}
}

// Frame steps along the axes, since a model's parameters often differ in scale by decades.
func (d *LeastSquares) Frame() (length float64, alongAxes bool) { return residualFrameLength, true }

// Step goes to the minimiser of the mean. After two failures it goes where the model is least sure.
// A round adds a shorter and a longer step, and then such points.
func (d *LeastSquares) Step() (round [][]float64, gain float64) {
	region, ok := d.fit()
	if !ok {
		return nil, 0
	}
	region.radius = d.resize()
	next, gain := d.lowestLegal(&region)
	d.from, d.step, d.promised = d.Best(), floats.SubTo(make([]float64, len(next)), next, region.centre), gain
	length := linalg.Norm(region.place(next))
	if length == 0 {
		length = region.radius
	}
	if d.width == 1 && (d.failures%exploreEvery == exploreEvery-1 || gain <= d.Resolution()) {
		d.promised = 0
		return [][]float64{d.leastSure(region, region.centre, length)}, gain
	}
	round = [][]float64{region.backOff(next)}
	for len(round) < d.width {
		region.model.Believe(region.place(round[len(round)-1]))
		other := region
		switch {
		case len(round) == 1:
			other.radius = length / growth
		case len(round) == 2 && length > region.radius/2:
			other.radius = length * growth
		default:
			round = append(round, d.leastSure(region, round[0], length/growth))
			continue
		}
		x, _ := other.lowestMean()
		round = append(round, other.backOff(x))
	}
	return round, gain
}

// resize returns the radius, after comparing the last step's gain with its promise (Nocedal and Wright, algorithm 4.1).
func (d *LeastSquares) resize() float64 {
	length := func(offset []float64) float64 {
		return math.Sqrt(d.gp.SquaredDistances(make([]float64, len(offset)), [][]float64{offset})[0])
	}
	if d.promised > 0 && linalg.Norm(d.step) > 0 && d.from.Stage() == d.Best().Stage() {
		ratio, factor := (d.from.Y-d.Best().Y)/d.promised, 0.5
		if ratio > goodRatio {
			factor = growth
		} else if ratio > poorRatio {
			factor = 1.2
		}
		if ratio > poorRatio { // in a round, another point may have gained most
			floats.SubTo(d.step, d.Best().X, d.from.X)
		}
		floats.Scale(factor, d.step)
		if ratio > poorRatio && d.stride != nil && length(d.step) < length(d.stride)/2 { // a short step that succeeds says little against long ones
			floats.ScaleTo(d.step, 0.5, d.stride)
		}
		d.stride = d.step
	}
	if d.stride == nil {
		return 2 * d.gp.MedianDistance()
	}
	return length(d.stride)
}

// leastSure picks among some random points at a distance.
func (d *LeastSquares) leastSure(region trustRegion, around []float64, radius float64) []float64 {
	region.radius = radius
	var factor linalg.Cholesky
	if !factor.Factorize(region.hessian(), 0) { // the metric is singular to rounding
		return around
	}
	var tried [][]float64
	for range 4 * len(around) {
		direction := cube.Direction(d.rng, len(around))
		factor.BackSubstitute(direction)
		tried = append(tried, region.hold(cube.Step(around, 1, direction)))
	}
	_, sds := d.gp.Marginals(d.gp.Place(region.centre, tried))
	return tried[floats.MaxIdx(sds)]
}

// GaussNewton is JᵀJ at the best point, for the model's Jacobian of the residuals. It is 0 if there is no model.
func (d *LeastSquares) GaussNewton() linalg.Matrix {
	if _, ok := d.fit(); !ok || !d.gp.HasResiduals() {
		return linalg.NewMatrix(d.dim(), d.dim())
	}
	gram := d.gp.GaussNewton()
	floats.Scale(d.gp.Unit()/2, gram.Data)
	return gram
}

// damped is the loss y + λ|z|²/2, with its Hessian and the fall by which both are divided. It takes the
// least λ at which a Gauss-Newton step stays within the radius, by bisection in the logarithm. The slope is in z.
func (r trustRegion) damped(slope []float64) (loss bfgs.Function, hessian linalg.Matrix, fall float64) {
	dim := len(slope)
	gram, ball, gradient := r.model.GaussNewton(), r.hessian(), make([]float64, dim)
	r.model.GradientInX(gradient, slope)
	var limits []sqp.Constraint
	if r.limits != nil && r.limits.violation == 0 {
		limits = r.constraints(r.centre)
	}
	hessian = linalg.NewMatrix(dim, dim)
	solve := func(damping float64) (x []float64, ok bool) {
		linalg.AddScaledTo(hessian.Data, gram.Data, damping, ball.Data)
		for i := 0; i < dim && r.held != nil; i++ {
			for j := range dim {
				if i != j && (r.space.Discrete(i) || r.space.Discrete(j)) {
					hessian.Set(i, j, 0)
				}
			}
		}
		x, _, ok = sqp.Step(hessian, r.centre, gradient, limits)
		return x, ok && linalg.Norm(r.place(x)) <= r.radius
	}
	if r.held != nil {
		r.space.Flatten(gradient)
	}
	// The floor is for a stationary centre. At the upper end, even a plane would lead no further than the radius.
	high := max(linalg.Norm(slope)*r.radius, 1e-150)
	low := high * 0x1p-48
	for range 8 {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if _, inside := solve(middle); inside {
			high = middle
		} else {
			low = middle
		}
	}
	fall = high
	if x, ok := solve(high); ok {
		fall = max(linalg.Dot(gradient, floats.SubTo(x, r.centre, x)), 1e-150)
	}
	floats.Scale(1/fall, hessian.Data)
	stiffness := high / (r.radius * r.radius)
	r.radius *= 1.5 // the damping, not this edge, should end the step
	return r.confined(func(gradient, z []float64) float64 {
		mean, _ := r.model.Predict(z, gradient, nil)
		linalg.AddScaled(gradient, stiffness, z)
		floats.Scale(1/fall, gradient)
		return (mean + float64(stiffness*linalg.Dot(z, z)/2)) / fall
	}), hessian, fall
}
