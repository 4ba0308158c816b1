// Package acquisition holds the acquisition functions that several methods use, and the search for their maxima.
package acquisition

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Function is the logarithm of the worth of evaluating at a point. Logs make
// one tolerance fit every stage of a run.
type Function interface {
	// Values computes it at many points at once.
	Values(points [][]float64) []float64
	// ValuesAndGradients computes it with its gradient, at a few points.
	ValuesAndGradients(points [][]float64) []bfgs.ValueAndGradient
}

// Maximizer is a method whose acquisition another can borrow. It returns the best point, and the acquisition there.
type Maximizer interface {
	Maximize(s *surrogate.Surrogate) ([]float64, float64)
}

// Candidates returns points from which to search for an acquisition's maximum:
// likely minimisers, points at all distances from the basins, and the pool's
// points that may improve most on the best value.
func Candidates(s *surrogate.Surrogate) [][]float64 {
	third := s.Sizes.Candidates / 3
	promising := surrogate.Highest(s.Pool(), third, func(at surrogate.Marginal) float64 { return at.LogEI(s.Best) })
	return slices.Concat(s.LikelyMinimisers(third/2), s.Scatter(third+third/2), surrogate.PointsOf(promising))
}

// polishes is the number of candidates from which Maximize climbs. It is a heuristic, as are the settings of a climb.
const polishes = 3

// Maximize computes the acquisition at all the candidates in one batch, then
// climbs from the best few that lie apart. It returns the highest point and value.
func Maximize(s *surrogate.Surrogate, f Function, candidates [][]float64) ([]float64, float64) {
	return MaximizeRoughly(s, f, candidates, 0)
}

// MaximizeRoughly is Maximize for an acquisition that is only an estimate. A climb ends after about limit values.
func MaximizeRoughly(s *surrogate.Surrogate, f Function, candidates [][]float64, limit int) ([]float64, float64) {
	values := f.Values(candidates)
	var starts []bfgs.Result
	for i, x := range candidates {
		starts = append(starts, bfgs.Result{X: x, Value: -values[i]})
	}
	lowestLoss := func(r bfgs.Result) float64 { return -r.Value }
	var climbs []bfgs.Result
	for _, start := range surrogate.Highest(starts, len(starts), lowestLoss) {
		// An acquisition vanishes at the data, so its hills are as wide as the spaces between them.
		reach := s.DistanceToData(start.X)
		onSameHill := func(other bfgs.Result) bool { return cube.Within(other.X, start.X, 2*reach) }
		if !slices.ContainsFunc(climbs, onSameHill) {
			climbs = append(climbs, start)
		}
		if len(climbs) == polishes {
			break
		}
	}

	var from [][]float64
	var settings []bfgs.Settings
	for _, climb := range climbs {
		from = append(from, climb.X)
		settings = append(settings, bfgs.Settings{
			FirstStep: max(s.DistanceToData(climb.X)/3, 1e-6), Tolerance: 0.05, Iterations: 10 + 2*s.Dim(), Values: limit,
		})
	}
	losses := func(points [][]float64) []bfgs.ValueAndGradient {
		slopes := f.ValuesAndGradients(points)
		for j := range slopes {
			slopes[j].Value = -slopes[j].Value
			floats.Scale(-1, slopes[j].Gradient)
		}
		return slopes
	}
	best := surrogate.Highest(bfgs.MinimizeTogether(losses, from, settings), 1, lowestLoss)[0]
	return best.X, -best.Value
}
