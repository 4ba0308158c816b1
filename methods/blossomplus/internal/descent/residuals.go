package descent

import (
	"math"
	"slices"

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
	to       []float64
	promised float64
	// others counts the points that have been asked for since that step.
	others int
}

// ResidualGP returns a Setting's NewModel.
func ResidualGP(settings metricgp.Settings) func(*Descent) Model {
	return func(d *Descent) Model {
		return &LeastSquares{localGP: newLocalGP(d, settings, residualNeighbours*d.dim()+2)}
	}
}

// Frame steps along the axes, since a model's parameters often differ in scale by decades.
func (d *LeastSquares) Frame() (length float64, alongAxes bool) { return residualFrameLength, true }

// Step goes to the minimiser of the mean. After two failures it goes where the model is least sure.
// A round adds a shorter and a longer step, and then such points.
func (d *LeastSquares) Step(n int) (round [][]float64, gain float64) {
	region, ok := d.fit(n)
	if !ok {
		return nil, 0
	}
	region.radius = d.resize()
	next, gain := d.lowestLegal(&region)
	length := linalg.Norm(region.place(next))
	if length == 0 {
		length = region.radius
	}
	if d.width == 1 && (d.failures%exploreEvery == exploreEvery-1 || gain <= d.Resolution()) {
		return [][]float64{d.leastSure(region, region.centre, length)}, gain
	}
	if !space.Contains(d.pending, d.to) || d.Best().Y < d.from.Y {
		d.from, d.to, d.promised, d.others = d.Best(), d.Space.Snap(region.backOff(next)), gain, 0
		round = [][]float64{d.to}
	}
	for unbelieved := slices.Concat(d.pending, round); len(round) < n; unbelieved = round[len(round)-1:] {
		region.believe(unbelieved)
		d.others++
		other := region
		switch {
		case d.others == 1:
			other.radius = length / growth
		case d.others == 2 && length > region.radius/2:
			other.radius = length * growth
		default:
			round = append(round, d.leastSure(region, next, length/growth))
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
	ratio := (d.from.Y - d.Best().Y) / d.promised
	known := ratio > poorRatio || !space.Contains(d.pending, d.to)
	if d.promised > 0 && known && !slices.Equal(d.to, d.from.X) && d.from.Stage() == d.Best().Stage() {
		end, factor := d.to, 0.5
		if ratio > goodRatio {
			end, factor = d.Best().X, growth // in a round, another point may have gained most
		} else if ratio > poorRatio {
			end, factor = d.Best().X, 1.2
		}
		stride := floats.SubTo(make([]float64, len(end)), end, d.from.X)
		floats.Scale(factor, stride)
		if ratio > poorRatio && d.stride != nil && length(stride) < length(d.stride)/2 { // a short step that succeeds says little against long ones
			floats.ScaleTo(stride, 0.5, d.stride)
		}
		d.stride, d.promised = stride, 0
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
	if _, ok := d.fit(1); !ok || !d.gp.HasResiduals() {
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
	var constraints []sqp.Constraint
	if r.constrained != nil && r.constrained.violation == 0 {
		constraints = r.constraints(r.centre)
	}
	hessian = linalg.NewMatrix(dim, dim)
	solve := func(damping float64) (x []float64, ok bool) {
		linalg.AddScaledTo(hessian.Data, gram.Data, damping, ball.Data)
		r.decouple(hessian)
		x, _, ok = sqp.Step(hessian, r.centre, gradient, constraints)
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
