package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/descent"
)

// Acquisition is the logarithm of the worth of evaluating at a point. Logs make
// one tolerance fit every stage of a run.
type Acquisition interface {
	// Values computes it at many points at once.
	Values(points [][]float64) []float64
	// Slope computes it at one point, and writes its gradient. It may be called concurrently.
	Slope(gradient, x []float64) float64
}

// Candidates returns points from which to search for an acquisition's maximum:
// likely minimisers, points at all distances from the basins, and the surveyed
// points that may improve most on the best value.
func (m *Model) Candidates() [][]float64 {
	third := m.Counts.Candidates / 3
	promising := highest(m.Survey(), third, func(site Site) float64 { return site.logImprovement(m.Best) })
	return slices.Concat(m.LikelyMinimisers(third/2), m.Scatter(third+third/2), pointsOf(promising))
}

// polishes is the number of candidates from which Maximize climbs.
const polishes = 3

// Maximize computes the acquisition at all the candidates in one batch, then
// climbs from the best few that lie apart. It returns the highest point and value.
func (m *Model) Maximize(acquisition Acquisition, candidates [][]float64) ([]float64, float64) {
	values := acquisition.Values(candidates)
	var starts []descent.Result
	for i, x := range candidates {
		starts = append(starts, descent.Result{X: x, Value: -values[i]})
	}
	lowestLoss := func(r descent.Result) float64 { return -r.Value }
	var climbs []descent.Result
	for _, start := range highest(starts, len(starts), lowestLoss) {
		// An acquisition vanishes at the data, so its hills are as wide as the gaps in them.
		reach := m.distanceToData(start.X)
		onSameHill := func(other descent.Result) bool { return cube.Within(other.X, start.X, 2*reach) }
		if !slices.ContainsFunc(climbs, onSameHill) {
			climbs = append(climbs, start)
		}
		if len(climbs) == polishes {
			break
		}
	}

	loss := func(gradient, x []float64) float64 {
		value := acquisition.Slope(gradient, x)
		floats.Scale(-1, gradient)
		return -value
	}
	m.Threads.For(len(climbs), func(i int) {
		climbs[i] = descent.Minimize(descent.Smooth(loss), climbs[i].X, descent.Settings{
			FirstStep: max(m.distanceToData(climbs[i].X)/3, 1e-6), Tolerance: 0.05, Iterations: 10 + 2*m.Dim(),
		})
	})
	best := highest(climbs, 1, lowestLoss)[0]
	return best.X, -best.Value
}

func (m *Model) distanceToData(x []float64) float64 {
	nearest := math.Inf(1)
	for _, datum := range m.Points {
		if cube.Within(datum, x, nearest) {
			nearest = floats.Distance(datum, x, 2)
		}
	}
	return nearest
}
