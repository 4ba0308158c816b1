package bayes

import (
	"math/rand/v2"
	"slices"

	"github.com/blossombench/blossombench/internal/gp"
	"github.com/blossombench/blossombench/internal/parallel"
)

// Model is all that is believed at one step. It is built once, and serves the
// acquisition, the convexity test and the regret estimate alike.
type Model struct {
	Ensemble gp.Ensemble
	Points   [][]float64
	Outputs
	// Basins are the local minima of the posterior mean, lowest first.
	Basins []Basin

	Counts  Counts
	Threads parallel.Threads
	Rand    *rand.Rand

	survey []Site
}

// Dim is the number of axes.
func (m *Model) Dim() int { return len(m.Points[0]) }

// Before returns the model without the last evaluation, in the same units and with the same hyperparameters.
func (m *Model) Before() *Model {
	before, n := *m, len(m.Points)-1
	before.Points, before.Values, before.Best, before.survey = m.Points[:n], m.Values[:n], slices.Min(m.Values[:n]), nil
	before.Ensemble = m.Ensemble.Given(gp.NewData(before.Points, before.Values))
	return &before
}
