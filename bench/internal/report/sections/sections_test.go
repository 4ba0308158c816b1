package sections

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// viewOf makes a view whose runs have the given regrets, by method and repetition. A run with none failed.
func viewOf(regrets map[string][][]float64) *numbers.View {
	s := study.Study{Methods: []string{"ei", "random"}, Problems: []string{"branin"}, Reps: len(regrets["ei"]), Budget: 100}
	var runs []trace.Run
	for key := range s.Keys() {
		run := &trace.Trace{Run: trace.Run{Key: key, Stop: methods.Failed, Origin: trace.Origin{Budget: s.Budget}}}
		for _, regret := range regrets[key.Method][key.Rep] {
			run.Stop, run.History = methods.Converged, append(run.History, trace.Step{Observation: methods.Observe(regret), Value: regret})
		}
		run.Summarise()
		runs = append(runs, run.Run)
	}
	return &numbers.View{Study: s, Ground: ground.Of(s, runs, ground.Limit{}), Targets: runtimes.TargetsOf(s, runs), Stops: true}
}

func TestARunThatStopsIsCarriedForwardAndShownToHaveStopped(t *testing.T) {
	v := viewOf(map[string][][]float64{
		"ei": {{4, 0.05}, {8, 2, 1e-11, 0.15}}, "random": {slices.Repeat([]float64{3}, 6), slices.Repeat([]float64{5}, 6)},
	})
	panel := regretPanel(v, "branin")
	if median := panel.Series[0].Y; !floats.EqualApprox(median, []float64{6, 1.025, 0.025, 0.1}, 1e-9) {
		t.Errorf("the median is %v", median)
	}
	if carried := panel.Series[1]; !slices.Equal(carried.X, []float64{4, 6}) || math.Abs(carried.Y[1]-0.1) > 1e-15 {
		t.Errorf("it is carried on as %+v", carried)
	}
	if running := panel.Strip.Series[0].Y; !slices.Equal(running, []float64{1, 1, 0.5, 0.5, 0}) {
		t.Errorf("the running fraction is %v", running)
	}
	// 0.05 is below the 7 targets from 1 to 0.063.
	ladder := runtimes.TargetsOf(study.Study{Problems: v.Problems, ChosenTargets: "1..1e-10"}, nil)["branin"]
	if solved := ladder.EverRecommended(v.Cell("branin", "ei"), panel.Series[0].X); !floats.EqualApprox(solved, []float64{0, 7.0 / 102, 58.0 / 102, 58.0 / 102}, 1e-15) {
		t.Errorf("the fraction of targets is %v", solved)
	}
}

func TestMeansByHand(t *testing.T) {
	texts := func(v *numbers.View) (cells []string) {
		for _, block := range means(v).Blocks {
			for _, cell := range block.Rows[0][1:] {
				cells = append(cells, map[bool]string{true: "*"}[cell.Best()]+cell.Text)
			}
		}
		return cells
	}
	for _, c := range []struct {
		ei, random [][]float64
		want       []string
	}{
		// The last block is the mean of the products, 3.5, and not 2 × 2.5.
		{[][]float64{{4}, {9, 9, 1}}, [][]float64{{9, 2}, {9, 2}}, []string{"2.5", "*2", "*2", "*2", "*3.5", "4"}},
		{[][]float64{{1e-13}, {1e-13}}, [][]float64{{1, 0}, {1, 0}}, []string{"*1e-13", "*0", "*1", "2", "*1e-13", "*0"}},
		{[][]float64{{1}, nil}, [][]float64{{1, 2}, {1, 2}}, []string{"1 (1 failed)", "*2", "1 (1 failed)", "*2", "1 (1 failed)", "*4"}},
	} {
		if got := texts(viewOf(map[string][][]float64{"ei": c.ei, "random": c.random})); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestEveryTickIsSampled(t *testing.T) {
	for _, longest := range []int{1100, 5000, 73000, 1_000_000} {
		steps := sampledSteps(longest)
		for unit := 1; unit < longest; unit *= 10 {
			for tick := unit; tick < min(100*unit, longest); tick += unit {
				if !slices.Contains(steps, float64(tick)) || len(steps) > 3*maxSamples {
					t.Fatalf("%d is not among the %d up to %d", tick, len(steps), longest)
				}
			}
		}
	}
}
