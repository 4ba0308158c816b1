package runtimes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// absolute has COCO's targets for the problem without a name.
var (
	absolute = TargetsOf(study.Study{Problems: []string{""}, ChosenTargets: "absolute"}, nil)
	cocos    = absolute[""].Regrets
)

// falling is a run in 2-D that starts at a regret of 1000, and falls to another at a step.
func falling(step int, regret float64, length int) trace.Run {
	run := trace.Run{Curves: trace.Sparse(2, length, []int{1, step}, []float64{1000, regret})}
	run.Score()
	return run
}

func TestTheTargetsAreCOCOs(t *testing.T) {
	for k, target := range cocos {
		if want := math.Pow(10, float64(k)/5-8); len(cocos) != 51 || math.Abs(target/want-1) > 1e-11 {
			t.Fatalf("target %d of %d is %v", k, len(cocos), target)
		}
	}
	for budget, want := range map[int]float64{4: 0, 5: 11.0 / 51, 99: 11.0 / 51} {
		if got := absolute.Reached(falling(5, 1, 9), budget); got != want {
			t.Errorf("within %d: %v", budget, got)
		}
	}
}

func TestRestartsMatchSimulation(t *testing.T) {
	cell := trace.Cell{falling(7, 0, 7), falling(3, 1e-3, 20), falling(9, 50, 11), falling(2, 500, 30)}
	exact, rng := absolute.WithRestarts([]trace.Cell{cell}, 2000), rand.New(rand.NewPCG(1, 1))
	simulated, samples := make([]float64, 80), 2000
	for _, target := range cocos {
		for range samples {
			spent, run := 0, cell[rng.IntN(4)]
			for ; StepsTo(run, target) == 0; run = cell[rng.IntN(4)] {
				spent += run.Steps
			}
			for b := spent + StepsTo(run, target); b < len(simulated); b++ {
				simulated[b] += 1 / float64(samples*len(cocos))
			}
		}
	}
	if !floats.EqualApprox(exact[:80], simulated, 0.006) {
		t.Errorf("%.3f, and by simulation %.3f", exact[:80], simulated)
	}
	mean, want := 0.0, 0.0 // the mean runtime is the ERT
	for _, fraction := range exact {
		mean += 1 - fraction
	}
	for _, target := range cocos {
		ert, _ := ERT(cell, target)
		want += ert / 51
	}
	if math.Abs(mean-want) > 1e-6 || math.Abs(exact[10]-absolute.ECDF([]trace.Cell{cell}, 10).Fraction) > 1e-12 {
		t.Errorf("the mean is %v, want %v; before any restart the curve is %v", mean, want, exact[10])
	}
}

func TestTheBandCoversTheTruth(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for reps, least := range map[int]int{1: 950, 3: 925, 15: 925} {
		covered, width := 0, 0.0
		for range 1000 {
			cells := make([]trace.Cell, 12)
			for p := range cells {
				for range reps { // problem p reaches from p + 1 to 3p + 1 targets
					cells[p] = append(cells[p], falling(2, cocos[50-p-rng.IntN(2*p+1)], 2))
				}
			}
			e := absolute.StudentECDF(cells, 2)
			width += (e.High - e.Low) / 1000
			if e.Low <= 12.0/51 && 12.0/51 <= e.High {
				covered++
			}
		}
		if covered < least || reps > 1 && covered > 975 {
			t.Errorf("%d repetitions: %d bands of 1000 cover it, %v wide", reps, covered, width)
		}
	}
}

func TestProfilesByHand(t *testing.T) {
	grid := Grid{
		{{falling(6, 0, 30)}, {falling(12, 0, 30)}},
		{{falling(9, 500, 30)}, {falling(30, 1, 30)}},
		{{falling(9, 500, 30)}, {falling(9, 101, 30)}},
	}
	if got, want := grid.DataProfiles(0.1), []Profile{{[]float64{2}, []float64{1.0 / 3}}, {[]float64{4, 10}, []float64{1.0 / 3, 2.0 / 3}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the data profiles are %v", got)
	}
	if got, want := grid.PerformanceProfiles(0.1), []Profile{{[]float64{1}, []float64{1.0 / 3}}, {[]float64{1, 2}, []float64{1.0 / 3, 2.0 / 3}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the performance profiles are %v", got)
	}
}

func TestTheReferenceRegretIsTheLowerMedianOfStartsThatWereImprovedOn(t *testing.T) {
	from := func(first, last float64) trace.Run {
		run := trace.Run{Curves: trace.Sparse(2, 2, []int{1, 2}, []float64{first, last})}
		run.Score()
		return run
	}
	for want, runs := range map[float64][]trace.Run{
		20:  {from(20, 1), from(3e9, 50)},
		7:   {from(4e-16, 4e-16), from(4e-16, 4e-16), from(7, 1)},
		0.5: {from(0.5, 0.5)},
		1:   {from(0, 0), {Curves: &trace.Curves{}}, {}},
	} {
		if got := TargetsOf(study.Study{Problems: []string{""}}, runs)[""]; got.Unit != want || got.Regrets[50] != want {
			t.Errorf("%v, want %v", got.Unit, want)
		}
	}
}

func TestARangeHasItsEnds(t *testing.T) {
	for text, want := range map[string]string{
		"1e-3..1": "16 [1 0.1 0.01 0.001]", "relative:1e-1:1e-3": "11 [0.1 0.01 0.001]", "0.05, 5": "11 [5 0.5 0.05]", "1e-6..1e-6": "1 [1e-06]",
	} {
		targets := TargetsOf(study.Study{Problems: []string{""}, ChosenTargets: text}, nil)
		if got := fmt.Sprint(len(targets[""].Regrets), targets.Tabled()); got != want {
			t.Errorf("%s gives %s", text, got)
		}
	}
	for _, text := range []string{"coco", "1", "0..1", "1..-1", "a..b", "1..inf", "nan..1", "1e-300..1e300", "relativ:1..0.1"} {
		if _, err := study.ParseTargets(text); err == nil {
			t.Errorf("%s is taken", text)
		}
	}
}
