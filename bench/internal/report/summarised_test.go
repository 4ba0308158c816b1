package report

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// stored makes a folder whose runs have the given regrets, by method and repetition. A run with none failed.
func stored(t *testing.T, regrets map[string][][]float64) *results {
	s := study.Study{Methods: []string{"ei", "random"}, Problems: []string{"branin"}, Reps: 2, Budget: 100}
	folder, err := store.Open(t.TempDir(), store.Running, t.Logf)
	if err == nil {
		err = folder.Adopt(store.Manifest{Format: trace.Format, Study: s, Code: []string{"any"}}, store.Reuse{})
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(folder.Close)
	for key := range s.Keys() {
		run := &trace.Trace{Run: trace.Run{Key: key, Stop: methods.Failed}}
		for _, regret := range regrets[key.Method][key.Rep] {
			run.Stop, run.History = methods.Converged, append(run.History, trace.Step{Value: regret})
		}
		if run.Summarise(); folder.Save(run) != nil {
			t.Fatal("cannot save")
		}
	}
	r, err := newResults(folder, nil, View{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestARunThatStopsIsCarriedForwardAndShownToHaveStopped(t *testing.T) {
	r := stored(t, map[string][][]float64{
		"ei": {{4, 0.05}, {8, 2, 1e-11, 0.15}}, "random": {slices.Repeat([]float64{3}, 6), slices.Repeat([]float64{5}, 6)},
	})
	panel := r.regretPanel("branin")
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
	if solved := r.curves("branin", "ei").solved; !floats.EqualApprox(solved, []float64{0, 7.0 / 102, 58.0 / 102, 58.0 / 102}, 1e-15) {
		t.Errorf("the fraction of targets is %v", solved)
	}
}

func TestMeansByHand(t *testing.T) {
	texts := func(r *results) (cells []string) {
		for _, block := range r.means().Blocks {
			for _, cell := range block.Rows[0][1:] {
				cells = append(cells, map[bool]string{true: "*"}[cell.Best]+cell.Text)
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
		if got := texts(stored(t, map[string][][]float64{"ei": c.ei, "random": c.random})); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
