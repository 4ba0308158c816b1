// Package runtimes measures methods across problems, by the evaluations that the best point evaluated
// takes to reach a target. The measures are those of Hansen, Auger, Ros, Mersmann, Tušar and Brockhoff,
// "COCO: a platform for comparing continuous optimizers in a black-box setting", 2021.
//
// A function here takes a cell for each problem, and every run in them must have its curves.
package runtimes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// StepsTo is the first step at which the best point has no more than the regret, or 0.
func StepsTo(run trace.Run, regret float64) int {
	return run.Curves.Best.StepsTo(regret, run.Curves.Minimum)
}

// ERT is the expected running time to a target, with the number of runs that reached it. Each instance has the same weight.
func ERT(cell trace.Cell, regret float64) (ert float64, successes int) {
	reached := func(run trace.Run) float64 { return float64(StepsTo(run, regret)) }
	weighted := Balanced(cell)
	hits := slices.DeleteFunc(cell.Values(reached), func(step float64) bool { return step == 0 })
	return stats.ERT(weighted.Values(reached), weighted.Values(trace.Steps)), len(hits)
}

// Balanced repeats the trials of an import until each instance has as many as the others. Where that would
// take more than 24 of each, it comes only near, in the way of cocopp's instance_multipliers, so that the figures agree.
func Balanced(cell trace.Cell) trace.Cell {
	const maxEach = 24
	if len(cell) == 0 || cell[0].Curves == nil || cell[0].Curves.Instance == 0 {
		return cell
	}
	instances, most := cell.ByInstance(), 1
	for _, trials := range instances {
		most = max(most, len(trials))
	}
	each := most
	for each+most <= maxEach && slices.ContainsFunc(instances, func(trials trace.Cell) bool { return each%len(trials) != 0 }) {
		each += most
	}
	var balanced trace.Cell
	for _, trials := range instances {
		balanced = append(balanced, slices.Repeat(trials, each/len(trials))...)
	}
	return balanced
}

// Estimate is a fraction with its 95% band, which is NaN if the runs are too few.
type Estimate struct {
	Fraction float64
	stats.Interval
}

const (
	// fewestRuns that differ give a band. With fewer it would span most of the scale.
	fewestRuns = 6
	// manyRuns leave less than 0.01 to an outcome that none of them had, by the rule of three.
	manyRuns = 300
)

// ECDF is the fraction of the pairs of a run and a target that are reached within the budget. Each problem counts alike.
//
// Student's band is too narrow for a few runs, which often agree only because none has yet missed. So each limit
// allows for one more run, at its own end of the scale, much as Clopper and Pearson's limits do for a rate.
func (t Targets) ECDF(cells []trace.Cell, budget int) Estimate {
	distinct, runs := make([]trace.Cell, len(cells)), 0
	for i, cell := range cells {
		distinct[i] = cell.Distinct()
		runs += len(distinct[i])
	}
	if runs == len(cells) { // repeats that are all alike say no more than one run does
		cells = distinct
	}
	e := t.StudentECDF(cells, budget)
	switch {
	case runs < fewestRuns:
		e.Interval = stats.NoInterval
	case runs < manyRuns:
		towards := func(end, limit float64) float64 {
			shift := math.Abs(end-e.Fraction) / float64(runs+1)
			return shift + math.Hypot(limit-e.Fraction, 2*shift)
		}
		e.Low, e.High = max(e.Fraction-towards(0, e.Low), 0), min(e.Fraction+towards(1, e.High), 1)
	}
	return e
}

// StudentECDF takes the problems as fixed and the runs as random, so its band is Student's for a stratified mean, with
// Satterthwaite's degrees of freedom. Where a cell has a single run, the spread between the problems has to stand in, which is wider.
func (t Targets) StudentECDF(cells []trace.Cell, budget int) Estimate {
	means, single := make([]float64, len(cells)), false
	var variance, scatter float64 // of the sum of the means; and Σ vᵢ²/(nᵢ - 1)
	for i, cell := range cells {
		reached := cell.Values(func(run trace.Run) float64 { return t.Reached(run, budget) })
		n := float64(len(cell))
		means[i], single = stats.Mean(reached), single || n == 1
		part := stats.Variance(reached) / n
		variance, scatter = variance+part, scatter+part*part/(n-1)
	}
	problems, mean := float64(len(cells)), stats.Mean(means)
	freedom := variance * variance / scatter
	if single {
		variance, freedom = stats.Variance(means)*problems, problems-1
	}
	half := 0.0
	if math.IsNaN(variance) { // one run in all
		half = 1
	} else if variance >= 1e-20 { // else the runs agree, up to rounding
		half = math.Sqrt(variance) / problems * stats.StudentFactor(freedom)
	}
	return Estimate{mean, stats.Interval{Low: max(mean-half, 0), High: min(mean+half, 1)}}
}

// WithRestarts is the ECDF under COCO's simulated restarts, for each budget from 0 to the horizon. A run that misses a target is
// followed by another, drawn from the same cell. With n runs, successes at rᵢ and failures of length mⱼ, that is exactly
//
//	F(b) = (#{i: rᵢ ≤ b} + Σⱼ F(b - mⱼ)) / n.
func (t Targets) WithRestarts(cells []trace.Cell, horizon int) []float64 {
	total, f := make([]float64, horizon+1), make([]float64, horizon+1)
	for _, cell := range cells {
		cell = Balanced(cell)
		regrets := t[cell[0].Problem].Regrets
		for _, target := range regrets {
			if restarted(f, cell, target) {
				floats.AddScaled(total, 1/float64(len(cells)*len(regrets)), f)
			}
		}
	}
	return total
}

// restarted fills in F for one target, unless no run reaches it.
func restarted(f []float64, cell trace.Cell, target float64) bool {
	var successes, failures []int
	for _, run := range cell {
		if step := StepsTo(run, target); step > 0 {
			successes = append(successes, step)
		} else if run.Steps > 0 {
			failures = append(failures, run.Steps)
		}
	}
	if successes == nil {
		return false
	}
	slices.Sort(successes)
	for b := range f {
		within, _ := slices.BinarySearch(successes, b+1)
		sum := float64(within)
		for _, length := range failures {
			if length < b {
				sum += f[b-length]
			}
		}
		f[b] = sum / float64(len(successes)+len(failures))
	}
	return true
}
