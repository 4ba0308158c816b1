package ground

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// importedEntries reads an import as COCO means it, by problem.
//
// COCO's ExperimentRepeater restarts a solver by running the instance again, so the trials of one instance are chained into one run, as in
// cocopp's evals_appended. That also gives each instance the same weight. The data do not state their budget. It is taken to be the most
// that was spent on any problem of the dimension, and to be no limit if every run reached the final target.
func importedEntries(cells map[[2]string]trace.Cell, method string) map[string]*entry {
	entries, ofDesign2009 := map[string]*entry{}, 0
	for key, trials := range cells {
		if key[1] == method {
			entries[key[0]] = (&entry{whole: trials, trials: trials})
			if isDesign2009(trials) {
				ofDesign2009++
			}
		}
	}
	independent := 10*ofDesign2009 >= 9*len(entries) // a few cells of the old archives lack a trial
	spent, missed := map[int]int{}, map[int]bool{}
	for _, e := range entries {
		dim := e.trials.Dim()
		spent[dim] = max(spent[dim], int(slices.Max(e.trials.Values(trace.Steps))))
		if !independent {
			e.whole = chained(e.trials)
			spent[dim] = max(spent[dim], typicalLength(e.whole, e.trials))
		}
		missed[dim] = missed[dim] || slices.ContainsFunc(e.whole, func(run trace.Run) bool { return run.Stop != methods.Converged })
	}
	for _, e := range entries {
		e.given, e.longest = math.MaxInt, spent[e.trials.Dim()]
		if missed[e.trials.Dim()] {
			e.given = e.longest
		}
	}
	return entries
}

// isDesign2009 recognises the experiment of BBOB 2009, whose three trials on each of the instances 1 to 5 were independent.
func isDesign2009(trials trace.Cell) bool {
	for i, trial := range trials {
		if trial.Curves.Instance != i/3+1 {
			return false
		}
	}
	return len(trials) == 15
}

// chained joins each instance's trials, which are adjacent and in order, up to the first that reached the final target.
func chained(trials trace.Cell) (runs trace.Cell) {
	for _, repeats := range trials.ByInstance() {
		run := repeats[0]
		run.Rep = len(runs)
		if len(repeats) > 1 {
			var steps []int
			var regrets []float64
			length, final := 0, math.Inf(1)
			for _, trial := range repeats {
				for _, step := range trial.Curves.Best.Steps {
					if regret := trial.Curves.Best.RegretAt(step, 0); steps == nil || regret < regrets[len(regrets)-1] {
						steps, regrets = append(steps, length+step), append(regrets, regret)
					}
				}
				length, final, run.Stop = length+trial.Steps, min(final, trial.Regret), trial.Stop
				if run.Stop == methods.Converged {
					break
				}
			}
			regrets[len(regrets)-1] = final // which is exact
			run.Curves = trace.Sparse(run.Curves.Dim, length, steps, regrets)
			run.Score()
		}
		runs = append(runs, run)
	}
	return runs
}

// typicalLength is the mean length of the chains if all have as many trials, since that is what ExperimentRepeater
// holds to its budget. Otherwise it is their median, which one instance with many trials cannot raise.
func typicalLength(chains, trials trace.Cell) int {
	instances := trials.ByInstance()
	if slices.ContainsFunc(instances, func(repeats trace.Cell) bool { return len(repeats) != len(instances[0]) }) {
		return int(stats.Median(chains.Values(trace.Steps)))
	}
	return int(stats.Mean(chains.Values(trace.Steps)))
}
