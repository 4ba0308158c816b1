package front

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// local has the models about one centre.
type local struct {
	*Search
	centre  *member
	outputs []output
	// carrier is the output whose model has the constraints too, or nil.
	carrier *output
	// hessian makes the trust region the unit ball.
	hessian linalg.Matrix
	// others are the front in the frame, with what is expected of the pending points. far is the reference for their hypervolume.
	others [][]float64
	far    []float64
}

// output is the model of one objective, in the frame.
type output struct {
	*metricgp.Model
	objective int
	// floor is the value of a height of 0.
	floor, radius float64
}

// fit leaves out an objective that is level near the centre. It returns false if all are.
func (f *Search) fit(centre *member) (l local, ok bool) {
	dim := f.space.Dim()
	l = local{Search: f, centre: centre, hessian: linalg.NewMatrix(dim, dim)}
	var valued, forbidden []space.Point
	for _, p := range f.points {
		if len(p.G) == len(centre.G) && p.Stage() <= space.Infeasible {
			valued = append(valued, p)
		} else if p.Stage() == space.Forbidden {
			forbidden = append(forbidden, p)
		}
	}
	l.outputs = make([]output, 0, len(f.models))
	for k, model := range f.models {
		size := max(dim*min(dim+spareNeighbours, maxNeighbours), minPoints)
		near := model.Nearest(centre.X, valued, size)
		data := metricgp.Data{Centre: slices.IndexFunc(near, func(p space.Point) bool { return slices.Equal(p.X, centre.X) })}
		for _, p := range near {
			data.Heights = append(data.Heights, (p.Objectives[k]-f.lowest[k])/f.unit(k))
		}
		floor := slices.Min(data.Heights)
		floats.AddConst(-floor, data.Heights)
		if l.carrier == nil && centre.G != nil {
			near = append(near, model.Nearest(centre.X, forbidden, size/2)...)
			data.Constraints, _ = space.VaryingConstraints(near, len(data.Heights))
		}
		data.Points, _ = space.Split(near)
		if span := slices.Max(data.Heights); !(span > 0 && span < math.Inf(1)) || !model.Fit(data) {
			continue
		}
		l.outputs = append(l.outputs, output{model, k, floor, model.MedianDistance()})
		if data.Constraints != nil {
			l.carrier = &l.outputs[len(l.outputs)-1]
		}
	}
	for _, o := range l.outputs {
		for i := range dim {
			for j := range dim {
				l.hessian.Row(i)[j] += linalg.Dot(o.Metric.Row(i), o.Metric.Row(j)) / (o.radius * o.radius * float64(len(l.outputs)))
			}
		}
	}
	return l, len(l.outputs) > 0
}

func (l local) place(o output, x []float64) []float64 {
	z := make([]float64, len(x))
	for i, value := range x {
		linalg.AddScaled(z, value-l.centre.X[i], o.Metric.Row(i))
	}
	return z
}

// value is the objective in the frame, at a value of the GP.
func (o output) value(y float64) float64 {
	height, _ := o.Height(y)
	return o.floor + height
}

// mean also writes its gradient in x.
func (l local) mean(o output, gradient, x []float64) float64 {
	inZ := make([]float64, len(x))
	y, _ := o.Predict(l.place(o, x), inZ, nil)
	height, slope := o.Height(y)
	o.GradientInX(gradient, inZ)
	floats.Scale(slope, gradient)
	return o.floor + height
}

// constraints are the means at x, each over its standard deviation for a unit of the carrier's.
func (l local) constraints(x []float64) []sqp.Constraint {
	means := l.carrier.Constraints(l.place(*l.carrier, x))
	for j := range means {
		means[j].Value /= l.carrier.RelativeSD(j)
		floats.Scale(1/l.carrier.RelativeSD(j), means[j].Gradient)
	}
	return means
}

// reach is the distance from the centre, in units of the trust region, and half the gradient of its square.
func (l local) reach(x []float64) (float64, []float64) {
	offset, pull := floats.SubTo(make([]float64, len(x)), x, l.centre.X), make([]float64, len(x))
	for i := range pull {
		pull[i] = linalg.Dot(l.hessian.Row(i), offset)
	}
	return math.Sqrt(max(linalg.Dot(pull, offset), 0)), pull
}
