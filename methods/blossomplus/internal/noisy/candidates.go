package noisy

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

// candidates are sites, if the bowl is full of them. Otherwise each is a low site plus part of the difference
// of two others, as in differential evolution, which follows the bowl's size and shape; and some are anywhere.
func (n *Search) candidates(sites [][]float64, full bool) (points [][]float64) {
	low := func() []float64 { return sites[n.rng.IntN(1+n.rng.IntN(len(sites)))] }
	for j := range candidates {
		var x []float64
		switch {
		case full:
			x = sites[n.rng.IntN(len(sites))]
		case j%checkEvery == checkEvery-1:
			x = cube.Uniform(n.rng, n.space.Dim())
		default:
			x = cube.Step(low(), n.rng.Float64(), floats.SubTo(make([]float64, n.space.Dim()), low(), low()))
		}
		x = n.space.Snap(x)
		if !n.mayHaveNoValue(x, sites) {
			points = append(points, x)
		}
	}
	return points
}

// mayHaveNoValue reports whether the nearest evaluation had none.
func (n *Search) mayHaveNoValue(x []float64, sites [][]float64) bool {
	return slices.ContainsFunc(n.missing, func(missing []float64) bool {
		distance := linalg.Distance(x, missing)
		return !slices.ContainsFunc(sites, func(site []float64) bool { return linalg.Distance(x, site) <= distance })
	})
}
