package blossomplus

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/methods"
)

// lattice counts, for each axis of the cube, the gaps between its whole numbers: 0 if it is continuous.
// Both GPs stay smooth across the gaps, but they are asked only about points on the lattice (after Garrido-Merchán
// and Hernández-Lobato, "Dealing with categorical and integer-valued variables in Bayesian optimization", 2020).
// With no integer axis it is nil, and changes nothing.
type lattice []float64

func newLattice(task methods.Task, integers []bool) (l lattice) {
	for i, isInteger := range integers {
		if width := task.Upper[i] - task.Lower[i]; isInteger && width > 0 {
			l = append(l, width)
		} else if width > 0 {
			l = append(l, 0)
		}
	}
	return l
}

// snap returns the nearest point of the lattice.
func (l lattice) snap(x []float64) []float64 { return l.withIntegersOf(x, x) }

// withIntegersOf returns x, moved on each integer axis to the whole number nearest to another point.
func (l lattice) withIntegersOf(x, other []float64) []float64 {
	if l == nil {
		return x
	}
	x = slices.Clone(x)
	for i, gaps := range l {
		if gaps > 0 {
			x[i] = cube.FromInterval(math.Round(cube.ToInterval(other[i], 0, gaps)), 0, gaps)
		}
	}
	return x
}

func (l lattice) snapAll(points [][]float64) [][]float64 {
	snapped := make([][]float64, len(points))
	for j, x := range points {
		snapped[j] = l.snap(x)
	}
	return snapped
}

func (l lattice) holds(axis int) bool { return l != nil && l[axis] > 0 }

// flatten leaves a climb no slope along the integer axes.
func (l lattice) flatten(gradient []float64) {
	for i := range gradient {
		if l.holds(i) {
			gradient[i] = 0
		}
	}
}

// neighbours are one whole number away from x, on one axis.
func (l lattice) neighbours(x []float64) (points [][]float64) {
	for i, gaps := range l {
		for _, side := range []float64{1, -1} {
			next := slices.Clone(x)
			next[i] += side * 2 / max(gaps, 1)
			if next = l.snap(next); gaps > 0 && next[i] != l.snap(x)[i] {
				points = append(points, next)
			}
		}
	}
	return points
}
