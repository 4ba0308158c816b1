package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// lattice keeps to the legal values of the discrete axes. Both GPs stay smooth between them, but they are asked only about points
// on the lattice (after Garrido-Merchán and Hernández-Lobato, "Dealing with categorical and integer-valued variables in Bayesian
// optimization", 2020). With no discrete axis it is nil, and changes nothing.
type lattice struct{ asktell.Cube }

func newLattice(cube asktell.Cube) *lattice {
	if !slices.ContainsFunc(cube.Free, axes.Axis.Discrete) {
		return nil
	}
	return &lattice{cube}
}

// snap returns the nearest point of the lattice.
func (l *lattice) snap(x []float64) []float64 { return l.withIntegersOf(x, x) }

// withIntegersOf returns x, moved on each integer axis to the whole number nearest to another point.
func (l *lattice) withIntegersOf(x, other []float64) []float64 {
	if l == nil {
		return x
	}
	x = slices.Clone(x)
	for i := range x {
		if l.holds(i) {
			x[i] = l.Coordinate(i, l.Value(i, other[i]))
		}
	}
	return x
}

func (l *lattice) snapAll(points [][]float64) [][]float64 {
	snapped := make([][]float64, len(points))
	for j, x := range points {
		snapped[j] = l.snap(x)
	}
	return snapped
}

func (l *lattice) holds(axis int) bool { return l != nil && l.Free[axis].Discrete() }

// flatten leaves a climb no slope along the integer axes.
func (l *lattice) flatten(gradient []float64) {
	for i := range gradient {
		if l.holds(i) {
			gradient[i] = 0
		}
	}
}

// neighbours differ from x on one axis: by one whole number, or by any other category.
func (l *lattice) neighbours(x []float64) (points [][]float64) {
	for i, a := range l.Free {
		here := l.Value(i, x[i])
		values := []float64{here + 1, here - 1}
		if a.Categories != nil {
			values = nil
			for index := range a.Categories {
				values = append(values, float64(index))
			}
		}
		for _, value := range values {
			if a.Discrete() && a.Contains(value) && value != here {
				next := l.snap(x)
				next[i] = l.Coordinate(i, value)
				points = append(points, next)
			}
		}
	}
	return points
}
