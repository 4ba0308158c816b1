package methods_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

// scripted is a search that hands out the given trials, and may reuse what it hands out or is given.
type scripted struct {
	trials []methods.Trial
	told   []int
	status methods.Status
	spoil  func(*scripted, methods.Observation)
}

func (s *scripted) Ask(n int) (trials []methods.Trial) {
	n = min(n, len(s.trials))
	trials, s.trials = s.trials[:n], s.trials[n:]
	return trials
}

func (s *scripted) Tell(id int, o methods.Observation) {
	s.told = append(s.told, id)
	if s.spoil != nil {
		s.spoil(s, o)
	}
}

func (s *scripted) Status() methods.Status { return s.status }

func (s *scripted) method() methods.SearchFunc {
	return func(methods.Task) (methods.Search, error) { return s, nil }
}

func alongTheDiagonal(count int) *scripted {
	s := new(scripted)
	for i := range count {
		s.trials = append(s.trials, methods.Trial{ID: i, X: []float64{float64(i) / 100, float64(i) / 100}})
	}
	return s
}

// shuffled delivers any of the trials that are under way.
type shuffled struct {
	rng     *rand.Rand
	f       func(x []float64) methods.Observation
	running []methods.Trial
	most    int
}

func (e *shuffled) Start(trials []methods.Trial) {
	e.running = append(e.running, trials...)
	e.most = max(e.most, len(e.running))
}

func (e *shuffled) Next() (int, methods.Observation, error) {
	at := e.rng.IntN(len(e.running))
	trial := e.running[at]
	e.running = slices.Delete(e.running, at, at+1)
	return trial.ID, e.f(trial.X), nil
}

func inAnyOrder(seed uint64, f func([]float64) float64) *shuffled {
	return &shuffled{rng: rand.New(rand.NewPCG(seed, 0)), f: func(x []float64) methods.Observation { return methods.Observe(f(x)) }}
}

func TestRoundsDoNotDependOnWhichTrialEndsFirst(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		task := unitSquare(23)
		task.Batch = 5
		got, err := methods.Drive(t.Context(), method, task, inAnyOrder(1, bowl))
		if err != nil || !reflect.DeepEqual(got, minimize(t, method, task, bowl)) {
			t.Errorf("%v, %v", got.History, err)
		}
	})
}

func TestWithoutRoundsEveryMethodKeepsToItsBudgetAndItsWorkers(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		for seed := range uint64(3) {
			task, evaluator := unitSquare(13), inAnyOrder(seed, bowl)
			task.Batch, task.Async = 4, true
			got, err := methods.Drive(t.Context(), method, task, evaluator)
			if err != nil || len(got.History) != 13 || got.Stop != methods.Budget || evaluator.most > 4 || len(evaluator.running) > 0 {
				t.Errorf("%d steps, %d at once: %v", len(got.History), evaluator.most, err)
			}
			if slices.ContainsFunc(got.History, func(e methods.Evaluation) bool { return e.Y != bowl(e.X) || e.Y < got.Best.Y }) {
				t.Errorf("%v, with the best %v", got.History, got.Best)
			}
		}
	})
}

func TestAnObjectiveMayReuseItsSliceOfConstraints(t *testing.T) {
	best := func(batch int) methods.Evaluation {
		task, g := unitSquare(40), make([]float64, 1)
		task.Batch, task.Constraints = batch, 1
		return solve(t, everyMethod["random"], task, func(x []float64) methods.Outcome {
			g[0] = 0.5 - x[0]
			return methods.Outcome{Y: x[0], G: g}
		}).Best
	}
	if got := best(4); got.Y < 0.5 || !reflect.DeepEqual(got, best(1)) {
		t.Error(got)
	}
}

