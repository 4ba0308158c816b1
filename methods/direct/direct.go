// Package direct is DIRECT: Jones, Perttunen and Stuckman, "Lipschitzian optimization without the
// Lipschitz constant", Journal of Optimization Theory and Applications 79, 1993. An option is the variant
// of Gablonsky and Kelley, "A locally-biased form of the DIRECT algorithm", Journal of Global
// Optimization 21, 2001. It uses no randomness.
package direct

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// Options configure DIRECT. The zero value is the original algorithm.
type Options struct {
	// Epsilon is the least relative improvement that a rectangle must promise. Zero means 1e-4.
	Epsilon float64
	// LocallyBiased measures a rectangle by its longest side, and divides only one of each size.
	LocallyBiased bool
}

// New returns DIRECT. It has no stopping rule, and runs to the budget.
func New(options Options) methods.Method {
	options.Epsilon = cmp.Or(options.Epsilon, 1e-4)
	return asktell.New(options.check, options.search)
}

func (o Options) check(methods.Task) error {
	if !(o.Epsilon >= 0) || math.IsInf(o.Epsilon, 0) {
		return fmt.Errorf("epsilon is %g; it must be a positive number", o.Epsilon)
	}
	return nil
}

func (o Options) search(run *asktell.Run) string {
	p := &partition{Options: o, run: run, best: math.Inf(1), worst: math.Inf(-1)}
	centre := make([]float64, run.Dim)
	p.add(rectangle{centre, make([]int, run.Dim), p.evaluate([][]float64{centre})[0]})
	for { // no point of an iteration depends on another's value, so all may be evaluated at once
		chosen := p.takePotentiallyOptimal()
		var points [][]float64
		for _, r := range chosen {
			points = append(points, r.samples()...)
		}
		values := p.evaluate(points)
		for _, r := range chosen {
			used := p.divide(r, points, values)
			points, values = points[used:], values[used:]
		}
	}
}

// rectangle has a side of 3^-cuts[i] of the box along axis i.
type rectangle struct {
	centre []float64
	cuts   []int
	value  float64
}

func (p *partition) evaluate(points [][]float64) (values []float64) {
	for _, outcome := range p.run.EvaluateAll(points, "divide", nil) {
		y := outcome.Value()
		values = append(values, y)
		if !math.IsInf(y, 0) {
			p.best, p.worst = min(p.best, y), max(p.worst, y)
		}
	}
	return values
}

func (r rectangle) longestSides() (axes []int) {
	fewest := slices.Min(r.cuts)
	for axis, cuts := range r.cuts {
		if cuts == fewest {
			axes = append(axes, axis)
		}
	}
	return axes
}

// samples are the centres of the two outer thirds along each longest side.
func (r rectangle) samples() (points [][]float64) {
	for _, axis := range r.longestSides() {
		offset := 2 * elementary.Pow(3, -float64(r.cuts[axis]+1))
		for _, sign := range []float64{1, -1} {
			centre := slices.Clone(r.centre)
			centre[axis] += float64(sign * offset)
			points = append(points, centre)
		}
	}
	return points
}

// divide trisects the longest sides, given points that begin with the rectangle's samples, and returns the number of those.
// The axis with the best new value is cut first, so that this value ends up in the largest rectangle.
func (p *partition) divide(r rectangle, points [][]float64, values []float64) int {
	type pair struct {
		axis   int
		thirds [2]rectangle
	}
	var pairs []pair
	for k, axis := range r.longestSides() {
		pairs = append(pairs, pair{axis, [2]rectangle{{centre: points[2*k], value: values[2*k]}, {centre: points[2*k+1], value: values[2*k+1]}}})
	}
	slices.SortStableFunc(pairs, func(a, b pair) int {
		return cmp.Compare(min(a.thirds[0].value, a.thirds[1].value), min(b.thirds[0].value, b.thirds[1].value))
	})
	for _, sampled := range pairs {
		r.cuts[sampled.axis]++
		for _, third := range sampled.thirds {
			third.cuts = slices.Clone(r.cuts)
			p.add(third)
		}
	}
	p.add(r)
	return 2 * len(pairs)
}
