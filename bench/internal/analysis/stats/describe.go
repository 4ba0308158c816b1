// Package stats turns the outcomes of runs into summaries and tests. Its
// definitions are those of NumPy and SciPy, and no function reorders its input.
package stats

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Mean is NaN for no values. It is a plain loop because the last bit of gonum's
// sum depends on memory alignment, and equal studies must give equal files.
func Mean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// Quartiles are a sample's lower quartile, median and upper quartile.
type Quartiles struct{ Lower, Median, Upper float64 }

// QuartilesOf interpolates between order statistics.
func QuartilesOf(values []float64) Quartiles {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return Quartiles{quantile(sorted, 0.25), quantile(sorted, 0.5), quantile(sorted, 0.75)}
}

// Median is NaN for no values.
func Median(values []float64) float64 { return QuartilesOf(values).Median }

// quantile is type 7 of Hyndman and Fan, "Sample quantiles in statistical packages", The American
// Statistician 50, 1996, which gonum lacks.
func quantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, fraction := math.Modf(p * float64(len(sorted)-1))
	below := sorted[int(whole)]
	if fraction == 0 || below == sorted[int(whole)+1] { // also keeps Inf - Inf out
		return below
	}
	return below + fraction*(sorted[int(whole)+1]-below)
}

// Interval is a 95% confidence interval.
type Interval struct{ Low, High float64 }

// MeanInterval is the percentile bootstrap interval of the mean. Its random
// stream is fixed, so the same values always give the same interval.
func MeanInterval(values []float64) Interval {
	if len(values) == 0 {
		return Interval{math.NaN(), math.NaN()}
	}
	rng, means := rand.New(rand.NewPCG(1, 1)), make([]float64, 2000)
	for i := range means {
		for range values {
			means[i] += values[rng.IntN(len(values))]
		}
		means[i] /= float64(len(values))
	}
	slices.Sort(means)
	return Interval{quantile(means, 0.025), quantile(means, 0.975)}
}

// ERT is COCO's expected running time: the cost of reaching a
// target by restarting until a run does. Run i reached it at step reached[i], or,
// if that is 0, gave up after steps[i]. It is +Inf if none did.
func ERT(reached, steps []float64) float64 {
	spent, successes := 0.0, 0.0
	for i, step := range reached {
		if step > 0 {
			spent, successes = spent+step, successes+1
		} else {
			spent += steps[i]
		}
	}
	if successes == 0 {
		return math.Inf(1)
	}
	return spent / successes
}
