package blossomplus

import (
	"fmt"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

func searchFront(tb testing.TB, v Options, p problems.Problem, task methods.Task) (result methods.Result, share float64) {
	task.Axes, task.Constraints, task.Objectives = p.Box(), p.Constraints, len(p.Front.Reference)
	result, err := methods.Drive(tb.Context(), New(v), task, methods.Concurrently(tb.Context(), 1, func(trial methods.Trial) (o methods.Observation, _ error) {
		o.Objectives = p.Front.F(trial.X)
		if p.G != nil {
			o.Constraints = p.G(trial.X)
		}
		return o, nil
	}))
	if err != nil {
		tb.Fatal(err)
	}
	var front [][]float64
	for _, solution := range result.Front {
		front = append(front, solution.Objectives)
	}
	return result, pareto.Hypervolume(front, p.Front.Reference) / p.Front.Hypervolume
}

func TestItStopsWithNearlyAllOfAFront(t *testing.T) {
	concave, _ := problems.ZDT(2, 3)
	pieces, _ := problems.ZDT(3, 3)
	sphere, _ := problems.DTLZ2(3)
	for i, p := range []problems.Problem{concave, pieces, problems.StiffBeam(), sphere} {
		least := map[int]float64{2: 0.99, 3: 0.95}[len(p.Front.Reference)]
		for _, batch := range []int{1, 6} {
			result, share := searchFront(t, Options{}, p, methods.Task{Budget: 1000, Seed: 1, Batch: batch, Reference: p.Front.Reference})
			if result.Stop != methods.Converged || share < least || share > 1 {
				t.Errorf("problem %d, batch %d: %.4f of the hypervolume after %d steps, %s", i, batch, share, len(result.History), result.Stop)
			}
		}
	}
}

func TestAReferenceDrawsTheSearchInsideIt(t *testing.T) {
	p, _ := problems.ZDT(1, 3)
	inside := func(reference []float64) int {
		result, _ := searchFront(t, Options{NoStop: true}, p, methods.Task{Budget: 120, Seed: 1, Reference: reference})
		return len(slices.DeleteFunc(result.Front, func(s methods.Solution) bool { return !pareto.Inside(s.Objectives, []float64{0.3, 0.6}) }))
	}
	if with, without := inside([]float64{0.3, 0.6}), inside(nil); with < 3*without {
		t.Errorf("%d points with it, and %d without", with, without)
	}
}

// BenchmarkFront times whole runs in 5-D. The difference between two lengths is the cost of the later steps.
func BenchmarkFront(b *testing.B) {
	two, _ := problems.ZDT(1, 5)
	three, _ := problems.DTLZ2(5)
	for _, p := range []problems.Problem{two, three} {
		for _, budget := range []int{500, 600, 1000, 1100} {
			b.Run(fmt.Sprintf("%d objectives, %d steps", len(p.Front.Reference), budget), func(b *testing.B) {
				for b.Loop() {
					searchFront(b, Options{NoStop: true}, p, methods.Task{Budget: budget, Threads: 1})
				}
			})
		}
	}
}
