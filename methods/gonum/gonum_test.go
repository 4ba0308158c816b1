package gonum_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/optimize"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/gonum"
)

var adapted = map[string]func(int, rand.Source) optimize.Method{
	"Nelder-Mead": func(int, rand.Source) optimize.Method { return &optimize.NelderMead{SimplexSize: 0.4} },
	"BFGS":        func(int, rand.Source) optimize.Method { return &optimize.BFGS{} },
	"CMA-ES": func(_ int, source rand.Source) optimize.Method {
		return &optimize.CmaEsChol{Src: source, Population: 20}
	},
}

func bowl(x []float64) (float64, error) { return (x[0]-3)*(x[0]-3) + 10*(x[1]+20)*(x[1]+20), nil }

func TestMinimaInsideAndOnAFaceAreFoundTheSameEachTime(t *testing.T) {
	for name, build := range adapted {
		for upper, minimum := range map[float64]float64{10: 0, 2: 1} {
			task := methods.Task{Lower: []float64{0, -25}, Upper: []float64{upper, -10}, Budget: 3000, Seed: 5}
			result, err := methods.Minimize(t.Context(), gonum.New(build), task, bowl)
			again, _ := methods.Minimize(t.Context(), gonum.New(build), task, bowl)
			if err != nil || math.Abs(result.Best.Y-minimum) > 1e-6 || result.Stop != methods.Converged || !reflect.DeepEqual(result, again) {
				t.Errorf("%s up to %v: %v after %d steps, %+v, %v", name, upper, result.Best, len(result.History), result.Status, err)
			}
		}
	}
}

func TestItTakesGonumsOwnSteps(t *testing.T) {
	f := func(x []float64) float64 { return math.Cosh(x[0]-0.1) + math.Pow(x[1]+0.2, 4) }
	var want []float64
	problem := optimize.Problem{Func: func(x []float64) float64 { want = append(want, f(x)); return f(x) }}
	if _, err := optimize.Minimize(problem, []float64{0, 0}, nil, adapted["Nelder-Mead"](2, nil)); err != nil {
		t.Fatal(err)
	}
	task := methods.Task{Lower: []float64{-1, -1}, Upper: []float64{1, 1}, Budget: 30}
	result, err := methods.Minimize(t.Context(), gonum.New(adapted["Nelder-Mead"]), task, func(x []float64) (float64, error) { return f(x), nil })
	if err != nil || !slices.EqualFunc(result.History, want[:30], func(e methods.Evaluation, y float64) bool { return math.Abs(e.Y-y) < 1e-14 }) {
		t.Error(result.History, want[:30], err)
	}
}

func TestTheBudgetEndsGonumsGoroutines(t *testing.T) {
	before := runtime.NumGoroutine()
	for name, build := range adapted {
		for budget := 1; budget < 20; budget++ {
			result, err := methods.Minimize(t.Context(), gonum.New(build), methods.Task{Lower: []float64{0, -25}, Upper: []float64{10, -10}, Budget: budget}, bowl)
			if err != nil || len(result.History) != budget || result.Stop != methods.Budget {
				t.Errorf("%s with a budget of %d: %+v, %v", name, budget, result.Status, err)
			}
		}
	}
	for start := time.Now(); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute { // only so that a fault cannot hang the tests
			t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-before)
		}
	}
}

func TestNewtonsMethodIsRefused(t *testing.T) {
	_, err := gonum.New(func(int, rand.Source) optimize.Method { return &optimize.Newton{} }).Start(methods.Task{Lower: []float64{0}, Upper: []float64{1}, Budget: 1})
	if err == nil || !strings.Contains(err.Error(), "Hessian") {
		t.Error(err)
	}
}
