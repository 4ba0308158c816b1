package verdict

import (
	"math"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Cost is what runs are ranked by. The lower is better, and a run that failed is the worst.
type Cost func(trace.Run) float64

// Steps is the cost in evaluations.
func Steps(run trace.Run) float64 {
	if run.Failed() {
		return math.Inf(1)
	}
	return trace.Steps(run)
}

// RunsNeeded is the fewest pairs with which a clean sweep is significant among so many tests.
func RunsNeeded(tests int) int { return int(math.Floor(math.Log2(2*float64(tests)/Significance))) + 1 }

// TestRuns tests a cost on one problem, for b against a: by Wilcoxon's test if the runs have pairs, and else by Mann and Whitney's.
func TestRuns(a, b trace.Cell, cost Cost) stats.Test {
	a, b, arePaired := trace.Evidence(a, b)
	switch {
	case len(a) == 0 || len(b) == 0:
		return stats.Test{P: 1, MinP: 1}
	case arePaired:
		return stats.SignedRank(a.Values(cost), b.Values(cost))
	}
	return stats.StratifiedRankSum([]stats.Stratum{{A: a.Values(cost), B: b.Values(cost)}})
}

// MeanRanks ranks the methods within each repetition that all of them ran, from 1 for the lowest cost.
func MeanRanks(g *ground.Ground, shared ground.Shared, cost Cost) (means []float64) {
	ranks := make([][]float64, len(shared.Methods))
	for _, problem := range shared.Problems {
		byRep := map[int][]float64{}
		for _, method := range shared.Methods {
			for _, run := range g.Cell(problem, method) {
				byRep[run.Rep] = append(byRep[run.Rep], cost(run))
			}
		}
		for _, costs := range byRep { // ranks are halves, so their sum is exact in any order
			if len(costs) < len(ranks) {
				continue
			}
			for i, rank := range stats.Ranks(costs) {
				ranks[i] = append(ranks[i], rank)
			}
		}
	}
	for _, ofMethod := range ranks {
		means = append(means, stats.Mean(ofMethod))
	}
	return means
}
