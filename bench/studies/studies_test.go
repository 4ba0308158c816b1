package studies_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/optimize"

	"github.com/blossombench/blossombench/bench/studies"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/cmaes"
	"github.com/blossombench/blossombench/methods/gonum"
	"github.com/blossombench/blossombench/methods/random"
	"github.com/blossombench/blossombench/problems"
)

func mine(method methods.Method, calls *atomic.Int64) studies.Study {
	bowl := problems.Problem{Lower: []float64{-1, -1}, Upper: []float64{2, 3}, Minimum: math.NaN(), F: func(x []float64) float64 {
		calls.Add(1)
		return 3 + x[0]*x[0] + x[1]*x[1]
	}}
	return studies.Study{Methods: []string{"cmaes"}, Budget: 100, OwnMethods: map[string]methods.Method{"mine": method}, OwnProblems: map[string]problems.Problem{"bowl": bowl}}
}

func run(t *testing.T, s studies.Study, o studies.Options) []studies.Run {
	t.Helper()
	runs, err := s.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func TestAnOwnMethodGetsTheSeedsOfTheBuiltInOnes(t *testing.T) {
	dir := t.TempDir()
	made := run(t, mine(cmaes.New(cmaes.Options{}), new(atomic.Int64)), studies.Options{Dir: dir})
	loaded, err := studies.Load(dir)
	if err != nil || len(loaded) != 32 {
		t.Fatal(len(loaded), err)
	}
	for i, theirs := range loaded[:16] {
		if ours := made[16+i]; ours.Method != "mine" || ours.Regret != theirs.Regret || ours.RegretAt(30) != theirs.RegretAt(30) || ours.RegretAt(1) <= ours.Regret || ours.Regret > 0.1 {
			t.Errorf("%+v against %+v", ours, theirs)
		}
	}
}

func TestGoCodeIsRunAgainUnlessItHasAVersion(t *testing.T) {
	var calls atomic.Int64
	s, o := mine(random.New(random.Options{}), &calls), studies.Options{Dir: t.TempDir()}
	s.Reps, s.Budget = 1, 10
	for i, c := range []struct {
		versions map[string]string
		calls    int64
	}{{nil, 20}, {nil, 20}, {map[string]string{"bowl": "1"}, 20}, {map[string]string{"bowl": "1"}, 10}, {map[string]string{"bowl": "1", "mine": "a"}, 10}, {map[string]string{"bowl": "1", "mine": "a"}, 0}} {
		s.Versions, o.Redo = c.versions, c.versions != nil
		run(t, s, o)
		if calls.Swap(0) != c.calls {
			t.Errorf("case %d", i)
		}
	}
	s.Versions["mine"], o.Redo = "b", false
	if _, err := s.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), "another program for mine") {
		t.Error(err)
	}
}

func TestAWorseMethodFailsTheGateUntilItIsAccepted(t *testing.T) {
	simplex := gonum.New(func(int, rand.Source) optimize.Method { return &optimize.NelderMead{SimplexSize: 0.4} })
	good, bad, dir := mine(simplex, new(atomic.Int64)), mine(random.New(random.Options{}), new(atomic.Int64)), t.TempDir()
	run(t, good, studies.Options{Dir: dir})
	for i, c := range []struct {
		study   studies.Study
		accept  bool
		outcome string
	}{{good, false, "identical"}, {bad, false, "regression"}, {bad, true, "regression"}, {bad, false, "identical"}, {good, false, "pass"}} {
		v, err := c.study.Check(t.Context(), dir, studies.CheckOptions{Accept: c.accept})
		if v.Outcome != c.outcome || (err != nil) != (c.outcome == "regression" && !c.accept) {
			t.Errorf("case %d: %v, %v", i, v, err)
		}
	}
	if _, err := (studies.Study{}).Check(t.Context(), dir, studies.CheckOptions{}); err == nil || !strings.Contains(err.Error(), "only that program can run it") {
		t.Error(err)
	}
}

func TestFaultsAreToldApart(t *testing.T) {
	s := mine(random.New(random.Options{}), new(atomic.Int64))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Run(cancelled, studies.Options{Dir: t.TempDir()}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	s.Reps, s.OwnProblems["bowl"] = 1, problems.Problem{Lower: []float64{0}, Upper: []float64{1}, F: func([]float64) float64 { panic("oh") }}
	if runs, err := s.Run(t.Context(), studies.Options{Dir: t.TempDir()}); !errors.Is(err, studies.ErrRunsFailed) || !strings.Contains(runs[0].Detail, "oh") {
		t.Error(runs, err)
	}
	for want, s := range map[string]studies.Study{
		`"cmaes" is taken`: {Problems: []string{"branin"}, OwnMethods: map[string]methods.Method{"cmaes": random.New(random.Options{})}},
		"it has no F":      {Methods: []string{"random"}, OwnProblems: map[string]problems.Problem{"p": {Lower: []float64{0}, Upper: []float64{1}}}},
		`version for "x"`:  {File: "quick", Versions: map[string]string{"x": "1"}},
		"no methods":       {},
	} {
		if _, err := s.Run(t.Context(), studies.Options{Dir: t.TempDir()}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}
