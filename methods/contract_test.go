package methods_test

import (
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/blossomplus"
	"github.com/blossombench/blossombench/methods/cmaes"
	"github.com/blossombench/blossombench/methods/direct"
	"github.com/blossombench/blossombench/methods/ei"
	"github.com/blossombench/blossombench/methods/pes"
	"github.com/blossombench/blossombench/methods/random"
)

var everyMethod = map[string]methods.Method{
	"blossom": blossom.New(blossom.Options{}), "pes": pes.New(pes.Options{}), "ei": ei.New(ei.Options{}),
	"blossom-plus": blossomplus.New(blossomplus.Options{}), "ei-warped": ei.New(ei.Options{Model: methods.WarpedModel}),
	"direct": direct.New(direct.Options{}), "cmaes": cmaes.New(cmaes.Options{}), "random": random.New(random.Options{}),
}

func forEveryMethod(t *testing.T, test func(t *testing.T, name string, method methods.Method)) {
	for name, method := range everyMethod {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, name, method)
		})
	}
}

func bowl(x []float64) float64 { return (x[0]-0.3)*(x[0]-0.3) + (x[1]-0.6)*(x[1]-0.6) }

func unitSquare(budget int) methods.Task {
	return methods.Task{Lower: []float64{0, 0}, Upper: []float64{1, 1}, Budget: budget, Seed: 1, Threads: 1}
}

// minimize fails the test on any error, which includes a point outside the box or the budget.
func minimize(t *testing.T, method methods.Method, task methods.Task, f func([]float64) float64) methods.Result {
	t.Helper()
	result, err := methods.Minimize(context.Background(), method, task, func(x []float64) (float64, error) { return f(x), nil })
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTheBudgetIsExact(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		for _, budget := range []int{1, 5, 7, 10, 11, 13} {
			result := minimize(t, method, unitSquare(budget), bowl)
			if len(result.History) != budget || result.Stop != methods.Budget || len(result.Recommendation) != 2 || result.Best.Y != bowl(result.Best.X) {
				t.Errorf("budget %d: %d steps, %+v", budget, len(result.History), result.Status)
			}
		}
	})
}

func TestARunDependsOnItsSeedAndNotOnItsThreads(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		task := unitSquare(30)
		first := minimize(t, method, task, bowl)
		task.Threads = 3
		if !reflect.DeepEqual(first, minimize(t, method, task, bowl)) {
			t.Error("the threads changed the run")
		}
		task.Seed++
		if reflect.DeepEqual(first, minimize(t, method, task, bowl)) != (name == "direct") {
			t.Error("the seed must matter to every method but DIRECT")
		}
	})
}

func TestAskRepeatsUntilTold(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		optimizer, err := method.Start(unitSquare(1))
		if err != nil {
			t.Fatal(err)
		}
		first, _ := optimizer.Ask()
		if second, ok := optimizer.Ask(); !ok || !slices.Equal(first, second) {
			t.Errorf("%v, then %v", first, second)
		}
		optimizer.Tell(1)
		if _, ok := optimizer.Ask(); ok {
			t.Error("asked beyond the budget")
		}
	})
}

func TestARunMayMoveFromALockedThreadToAnother(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	optimizer, _ := everyMethod["random"].Start(unitSquare(1))
	var other sync.WaitGroup
	other.Go(func() { optimizer.Tell(1) })
	other.Wait()
	if optimizer.Status().Stop != methods.Budget {
		t.Error(optimizer.Status())
	}
}

func TestThePapersBayesianMethodsShareTheirDesign(t *testing.T) {
	want := minimize(t, everyMethod["random"], unitSquare(10), bowl).History
	for _, name := range []string{"blossom", "pes", "ei"} {
		if got := minimize(t, everyMethod[name], unitSquare(10), bowl).History; !reflect.DeepEqual(got, want) {
			t.Errorf("%s starts elsewhere", name)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for i, method := range []methods.Method{
		blossom.New(blossom.Options{Target: -1}), blossom.New(blossom.Options{Target: 1, NoStop: true}),
		blossom.New(blossom.Options{Model: "other"}), pes.New(pes.Options{Counts: "other"}),
		ei.New(ei.Options{Stop: methods.GainRule}), ei.New(ei.Options{Tol: 1}), ei.New(ei.Options{Stop: "other"}),
		pes.New(pes.Options{Stop: methods.GainRule, Tol: math.NaN()}),
		blossomplus.New(blossomplus.Options{Target: math.Inf(1)}), blossomplus.New(blossomplus.Options{Model: "other"}),
		blossomplus.New(blossomplus.Options{Target: 1, NoStop: true}),
		direct.New(direct.Options{Epsilon: -1}), cmaes.New(cmaes.Options{Population: 2}),
	} {
		if _, err := method.Start(unitSquare(5)); err == nil {
			t.Errorf("case %d was accepted", i)
		}
	}
}
