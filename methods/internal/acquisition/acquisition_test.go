package acquisition_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/gptest"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

var hills = gptest.Process{Lengthscale: 0.5, Points: gptest.Grid(2, 5), F: func(x []float64) float64 {
	return math.Sin(3*x[0]) + math.Cos(4*x[1]+0.3)/2
}}

func TestImprovementAndItsChanceMatchSampling(t *testing.T) {
	const count = 200000
	s := hills.Surrogate(1)
	points := [][]float64{{-0.6, 0.7}, {-0.3, -0.8}, {-0.75, -0.25}}
	mean, covariance := hills.Posterior(t, points)
	draws := gptest.Draws(t, mean, covariance, count)
	for j, logEI := range acquisition.LogEI(s, s.Best).Values(points) {
		improvement, chance := 0.0, 0.0
		for i := range count {
			if gain := s.Best - draws.At(i, j); gain > 0 {
				improvement, chance = improvement+gain/count, chance+1.0/count
			}
		}
		tolerance := 3 * math.Sqrt(2/(chance*count)) // three relative standard errors of the sampled EI
		if got := acquisition.ProbabilityOfImprovement(s, points[j]); !(math.Abs(math.Exp(logEI)/improvement-1) < tolerance && math.Abs(got/chance-1) < tolerance) {
			t.Errorf("at %v: EI %v and PI %v, want %v and %v", points[j], math.Exp(logEI), got, improvement, chance)
		}
	}
}

func TestAcquisitionsGradientsMatchDifferences(t *testing.T) {
	s := hills.Surrogate(1)
	for _, level := range []float64{s.Best, -50} { // EI itself underflows at the second
		for range 20 {
			gptest.CheckGradient(t, acquisition.LogEI(s, level), cube.Uniform(s.Rand, 2))
		}
	}
	for range 20 {
		gptest.CheckGradient(t, acquisition.LowerConfidenceBound(s, 10), cube.Uniform(s.Rand, 2))
	}
}

func TestLogEIStillRanksPointsWhereEIUnderflows(t *testing.T) {
	s := hills.Surrogate(1)
	// The second point has the greater variance and the lower mean.
	points := [][]float64{{0.6, 0.1}, {-0.75, 0.75}}
	if values := acquisition.LogEI(s, -50).Values(points); !(values[0] < values[1] && values[1] < -1000 && values[0] > -1e9) {
		t.Errorf("log EI is %v", values)
	}
}

func TestMaximizeIsAsGoodAsAFineGrid(t *testing.T) {
	for seed := range uint64(10) {
		s := hills.Surrogate(seed)
		improvement := acquisition.LogEI(s, s.Best)
		want := slices.Max(improvement.Values(gptest.Grid(2, 101)))
		if _, got := acquisition.Maximize(s, improvement, acquisition.Candidates(s)); !(got > want-0.005) {
			t.Errorf("seed %d: %v, but a grid finds %v", seed, got, want)
		}
	}
}

func TestTheLowestBasinIsTheMinimumOfTheMean(t *testing.T) {
	grid := gptest.Grid(2, 31)
	lowest := hills.Surrogate(1).Basins[0]
	mean, _ := hills.Posterior(t, append(grid, lowest.X))
	if floats.MinIdx(mean) != len(grid) || math.Abs(mean[len(grid)]-lowest.Mean) > 1e-6 {
		t.Errorf("the basin is %+v, but the mean falls to %v", lowest, slices.Min(mean))
	}
}

func TestOutputs(t *testing.T) {
	raw := []float64{10, 14, math.Inf(1), 10} // the third counts as 14
	for model, want := range map[methods.Model][]float64{methods.StandardModel: {-1, 1, 1, -1}, methods.PaperModel: {-2, 2, 2, -2}} {
		got := surrogate.NewOutputs(raw, model)
		if !floats.EqualApprox(got.Values, want, 1e-14) || math.Abs(got.Scale*got.Spread-2) > 1e-14 {
			t.Errorf("%s: %+v", model, got)
		}
	}
}
