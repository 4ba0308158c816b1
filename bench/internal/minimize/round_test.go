package minimize

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus"
	"github.com/blossombench/blossombench/methods/cmaes"
)

// simulation is a program whose evaluations end in any order, and that counts those of each step.
type simulation struct {
	bounds      string
	constraints int
	f           func(x []float64, step int) []float64

	mutex sync.Mutex
	paid  map[int]int
	// failing is the chance that an evaluation is lost.
	failing float64
}

func (s *simulation) evaluate(x []float64, step int) ([]float64, error) {
	time.Sleep(rand.N(100 * time.Microsecond))
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if rand.Float64() < s.failing {
		return nil, errors.New("killed")
	}
	s.paid[step]++
	return s.f(x, step), nil
}

// search opens the journal anew, as a new process would.
func (s *simulation) search(t *testing.T, path string, change func(*Search)) (Outcome, []journal.Entry, error) {
	t.Helper()
	var p Program
	p.Box, _ = ParseBounds(s.bounds)
	p.Constraints, _ = p.Box.ParseConstraints(s.constraints, nil)
	if path == "" {
		path, s.paid = filepath.Join(t.TempDir(), "journal"), map[int]int{}
	}
	j, err := journal.Open(path, p.Header(false, nil), t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	defer j.Close()
	search := Search{
		Method: blossomplus.New(blossomplus.Options{}), Box: p.Box, Budget: 300, Seed: 1, Journal: j, Note: t.Logf, Observe: func(progress.Run) {},
	}
	change(&search)
	if search.Evaluator == nil {
		search.Evaluator = evaluating(search.Workers, s.evaluate)
	}
	outcome, err := run(search)
	return outcome, j.Entries, err
}

func onADisc(x []float64, _ int) []float64 {
	return []float64{x[0] + x[1], x[0]*x[0] + x[1]*x[1] - 2, x[0] - 9}
}

func TestNeitherTheWorkersNorLostEvaluationsChangeARun(t *testing.T) {
	noisy := func(x []float64, step int) []float64 {
		return []float64{(x[0]-2)*(x[0]-2) + x[1]*x[1] + rand.New(rand.NewPCG(uint64(step), 1)).NormFloat64()}
	}
	for name, c := range map[string]struct {
		*simulation
		method methods.Method
	}{
		"constraints":                {&simulation{bounds: "-2:3,-2:3", constraints: 2, f: onADisc}, blossomplus.New(blossomplus.Options{})},
		"repeats under noise":        {&simulation{bounds: "0:4:int,-2:2:int", f: noisy}, blossomplus.New(blossomplus.Options{})},
		"one point twice in a round": {&simulation{bounds: "0:9:int,-5:5:int", f: noisy}, cmaes.New(cmaes.Options{})},
	} {
		t.Run(name, func(t *testing.T) {
			with := func(workers int) func(*Search) {
				return func(s *Search) { s.Method, s.Budget, s.Batch, s.Workers = c.method, 69, 8, workers }
			}
			want, entries, err := c.search(t, "", with(1))
			if err != nil || want.Rounds >= want.Steps*2/3 {
				t.Fatalf("%+v, %v", want, err)
			}
			for _, workers := range []int{3, 8} {
				path := filepath.Join(t.TempDir(), "journal")
				c.paid, c.failing = map[int]int{}, 0.15
				got, gotEntries, err := c.search(t, path, with(workers))
				for err != nil && strings.Contains(err.Error(), "killed") {
					got, gotEntries, err = c.search(t, path, with(workers))
				}
				if err != nil || !reflect.DeepEqual(got, want) || !reflect.DeepEqual(gotEntries, entries) {
					t.Errorf("%d workers: %+v, %v; want %+v", workers, got, err, want)
				}
				for step := range want.Steps {
					if c.paid[step+1] != 1 {
						t.Errorf("step %d was paid for %d times", step+1, c.paid[step+1])
					}
				}
			}
		})
	}
}

func TestAFaultSparesItsRoundAndTheBatchMayThenChange(t *testing.T) {
	s, path := &simulation{bounds: "-2:3,-2:3", constraints: 2, f: onADisc, paid: map[int]int{}}, filepath.Join(t.TempDir(), "journal")
	got, _, err := s.search(t, path, func(search *Search) {
		search.Batch, search.Workers, search.Evaluator = 6, 2, evaluating(2, func(x []float64, step int) ([]float64, error) {
			if step == 8 {
				return nil, Fault{errors.New("it crashed")}
			}
			return s.evaluate(x, step)
		})
	})
	if got.Steps != 11 || got.X == nil || !strings.HasPrefix(fmt.Sprint(err), "step 8, at [") {
		t.Fatalf("%+v, %v", got, err)
	}
	for range 2 {
		got, _, err = s.search(t, path, func(search *Search) { search.Batch, search.Workers = 3, 3 })
		if err != nil || got.Stop != methods.Converged || got.Y > -2+1e-8 || len(s.paid) != got.Steps || !slices.Equal(got.Binding, []string{"g1"}) {
			t.Fatalf("%+v, %v", got, err)
		}
	}
	for step, count := range s.paid {
		if count != 1 {
			t.Errorf("step %d was used %d times", step, count)
		}
	}
}

func TestWithoutAFeasiblePointItGivesTheLeastInfeasible(t *testing.T) {
	s := &simulation{bounds: "-4:5,-4:5", constraints: 3, f: func(x []float64, _ int) []float64 {
		return []float64{x[1], 1e6 * (x[0]*x[0] + x[1]*x[1] - 1), -1, 1e-3 * (3 - x[0])}
	}}
	got, _, err := s.search(t, "", func(search *Search) { search.Budget = 60 })
	if fmt.Sprint(err) != "no feasible point was found, because of g1 and g3" || got.Stop != methods.Failed || got.Advice() != "" ||
		got.X[0] < 1 || got.X[0] > 3 || math.Abs(got.X[1]) > 0.1 || !strings.Contains(got.JSON(Box(make([]axes.Axis, 2))), `"feasible":false`) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestAnEqualityGetsAdviceAndFollowingItWorks(t *testing.T) {
	for shape, h := range map[string]func(x []float64) float64{
		"met at the centre": func(x []float64) float64 { return x[0] + x[1] - 1 },
		"curved":            func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] - 0.7 },
	} {
		for form, g := range map[string]func(h float64) []float64{
			"size": func(h float64) []float64 { return []float64{math.Abs(h)} }, "square": func(h float64) []float64 { return []float64{h * h} },
			"pair": func(h float64) []float64 { return []float64{h, -h} }, "advised": func(h float64) []float64 { return []float64{h - 1e-6, -h - 1e-6} },
		} {
			s := &simulation{bounds: "0:1,0:1", constraints: len(g(0)), f: func(x []float64, _ int) []float64 {
				return append([]float64{(x[0]-1)*(x[0]-1) + (x[1]-0.5)*(x[1]-0.5)}, g(h(x))...)
			}}
			got, _, err := s.search(t, "", func(search *Search) { search.Budget = 150 })
			if advised := form == "advised"; advised != (got.Advice() == "") || advised != (got.Stop == methods.Converged) || advised && math.Abs(h(got.X)) > 1e-6 {
				t.Errorf("%s, %s: %+v, %v", shape, form, got, err)
			}
		}
	}
}
