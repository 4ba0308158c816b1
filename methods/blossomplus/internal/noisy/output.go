package noisy

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// output is the model of the objective, or of one constraint. Its y is the height above the level, in units.
type output struct {
	gp          *metricgp.Model
	centre      []float64
	level, unit float64
}

// fit compresses the heights that are far from the level, and trusts them less.
func (o *output) fit(centre []float64, sites []site, values []float64) bool {
	var points [][]float64
	var heights, variances []float64
	for i, s := range sites {
		height, variance := max(-math.MaxFloat64, min((values[i]-o.level)/o.unit, math.MaxFloat64)), 1/s.count // a constraint may be -Inf
		if math.Abs(height) > bowlHeight {
			excess := float64(bowlHeight * elementary.Log(math.Abs(height)/bowlHeight))
			height = math.Copysign(bowlHeight+excess, height)
			variance += float64(excess * excess / bowlHeight)
		}
		points = append(points, s.X)
		heights = append(heights, height)
		variances = append(variances, variance)
	}
	o.centre = centre
	return o.gp.FitNoisy(centre, points, heights, variances)
}

// at estimates the value without its noise at each point.
func (o *output) at(points ...[]float64) (estimates []methods.Noise) {
	means, sds := o.gp.Marginals(o.gp.Place(o.centre, points))
	noise := math.Sqrt(o.gp.NoiseVariance()) * o.unit
	for i, mean := range means {
		estimates = append(estimates, methods.Noise{SD: noise, Value: o.level + float64(mean*o.unit), Error: sds[i] * o.unit})
	}
	return estimates
}

func (o *output) place(x []float64) []float64 {
	return o.gp.Place(o.centre, [][]float64{x}).Column(make([]float64, len(x)), 0)
}

// slope returns the mean of y, and writes its gradient along the continuous axes.
func (o *output) slope(s *space.Space, gradient, x []float64) float64 {
	inZ := make([]float64, len(x))
	mean, _ := o.gp.Predict(o.place(x), inZ, nil)
	o.gp.GradientInX(gradient, inZ)
	s.Flatten(gradient)
	return mean
}
