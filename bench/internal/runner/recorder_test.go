package runner

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// toy asks for 1/64, 2/64 and so on, whatever is pending. It reuses the slice of its recommendation, the last point told.
type toy struct {
	asked  int
	told   []int
	status methods.Status
}

func (s *toy) Ask(n int) (trials []methods.Trial) {
	for range n {
		s.asked++
		trials = append(trials, methods.Trial{ID: s.asked, X: []float64{float64(s.asked) / 64}})
	}
	return trials
}

func (s *toy) Tell(id int, o methods.Observation) {
	s.told = append(s.told, id)
	s.status.Recommendation[0] = float64(id) / 64
	s.status.Diagnostics = map[string]float64{"value": o.Residuals[10], "_round": 1, "objective_2": 2, `a "b", c`: 3}
}

func (s *toy) Status() methods.Status { return s.status }

// shuffled evaluates any of the trials that are under way.
type shuffled struct {
	rng     *rand.Rand
	f       func(methods.Trial) (methods.Observation, error)
	running []methods.Trial
}

func (e *shuffled) Start(trials []methods.Trial) { e.running = append(e.running, trials...) }

func (e *shuffled) Next() (int, methods.Observation, error) {
	at := e.rng.IntN(len(e.running))
	trial := e.running[at]
	e.running = slices.Delete(e.running, at, at+1)
	o, err := e.f(trial)
	return trial.ID, o, err
}

func fullObservation(x []float64) (methods.Observation, error) {
	o := methods.Observation{Objectives: []float64{x[0], 1 - x[0]}, Constraints: []float64{-x[0]}, Duration: 3 * x[0]}
	for i := range 11 {
		o.Residuals = append(o.Residuals, x[0]+float64(i))
	}
	return o, nil
}

func TestObservationsReachTheRecordWholeInAnyOrder(t *testing.T) {
	for _, async := range []bool{false, true} {
		search := &toy{status: methods.Status{Phase: "explore, wide", Recommendation: make([]float64, 1)}}
		r := &recorder{objective: catalogue.Objective{Constraints: 1, Evaluate: fullObservation}}
		task := methods.Task{Lower: []float64{0}, Upper: []float64{1}, Budget: 40, Batch: 6, Async: async, Objectives: 2, Constraints: 1, Residuals: 11}
		method := methods.SearchFunc(func(methods.Task) (methods.Search, error) { return search, nil })
		var file bytes.Buffer
		if err := r.drive(t.Context(), method, task, &shuffled{rng: rand.New(rand.NewPCG(1, 2)), f: r.evaluate}); err != nil {
			t.Fatal(err)
		} else if err := r.Encode(&file); err != nil {
			t.Fatal(err)
		}
		read, err := trace.Decode(&file)
		if err != nil || len(read.History) != 40 || !reflect.DeepEqual(read.History, r.History) || slices.IsSorted(search.told) == async {
			t.Fatalf("told in the order %v: %v", search.told, err)
		}
		for i, step := range read.History {
			x := float64(search.told[i]) / 64
			want, _ := fullObservation([]float64{x})
			want.Residuals = nil // the method got them, as its diagnostic shows, and a trace does not keep them
			if !reflect.DeepEqual(step.Observation, want) || step.Value != x || step.Phase != "explore, wide" || step.Diagnostics["value"] != x+10 {
				t.Errorf("step %d, at %v: %+v", i+1, x, step)
			}
		}
	}
}
