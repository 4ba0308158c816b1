package blossomplus

import (
	"math"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
)

func bowl(x []float64) float64 { return 5*(x[0]-0.7)*(x[0]-0.7) + 10*(x[1]+0.3)*(x[1]+0.3) }

func underNoise(t *testing.T, v Options, f func([]float64) float64, sd float64, budget int, s uint64) methods.Result {
	rng := seed.New(s, 1)
	return run(t, v, onSquare(func(x []float64) float64 { return f(x) + sd*rng.NormFloat64() }), budget, s)
}

func TestUnderNoiseItKeepsImprovingAndStatesItsError(t *testing.T) {
	const sd, seeds = 2, 12
	regrets, covered := map[int]float64{}, 0
	for s := range uint64(seeds) {
		for _, budget := range []int{40, 320} {
			result := underNoise(t, Options{}, bowl, sd, budget, s)
			truth := bowl(result.Recommendation)
			regrets[budget] += truth / seeds
			if math.Abs(result.Noise.Value-truth) <= 2*result.Noise.Error {
				covered++
			}
			if result.Stop != methods.Budget || budget == 320 && (math.Abs(result.Noise.SD-sd) > sd/4.0 || result.Noise.Error > sd/4.0) {
				t.Errorf("seed %d: %+v", s, result.Status)
			}
		}
	}
	if regrets[320] > regrets[40]*0.75 || regrets[40] > sd/20.0 || regrets[320] > sd/40.0 || covered < 20 {
		t.Errorf("the mean regrets by budget are %v, and %d of 24 values are within their errors", regrets, covered)
	}
}

func TestUnderNoiseAToleranceStopsIt(t *testing.T) {
	const sd = 1e-3
	for s := range uint64(8) {
		result := underNoise(t, Options{Tolerance: sd}, lostAccuracy, sd, 300, s)
		truth := lostAccuracy(result.Recommendation)
		if !strings.Contains(result.Detail, "noisy") || len(result.History) > 120 || truth > -0.95+sd || math.Abs(result.Noise.Value-truth) > 1.5*sd {
			t.Errorf("seed %d: %d steps to %g, %+v", s, len(result.History), truth, result.Status)
		}
	}
}

func TestNoiseInTheLastDigitsDoesNotKeepItGoing(t *testing.T) {
	const sd = 1e-7
	for s := range uint64(8) {
		result := underNoise(t, Options{}, bowl, sd, 300, s)
		if result.Stop != methods.Converged || bowl(result.Recommendation) > 10*sd || result.Noise.SD > 3*sd {
			t.Errorf("seed %d: %d steps to %g, %+v", s, len(result.History), bowl(result.Recommendation), result.Status)
		}
	}
}

func TestUnderNoiseItRecommendsAPointThatHasAValue(t *testing.T) {
	walled := func(x []float64) float64 {
		if x[0] > 0.5 {
			return math.NaN()
		}
		return bowl(x)
	}
	for s := range uint64(8) {
		if y := walled(underNoise(t, Options{}, walled, 0.5, 150, s).Recommendation); !(y < 0.7) {
			t.Errorf("seed %d: %g, where the least is 0.2", s, y)
		}
	}
}
