package ground

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// trial is imported, and has a regret of 100 until its last step.
func trial(problem string, instance, steps int, regret float64) trace.Run {
	run := trace.Run{Key: trace.Key{Problem: problem, Method: "theirs"}, Stop: methods.Budget, Curves: trace.Sparse(2, steps, []int{1, steps}, []float64{100, regret})}
	run.Curves.Instance = instance
	if regret <= 1e-8 {
		run.Stop = methods.Converged
	}
	run.Score()
	return run
}

func own(problem string, steps, budget int) trace.Run {
	run := trial(problem, 0, steps, 1)
	run.Method, run.Origin.Budget = "ours", budget
	return run
}

func groundOf(runs ...trace.Run) *Ground {
	return Of(study.Study{Methods: []string{"ours", "theirs"}, Problems: []string{"p", "q"}, Imports: map[string]study.Import{"theirs": {}}}, runs, Limit{})
}

func TestEachInstanceHasTheSameWeight(t *testing.T) {
	runs := append(slices.Repeat([]trace.Run{trial("p", 1, 100, 1)}, 9), trial("p", 2, 10, 0), trial("p", 3, 30, 0))
	g := groundOf(runs...)
	if ert, successes := runtimes.ERT(g.Trials("p", "theirs"), 1e-8); ert != (100+10+30)/2 || successes != 2 {
		t.Error(ert, successes)
	}
	if cell, given := g.Whole("p", "theirs"); given != 100 || math.Abs(runtimes.TargetsOf(study.Study{Problems: []string{"p"}, ChosenTargets: "absolute"}, nil).ECDF([]trace.Cell{cell}, 100).Fraction-(11.0/51+1+1)/3) > 1e-12 {
		t.Error(given, runtimes.TargetsOf(study.Study{Problems: []string{"p"}, ChosenTargets: "absolute"}, nil).ECDF([]trace.Cell{cell}, 100))
	}
}

func TestRepeatsOfAnInstanceAreRestarts(t *testing.T) {
	g := groundOf(trial("p", 1, 40, 1), trial("p", 1, 30, 0), trial("p", 1, 35, 1), trial("p", 2, 50, 0.1), trial("p", 2, 50, 10), trial("p", 2, 30, 0.01))
	// The chains have 70 and 130 steps, whose mean is the budget.
	if cell := g.Cell("p", "theirs"); fmt.Sprintf("%.3g %.3g", cell.Values(trace.Steps), cell.Values(trace.Regret)) != "[70 100] [0 0.1]" {
		t.Error(cell)
	}
	if ert, _ := runtimes.ERT(g.Trials("p", "theirs"), 1e-8); ert != 235 {
		t.Error(ert)
	}
}

func TestTheTrialsOf2009AreIndependent(t *testing.T) {
	var runs []trace.Run
	for i := range 15 {
		runs = append(runs, trial("p", i/3+1, 50, 1))
	}
	if cell, given := groundOf(runs...).Whole("p", "theirs"); len(cell) != 15 || given != 50 {
		t.Error(len(cell), given)
	}
}

func TestAMethodThatStopsByItselfCountsAtItsFullBudget(t *testing.T) {
	for want, runs := range map[int][]trace.Run{
		200: {own("p", 20, 200), trial("p", 1, 5, 0)},
		150: {own("p", 20, 200), trial("p", 1, 5, 0), trial("q", 1, 150, 1)},
		90:  {own("p", 20, 90), trial("p", 1, 500, 1)},
	} {
		if shared := groundOf(runs...).Across([]string{"p", "q"}, Curves); shared.Budget != want || !slices.Equal(shared.Problems, []string{"p"}) {
			t.Errorf("%+v, want a budget of %d", shared, want)
		}
	}
}

func TestRowsThatCannotBeCutAreLeftOutWithANote(t *testing.T) {
	bare := own("p", 200, 200)
	bare.Curves = nil
	if g := groundOf(bare, trial("p", 1, 50, 1)); g.Cell("p", "ours") != nil || len(g.Notes) != 2 {
		t.Error(g.Cell("p", "ours"), g.Notes)
	}
}

func TestSharedProblemsAreRunByEveryMethodThatIsKept(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := study.Study{Methods: []string{"a", "b", "c", "d"}, Problems: []string{"p", "q", "r", "s"}}
	for range 300 {
		var runs []trace.Run
		for _, problem := range s.Problems {
			for _, method := range s.Methods {
				if run := own(problem, 10, 10+rng.IntN(3)); rng.IntN(3) > 0 {
					run.Method = method
					runs = append(runs, run)
				}
			}
		}
		g := Of(s, runs, Limit{})
		shared := g.Across(s.Problems, Curves)
		for _, problem := range s.Problems {
			all := !slices.ContainsFunc(shared.Methods, func(method string) bool { return g.Cell(problem, method) == nil })
			if all != slices.Contains(shared.Problems, problem) {
				t.Fatalf("%s in %+v", problem, shared)
			}
		}
		if (shared.LeftOut == "") != (len(runs) == 16) {
			t.Fatalf("of %d runs: %+v", len(runs), shared)
		}
	}
}
