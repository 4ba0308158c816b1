package runtimes

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Grid holds the runs of each method (the inner index) on each problem. No cell is empty.
type Grid [][]trace.Cell

// costs are the evaluations that each run takes to pass the test of Moré and Wild, f ≤ f* + τ(f₀ - f*), or +Inf.
// Methods start at different points, so f₀ is the median of all the problem's first values.
func costs(problem []trace.Cell, tolerance float64) [][]float64 {
	first := stats.Median(slices.Concat(problem...).Values(func(run trace.Run) float64 { return run.Curves.FirstRegret() }))
	all := make([][]float64, len(problem))
	for m, cell := range problem {
		all[m] = cell.Values(func(run trace.Run) float64 {
			if step := StepsTo(run, min(tolerance*first, math.MaxFloat64)); step > 0 {
				return float64(step)
			}
			return math.Inf(1)
		})
	}
	return all
}

// Profile is a rising staircase from 0: it is Y[i] from X[i] on.
type Profile struct{ X, Y []float64 }

type weighted struct{ x, weight float64 }

func staircases(methods [][]weighted) []Profile {
	profiles := make([]Profile, len(methods))
	for m, points := range methods {
		slices.SortStableFunc(points, func(a, b weighted) int { return cmp.Compare(a.x, b.x) })
		p, height := &profiles[m], 0.0
		for _, point := range points {
			height += point.weight
			if point.x < math.Inf(1) {
				p.X, p.Y = append(p.X, point.x), append(p.Y, height)
			}
		}
	}
	return profiles
}

// DataProfiles give, for each method, the fraction of runs that pass within so many times d + 1 evaluations: Moré and Wild,
// "Benchmarking derivative-free optimization algorithms", SIAM Journal on Optimization 20, 2009. Each problem counts alike.
func (g Grid) DataProfiles(tolerance float64) []Profile {
	points := make([][]weighted, len(g[0]))
	for _, problem := range g {
		dim := slices.Concat(problem...).Dim()
		for m, runs := range costs(problem, tolerance) {
			for _, cost := range runs {
				points[m] = append(points[m], weighted{cost / float64(dim+1), 1 / float64(len(g)*len(runs))})
			}
		}
	}
	return staircases(points)
}

// PerformanceProfiles give, for each method, the fraction of problems that it solves within a factor of the cheapest
// method: Dolan and Moré, "Benchmarking optimization software with performance profiles", Mathematical Programming 91,
// 2002. A cell's cost is its median, which needs no pairs.
func (g Grid) PerformanceProfiles(tolerance float64) []Profile {
	points := make([][]weighted, len(g[0]))
	for _, problem := range g {
		var medians []float64
		for _, runs := range costs(problem, tolerance) {
			medians = append(medians, stats.Median(runs))
		}
		for m, median := range medians {
			points[m] = append(points[m], weighted{median / min(slices.Min(medians), math.MaxFloat64), 1 / float64(len(g))})
		}
	}
	return staircases(points)
}

// Scores are the fractions of the targets that each method's runs reach in all, with a row for each problem.
func (g Grid) Scores(t Targets) [][]float64 {
	scores := make([][]float64, len(g))
	for p, problem := range g {
		for _, cell := range problem {
			mean := stats.Mean(cell.Values(func(run trace.Run) float64 { return t.Reached(run, run.Steps) }))
			scores[p] = append(scores[p], math.Round(mean*1e12)/1e12) // so that equal means tie
		}
	}
	return scores
}
