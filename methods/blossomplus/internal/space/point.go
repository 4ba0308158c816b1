package space

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/feasibility"
	"github.com/blossombench/blossombench/methods"
)

// Point is an evaluation.
type Point struct {
	X []float64
	// Y is the value by which it is ranked. That is F, unless the point is infeasible.
	Y float64
	// F is the objective, or +Inf if it or a constraint had no value.
	F float64
	// G has the constraints' values. It is nil if there are none, or if they are not known.
	G []float64
	// R has the residuals, whose squares add up to F. It is nil if there are none, or if they are not kept.
	R []float64
	// Objectives has them all, if there are several. F is then the first.
	Objectives []float64
	// Overdue is set, in a point without a value, if it only stands for one that has taken too long.
	Overdue bool
}

// NewPoint ranks an infeasible point with those that have no value.
func NewPoint(x []float64, o methods.Observation) Point {
	p := Point{X: x, Y: o.Value(), F: methods.Observation{Objectives: o.Objectives}.Value(), R: o.Residuals}
	if len(o.Objectives) > 1 {
		p.Objectives = o.Objectives
	}
	for _, g := range o.Constraints {
		p.G = append(p.G, g)
		if !(g < math.Inf(1)) {
			p.F, p.R = math.Inf(1), nil
		}
	}
	return p
}

// WithoutResiduals is for a list that would otherwise keep them all in memory.
func (p Point) WithoutResiduals() Point {
	p.R = nil
	return p
}

// SaysAsMuchAs reports whether one model can take both points. One that is known from elsewhere may lack constraints or residuals.
func (p Point) SaysAsMuchAs(other Point) bool {
	valueless := math.IsInf(p.F, 1) || math.IsInf(other.F, 1)
	return len(p.G) == len(other.G) && (valueless || len(p.R) == len(other.R))
}

// Feasible reports whether every constraint holds.
func (p Point) Feasible() bool { return methods.Observation{Constraints: p.G}.Feasible() }

// Stage orders points by how much is right with them.
type Stage int

// The stages, from the best.
const (
	Feasible Stage = iota
	Infeasible
	// Forbidden is a point without a value at which a constraint is broken, and says by how much.
	Forbidden
	Failed
)

// Stage is that of the point.
func (p Point) Stage() Stage {
	switch valued := p.F < math.Inf(1); {
	case valued && p.Feasible():
		return Feasible
	case valued:
		return Infeasible
	case slices.ContainsFunc(p.G, func(g float64) bool { return 0 < g && g < math.Inf(1) }):
		return Forbidden
	}
	return Failed
}

// ByValue puts the lowest first.
func ByValue(a, b Point) int { return cmp.Compare(a.Y, b.Y) }

// Split returns the places and the values of some points.
func Split(points []Point) (xs [][]float64, ys []float64) {
	xs, ys = make([][]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		xs[i], ys[i] = p.X, p.Y
	}
	return xs, ys
}

// Evaluations has the places and the constraints of some points.
func Evaluations(points []Point) (e feasibility.Evaluations) {
	for _, p := range points {
		e.X, e.G = append(e.X, p.X), append(e.G, p.G)
	}
	return e
}

// VaryingConstraints returns the values at the points of each constraint that a model can take, and its index.
// One that is not known at every point has only its values at the first few.
func VaryingConstraints(points []Point, few int) (values [][]float64, indices []int) {
	for j := 0; len(points) > 0 && j < len(points[0].G); j++ {
		g := make([]float64, len(points))
		for i, p := range points {
			g[i] = p.G[j]
		}
		if !(slices.Max(g) < math.Inf(1)) {
			g = g[:few]
		}
		if span := slices.Max(g) - slices.Min(g); 0 < span && span < math.Inf(1) {
			values, indices = append(values, g), append(indices, j)
		}
	}
	return values, indices
}

// Contains reports whether x is one of the places.
func Contains(places [][]float64, x []float64) bool {
	return slices.ContainsFunc(places, func(other []float64) bool { return slices.Equal(other, x) })
}

// Typical is the median of the sizes that are positive and finite, or 1 if none is.
func Typical(points []Point, size func(Point) float64) float64 {
	var sizes []float64
	for _, p := range points {
		if s := size(p); 0 < s && s < math.Inf(1) {
			sizes = append(sizes, s)
		}
	}
	if sizes == nil {
		return 1
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
