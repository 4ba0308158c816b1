// Package stats turns the outcomes of runs into summaries and tests. Its
// definitions are those of NumPy and SciPy, and no function reorders its input.
package stats

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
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

// NoInterval is one that is left out.
var NoInterval = Interval{math.NaN(), math.NaN()}

// Variance is that of a sample. It is a plain loop for the same reason as Mean.
func Variance(values []float64) float64 {
	mean, sum := Mean(values), 0.0
	for _, value := range values {
		sum += (value - mean) * (value - mean)
	}
	return sum / float64(len(values)-1)
}

// StudentFactor is the number of standard errors on each side of a 95% interval.
func StudentFactor(freedom float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
}

// StudentInterval is that of the mean of two or more values.
func StudentInterval(values []float64) Interval {
	n := float64(len(values))
	half := StudentFactor(n-1) * math.Sqrt(Variance(values)/n)
	return Interval{Mean(values) - half, Mean(values) + half}
}

// Bootstrap gives the 2.5% and 97.5% points of the means of resamples. Its random stream is fixed. It holds the true
// mean less often than 95% of the time, and far less if that is set by rare large values, as a mean regret is.
func Bootstrap(values []float64) Interval {
	if len(values) == 0 {
		return NoInterval
	}
	rng, means := rand.New(rand.NewPCG(1, 1)), make([]float64, 2000)
	if slices.Min(values) == slices.Max(values) { // every resample is the same
		means = means[:1]
	}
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