func TestNothingThatIsKeptCanBeChangedFromEitherSide(t *testing.T) {
	search := alongTheDiagonal(6)
	search.status = methods.Status{Recommendation: make([]float64, 2), Diagnostics: map[string]float64{}}
	search.spoil = func(s *scripted, o methods.Observation) {
		s.status.Recommendation[0], s.status.Diagnostics["step"] = float64(len(s.told))/10, float64(len(s.told))
		o.Objectives[0], o.Residuals[0] = -1, -1
	}
	reused := methods.Observation{Objectives: make([]float64, 1), Residuals: make([]float64, 1)}
	evaluator := methods.Concurrently(t.Context(), 1, func(trial methods.Trial) (methods.Observation, error) {
		reused.Objectives[0], reused.Residuals[0], trial.X[0] = trial.X[0], trial.X[0], 9
		return reused, nil
	})
	task := unitSquare(6)
	task.Batch, task.Residuals = 3, 1
	var statuses []methods.Status
	var residuals [][]float64
	got, err := methods.Drive(t.Context(), search.method(), task, evaluator, func(_ methods.Trial, o methods.Observation, s methods.Status) error {
		statuses, residuals = append(statuses, s), append(residuals, o.Residuals)
		return nil
	})
	if err != nil || len(statuses) != 6 {
		t.Fatal(len(statuses), err)
	}
	for i, s := range statuses {
		x, o := float64(i)/100, got.Observations[i]
		if got.History[i].X[0] != x || o.Y() != x || residuals[i][0] != x || got.Residuals[0] != 0 || s.Recommendation[0] != float64(i+1)/10 || s.Diagnostics["step"] != float64(i+1) {
			t.Errorf("step %d: %v, %v, %v", i+1, got.History[i], o, s)
		}
	}
}

func TestTheDriverNamesWhatIsWrongWithEitherSide(t *testing.T) {
	twins := alongTheDiagonal(2)
	twins.trials[1].ID = 0
	two := methods.Observation{Objectives: []float64{1, 2}}
	for want, c := range map[string]struct {
		method                methods.Method
		objectives, residuals int
	}{
		"two trials the ID 0":                     {twins.method(), 2, 0},
		"2 objectives, not 3":                     {alongTheDiagonal(2).method(), 3, 0},
		"0 residuals, not 5":                      {alongTheDiagonal(2).method(), 2, 5},
		"takes one objective, and the task has 2": {everyMethod["cmaes"], 2, 0},
		"takes one objective, and the task has 4": {everyMethod["ei"], 4, 0},
	} {
		task := unitSquare(5)
		task.Batch, task.Objectives, task.Residuals = 2, c.objectives, c.residuals
		evaluator := methods.Concurrently(t.Context(), 1, func(methods.Trial) (methods.Observation, error) { return two, nil })
		if got, err := methods.Drive(t.Context(), c.method, task, evaluator); !strings.Contains(fmt.Sprint(err), want) || got.Stop != methods.Failed {
			t.Errorf("%v, want %s", err, want)
		}
	}
}

func TestAPointWithoutAValueMayLeaveOutItsLists(t *testing.T) {
	task := unitSquare(1)
	task.Objectives, task.Constraints, task.Residuals = 2, 3, 4
	evaluator := methods.Concurrently(t.Context(), 1, func(methods.Trial) (o methods.Observation, _ error) { return o, nil })
	got, err := methods.Drive(t.Context(), alongTheDiagonal(1).method(), task, evaluator)
	if err != nil {
		t.Fatal(err)
	}
	o := got.Observations[0]
	all := slices.Concat(o.Objectives, o.Constraints, o.Residuals)
	if len(all) != 5 || slices.ContainsFunc(all, func(v float64) bool { return !math.IsNaN(v) }) {
		t.Error(o)
	}
}

func TestNoEvaluationOutlivesItsRun(t *testing.T) {
	var running atomic.Int32
	failed, task := make(chan struct{}), unitSquare(50)
	task.Batch = 8
	evaluator := methods.Concurrently(t.Context(), 4, func(trial methods.Trial) (methods.Observation, error) {
		running.Add(1)
		defer running.Add(-1)
		if trial.ID == 2 {
			close(failed)
			return methods.Observation{}, errors.New("broken")
		}
		<-failed
		return methods.Observe(1), nil
	})
	_, err := methods.Drive(t.Context(), everyMethod["random"], task, evaluator)
	if !strings.HasPrefix(fmt.Sprint(err), "step 2, at") || running.Load() != 0 {
		t.Errorf("%d still run after %v", running.Load(), err)
	}
}

func TestBlossomPlusRefusesAHugeBatchBeforeItBegins(t *testing.T) {
	task := unitSquare(10_000)
	task.Batch = 4000
	if _, err := methods.StartSearch(everyMethod["blossom-plus"], task); !strings.Contains(fmt.Sprint(err), "the limit for BLOSSOM-plus is 1024") {
		t.Error(err)
	}
}
