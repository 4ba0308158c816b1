package demand

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/problems"
)

// Rows is the length of the paper's series: 182 days.
const Rows = 182 * periodsPerDay

// Source says where the real series is published.
const Source = `"Historic Demand Data" on the National Energy System Operator's portal, www.neso.energy/data-portal`

// Series is half-hourly demand in MW.
type Series []float64

// Digest is the same for the same values, however their file was saved.
func (s Series) Digest() string { return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, s))) }

// PaperDigest is that of the 2015 series, which the paper used.
const PaperDigest = "8625f4323999b462"

// Synthetic is a made-up series with the daily, weekly and yearly rhythms of a real one.
func Synthetic() Series {
	rng, series := seed.Stream(1, "demand", 0), make(Series, Rows)
	weather, drift := 0.0, 0.0
	for i := range series {
		day := float64(i) / periodsPerDay
		wave := func(amplitude, period, peak float64) float64 {
			return float64(amplitude * elementary.Cos(float64(2*math.Pi*(day-peak))/period))
		}
		drift = float64(0.7*drift) + float64(260*rng.NormFloat64())
		weather = float64(0.9*weather) + drift
		series[i] = math.Round(32000 + wave(4500, 365, 20) + wave(1800, 7, 2.5) + wave(6000, 1, 0.6) + wave(2800, 0.5, 0.33) + weather)
	}
	return series
}

// gigawatts returns the series in GW, with its mean removed.
func (s Series) gigawatts() []float64 {
	mean := 0.0
	for _, value := range s {
		mean += value
	}
	centred := make([]float64, len(s))
	for i, value := range s {
		centred[i] = (value - mean/float64(len(s))) / 1000
	}
	return centred
}

const halfWidth = 3

// Problem has the variables log₁₀ of the output sd and of the lengthscale. Its
// minimum is the best value known: that of a search far more thorough than a run.
func (s Series) Problem() problems.Problem {
	series := s.gigawatts()
	f := func(x []float64) float64 {
		loss := negativeLogLikelihood(series, elementary.Pow(10, x[0]), elementary.Pow(10, x[1]))
		if loss > 1 {
			return 1 + elementary.Log(loss)
		}
		return loss
	}
	return problems.Problem{
		Lower: []float64{-halfWidth, -halfWidth}, Upper: []float64{halfWidth, halfWidth}, F: f,
		Minimum: lowest(func(u []float64) float64 { return f([]float64{halfWidth * u[0], halfWidth * u[1]}) }),
	}
}

// lowest descends from the best points of a grid on [-1, 1]², by central differences.
func lowest(f func(u []float64) float64) float64 {
	const side, starts, h = 21, 6, 1e-6
	var grid []bfgs.Result
	for i := range side * side {
		u := []float64{float64(i%side)*2/(side-1) - 1, float64(i/side)*2/(side-1) - 1}
		grid = append(grid, bfgs.Result{X: u, Value: f(u)})
	}
	slices.SortStableFunc(grid, func(a, b bfgs.Result) int { return cmp.Compare(a.Value, b.Value) })
	gradient := func(dst, u []float64, _ float64) {
		for i, axis := range [][]float64{{1, 0}, {0, 1}} {
			above, below := cube.Step(u, h, axis), cube.Step(u, -h, axis)
			dst[i] = (f(above) - f(below)) / (above[i] - below[i])
		}
	}
	best := math.Inf(1)
	for _, start := range grid[:starts] {
		settings := bfgs.Settings{FirstStep: 1.0 / side, Tolerance: 1e-8, Iterations: 200}
		best = min(best, bfgs.Minimize(bfgs.Function{Value: f, Gradient: gradient}, start.X, settings).Value)
	}
	return best
}
