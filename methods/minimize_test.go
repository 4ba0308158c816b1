package methods_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

func TestCancellingKeepsTheEvaluations(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	calls := 0
	result, err := methods.Minimize(ctx, everyMethod["cmaes"], unitSquare(50), func(x []float64) (float64, error) {
		calls++
		if calls == 7 {
			cancel()
		}
		return bowl(x), nil
	})
	if !errors.Is(err, context.Canceled) || len(result.History) != 7 || result.Stop != methods.Failed {
		t.Errorf("%d evaluations, stop %q, error %v", len(result.History), result.Stop, err)
	}
}

func TestKnownEvaluationsAreUsedAndCostNoBudget(t *testing.T) {
	task := unitSquare(3)
	task.Known = minimize(t, everyMethod["random"], unitSquare(30), bowl).History
	task.Known = append(task.Known, task.Known[0], methods.Evaluation{X: []float64{1, 1}, Y: math.NaN()}, methods.Evaluation{X: []float64{0.3, 0.6}, Y: 0})
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		result := minimize(t, method, task, bowl)
		modelled := result.Diagnostics["jitter"] > 0 || result.Phase == "local"
		bayesian := !slices.Contains([]string{"direct", "cmaes", "random"}, name)
		if len(result.History) != 3 || result.Best.Y != 0 || bowl(result.Recommendation) > 1e-4 || modelled != bayesian {
			t.Errorf("%+v", result)
		}
		outside := unitSquare(3)
		outside.Known = []methods.Evaluation{{X: []float64{0, 2}}}
		if _, err := method.Start(outside); err == nil || !strings.Contains(err.Error(), "known point 1") {
			t.Errorf("a known point outside the box gave %v", err)
		}
	})
}

// fixedPoint asks for one point for ever.
type fixedPoint []float64

func (p fixedPoint) Start(methods.Task) (methods.Optimizer, error) { return p, nil }
func (p fixedPoint) Ask() ([]float64, bool)                        { return p, true }
func (fixedPoint) Tell(float64)                                    {}
func (fixedPoint) Status() methods.Status                          { return methods.Status{} }

func TestAnyMethodIsHeldToTheBoxAndTheBudget(t *testing.T) {
	flat := func([]float64) (float64, error) { return 0, nil }
	if _, err := methods.Minimize(context.Background(), fixedPoint{0, 1.5}, unitSquare(3), flat); err == nil || !strings.Contains(err.Error(), "outside the box") {
		t.Errorf("a point outside the box gave %v", err)
	}
	result, err := methods.Minimize(context.Background(), fixedPoint{0, 1}, unitSquare(3), flat)
	if err != nil || len(result.History) != 3 || result.Stop != methods.Budget || result.Recommendation[1] != 1 {
		t.Errorf("a method that never stops gave %+v, %v", result, err)
	}
}
