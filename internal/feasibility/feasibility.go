// Package feasibility judges constraints by their values alone. Nothing in it depends on their scales.
package feasibility

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/axes"
)

// Evaluations are points of the cube [-1, 1]^d, and the constraints' values at each. A point may have none.
type Evaluations struct {
	X, G [][]float64
	// InBox has the points as they were given to Add.
	InBox [][]float64
}

// Add takes a point of a box.
func (e *Evaluations) Add(box axes.Box, x, g []float64) {
	e.X, e.G, e.InBox = append(e.X, InCube(box, x)), append(e.G, g), append(e.InBox, x)
}

// InCube maps a point's free axes onto [-1, 1].
func InCube(box axes.Box, x []float64) (u []float64) {
	for i, a := range box {
		if first, last := a.Bounds(); first < last {
			lower, upper := a.Encoded()
			u = append(u, (a.Encode(x[i])-lower)/(upper-lower)*2-1)
		}
	}
	return u
}

// distance spares the readers of studies, which import the driver, the numerical packages.
func distance(a, b []float64) float64 {
	squared := 0.0
	for i, value := range a {
		squared += float64((value - b[i]) * (value - b[i]))
	}
	return math.Sqrt(squared)
}

// nearby is a thousandth of the cube's side. A limit that is so near to a point is active there.
const nearby = 2e-3

// ValuesAndGradients estimates how fast each constraint changes about one of the points, so that a value over its slope is a distance.
// It takes the steepest change to the 2d nearest points that have another value. Those that are nearby would magnify noise.
func (e Evaluations) ValuesAndGradients(about int) []float64 {
	order, distances := make([]int, len(e.X)), make([]float64, len(e.X))
	for i, x := range e.X {
		order[i], distances[i] = i, distance(x, e.X[about])
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	slopes := make([]float64, len(e.G[about]))
	for j, here := range e.G[about] {
		seen := 0
		for _, i := range order {
			if e.G[i] == nil || distances[i] < nearby || seen == 2*len(e.X[i]) {
				continue
			}
			if slope := math.Abs(e.G[i][j]-here) / distances[i]; 0 < slope && slope < math.Inf(1) {
				slopes[j], seen = max(slopes[j], slope), seen+1
			}
		}
		if !(here < math.Inf(1)) { // it is not known there
			here = 0
		}
		slopes[j] = cmp.Or(slopes[j], math.Abs(here), 1) // it has not changed yet
	}
	return slopes
}

// Violation is the length of the vector of each broken constraint over its slope.
func Violation(g, slopes []float64) float64 {
	squared := 0.0
	for j, value := range g {
		if !(value <= 0) {
			squared += float64((value / slopes[j]) * (value / slopes[j]))
		}
	}
	return math.Sqrt(squared)
}

// LeastInfeasible returns the index of the point of least violation, or -1 if none has one that is finite.
func (e Evaluations) LeastInfeasible() int {
	least := slices.IndexFunc(e.G, func(g []float64) bool {
		return g != nil && !slices.ContainsFunc(g, func(value float64) bool { return !(value < math.Inf(1)) })
	})
	for pass := 0; pass < 2 && least >= 0; pass++ { // the slopes about the first point may be unlike those that matter
		slopes := e.ValuesAndGradients(least)
		for i, g := range e.G {
			if g != nil && Violation(g, slopes) < Violation(e.G[least], slopes) {
				least = i
			}
		}
	}
	return least
}

// Binding lists the constraints that a point breaks, or at whose limit it lies. One that has never changed has no limit to lie at.
func (e Evaluations) Binding(at int) (binding []int) {
	for j, slope := range e.ValuesAndGradients(at) {
		g := e.G[at][j]
		changed := slices.ContainsFunc(e.G, func(other []float64) bool { return other != nil && math.Abs(other[j]-g) > 0 })
		if g > 0 || g/slope >= -nearby && changed { // -Inf over its own size is NaN
			binding = append(binding, j)
		}
	}
	return binding
}

// Label is the name of a constraint that has none of its own.
func Label(j int) string { return fmt.Sprint("g", j+1) }
