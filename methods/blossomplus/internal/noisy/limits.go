package noisy

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// limits keep the candidates where the constraints hold. They have a model of their own, since they do not share the objective's noise.
type limits struct {
	space *space.Space
	model *metricgp.Model
	// points are the latest evaluations that have constraints.
	points []space.Point
	// centre is nil while there is no fit.
	centre []float64
}

func (l *limits) add(p space.Point) {
	l.points = append(l.points[max(0, len(l.points)+1-limitPoints):], p)
}

// infeasible returns the points that are no answer, but still show the objective's slope.
func (l *limits) infeasible() (sites []site) {
	for _, p := range l.points {
		if !p.Feasible() {
			sites = append(sites, site{p, 1})
		}
	}
	return sites
}

// fit models the constraints that some of the points break.
func (l *limits) fit() {
	l.centre = nil
	data := metricgp.Data{Centre: len(l.points) - 1}
	data.Points, _ = space.Split(l.points)
	varying, _ := space.VaryingConstraints(l.points, len(l.points))
	if data.Constraints = slices.DeleteFunc(varying, func(g []float64) bool { return slices.Max(g) <= 0 }); len(data.Constraints) == 0 {
		return
	}
	data.Heights = slices.Clone(data.Constraints[0]) // in place of the objective
	if floats.AddConst(-slices.Min(data.Heights), data.Heights); l.model.Fit(data) {
		l.centre = data.Points[data.Centre]
	}
}

// at returns the constraints' means, moved in by so many standard deviations.
func (l *limits) at(x []float64, margin float64) []sqp.Constraint {
	z := l.model.Place(l.centre, [][]float64{x})
	constraints := l.model.Constraints(z.Column(make([]float64, len(x)), 0))
	_, sds := l.model.Marginals(z)
	for j := range constraints {
		constraints[j].Value += float64(margin * sds[0] * l.model.RelativeSD(j))
		l.space.Flatten(constraints[j].Gradient)
	}
	return constraints
}

// inside moves a point to the nearest that is a standard deviation within each limit. It returns nil if a few Newton steps find none that is feasible.
func (l *limits) inside(x []float64) []float64 {
	const newtonSteps = 10
	for steps, ok := 0, true; ok && steps < newtonSteps; steps++ {
		if l.centre == nil || !slices.ContainsFunc(l.at(x, 0), func(c sqp.Constraint) bool { return c.Value > 0 }) {
			return x
		}
		x, _, ok = sqp.Step(identity(len(x)), x, make([]float64, len(x)), l.at(x, 1))
	}
	return nil
}

// minimize is a descent of f that stays within the limits. It may return nil, as inside does.
func (l *limits) minimize(f bfgs.Function, from []float64, settings bfgs.Settings) []float64 {
	if l.centre == nil {
		return bfgs.Minimize(f, from, settings).X
	}
	settings.Hessian = identity(len(from))
	return l.inside(sqp.Minimize(f, func(x []float64) []sqp.Constraint { return l.at(x, 1) }, from, settings).X)
}

func identity(dim int) linalg.Matrix {
	m := linalg.NewMatrix(dim, dim)
	m.AddIdentity(1)
	return m
}
