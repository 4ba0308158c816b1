package runner

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/internal/seed"
)

func TestDurationsHaveAMeanOfOne(t *testing.T) {
	for text, variance := range map[string]float64{"equal": 0, "exponential": 1, "lognormal=0.5": math.Exp(0.25) - 1} {
		durations, _ := study.ParseDuration(text)
		rng, times := seed.New(1, 0), make([]float64, 100_000)
		for i := range times {
			times[i] = drawDuration(*durations, rng)
		}
		if mean, got := stat.MeanVariance(times, nil); math.Abs(mean-1) > 0.01 || math.Abs(got-variance) > 0.03*variance {
			t.Errorf("%s: mean %g, variance %g", text, mean, got)
		}
	}
}
