// Package surrogate turns a run's evaluations into the Gaussian process of one step: it
// transforms the values, samples the hyperparameters, and finds the basins and the
// points on which draws are made. Points are in the cube [-1, 1]^d.
package surrogate

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// Surrogate is all that is believed at one step. It is built once, and serves the
// acquisition, the convexity test and the regret estimate alike.
type Surrogate struct {
	Ensemble gp.Ensemble
	Points   [][]float64
	Outputs
	// Basins are the local minima of the posterior mean, lowest first.
	Basins []Basin

	Sizes   SampleSizes
	Threads parallel.Threads
	Rand    *seed.Rand

	missing [][]float64 // the points that had no value
	pool    []Marginal
}

// Dim is the number of axes.
func (s *Surrogate) Dim() int { return len(s.Points[0]) }

// Before returns the surrogate without the last evaluation, in the same units and with the same hyperparameters.
func (s *Surrogate) Before() *Surrogate {
	before, n := *s, len(s.Points)-1
	before.Points = s.Points[:n]
	before.Values = s.Values[:n]
	before.Best = slices.Min(s.Values[:n])
	before.pool = nil
	before.Ensemble = s.Ensemble.Given(gp.NewData(before.Points, before.Values))
	return &before
}

// Believing returns the surrogate with its own mean at x as one more evaluation, in the same units and with the same hyperparameters.
func (s *Surrogate) Believing(x []float64) *Surrogate {
	after, mean := *s, s.Marginals([][]float64{x})[0].Mean
	after.Points = append(slices.Clip(s.Points), x)
	after.Values = append(slices.Clip(s.Values), mean)
	after.Best = min(s.Best, mean)
	after.pool = nil
	after.Ensemble = s.Ensemble.Given(gp.NewData(after.Points, after.Values))
	return &after
}

// DistanceToData is the distance from x to the nearest evaluation.
func (s *Surrogate) DistanceToData(x []float64) float64 {
	nearest := math.Inf(1)
	for _, datum := range s.Points {
		if cube.Within(datum, x, nearest) {
			nearest = linalg.Distance(datum, x)
		}
	}
	return nearest
}
