package minimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/blossomplus"
	"github.com/blossombench/blossombench/methods/cmaes"
	"github.com/blossombench/blossombench/methods/random"
)

// newSearch fails the test if it pays twice for a point, or for one outside the box. Only a test for noise may repeat one.
func newSearch(t *testing.T, bounds string, f func(x []float64) (float64, error)) Search {
	box, err := ParseBounds(bounds)
	if err != nil {
		t.Fatal(err)
	}
	paid, repeated := map[string]bool{}, false
	return Search{
		Method: blossomplus.New(blossomplus.Options{}), Box: box, Budget: 300, Seed: 1, Journal: new(journal.Journal),
		Note: t.Logf, Observe: func(now progress.Run) {
			if repeated && now.Status.Phase != "noise" {
				t.Errorf("step %d paid for a point again", now.Step)
			}
			repeated = false
		},
		Evaluator: evaluating(1, func(x []float64, _ int) ([]float64, error) {
			y, err := f(x)
			repeated = err == nil && paid[key(x)]
			if !box.Contains(x) {
				t.Errorf("it paid for %v", x)
			}
			paid[key(x)] = err == nil
			return []float64{y}, err
		}),
	}
}

// evaluating takes a function that returns the value and then the constraints.
func evaluating(workers int, f func(x []float64, step int) ([]float64, error)) methods.Evaluator {
	return methods.Concurrently(context.Background(), workers, func(trial methods.Trial) (methods.Observation, error) {
		numbers, err := f(trial.X, trial.ID)
		if err != nil {
			return methods.Observation{}, err
		}
		return methods.Observe(numbers[0], numbers[1:]...), nil
	})
}

// run leaves the search as it was, but for its journal.
func run(s Search) (Outcome, error) { return s.Run(context.Background()) }

func TestNoEvaluationIsPaidForTwice(t *testing.T) {
	killedAt := func(step int) (s Search, diverged *bool) {
		s = newSearch(t, "0:1", func(x []float64) (float64, error) {
			if len(s.Journal.Entries) == step {
				step = -1
				return 0, errors.New("killed")
			}
			return math.Cos(5 * x[0]), nil
		})
		diverged = new(bool)
		s.Method, s.Budget, s.Note = blossom.New(blossom.Options{}), 60, func(string, ...any) { *diverged = true }
		_, _ = run(s)
		return s, diverged
	}
	whole, _ := killedAt(-1)
	want, _ := run(whole)
	for step := 1; step < want.Steps; step += 3 {
		s, diverged := killedAt(step)
		if got, _ := run(s); *diverged || !reflect.DeepEqual(got, want) {
			t.Errorf("killed at %d: %+v", step, got)
		}
	}

	s, diverged := killedAt(8)
	s.Seed, s.Budget = 2, 5
	if got, _ := run(s); !*diverged || got.Stop != methods.Budget || got.X == nil || got.Steps != 8 {
		t.Errorf("with its budget spent: %+v", got)
	}
	s.Budget = 60
	warm, _ := run(s)
	*diverged = false
	if warm.Stop != methods.Converged || warm.Y > -1+1e-10 {
		t.Errorf("with another seed: %+v", warm)
	}
	if again, _ := run(s); *diverged || !reflect.DeepEqual(again, warm) {
		t.Errorf("a warm start that had ended went on: %+v", again)
	}
}

func TestTwoLogAxesAndAnInteger(t *testing.T) {
	found := 0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		rate, decay, layers := -5.5+4*rng.Float64(), -3.5+5*rng.Float64(), 1+9*rng.Float64()
		s := newSearch(t, "rate=1e-6:1e-1:log,decay=1e-4:1e2:log,layers=1:10:int", func(x []float64) (float64, error) {
			n := x[2] - layers
			a, b := math.Log10(x[0])-rate+n/4, math.Log10(x[1])-decay
			return math.Exp(-(a*a + (b-a/2)*(b-a/2) + n*n/8) / 6), nil
		})
		s.Seed, s.Journal.Maximize = seed, true
		if got, _ := run(s); got.Stop == methods.Converged && got.Steps <= 200 && got.X[2] == math.Round(layers) {
			found++
		}
	}
	t.Logf("%d of 20", found)
	if found < 18 {
		t.Fail()
	}
}

func TestIntegersAloneWithAnyMethod(t *testing.T) {
	for _, bounds := range []string{"-1:1:int,2:3:int", "-9:9:int,0:9:int", "0:0:int,-500:500:int"} {
		for _, method := range []methods.Method{blossomplus.New(blossomplus.Options{}), cmaes.New(cmaes.Options{})} {
			s := newSearch(t, bounds, func(x []float64) (float64, error) { return x[0]*x[0] + (x[1]-2.8)*(x[1]-2.8), nil })
			s.Method, s.Budget = method, 100
			if got, err := run(s); err != nil || s.Box.Describe(got.X) != "0 3" || got.Steps == 100 {
				t.Errorf("%s, %T: %+v, %v", bounds, method, got, err)
			}
		}
	}
}

func TestNoiseIsReportedInTheUsersSign(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	accuracy := func(x []float64) float64 { return 0.95 - (x[0]-0.3)*(x[0]-0.3) - (x[1]-0.6)*(x[1]-0.6) }
	s := newSearch(t, "0:1,0:1", func(x []float64) (float64, error) { return accuracy(x) + 0.001*rng.NormFloat64(), nil })
	s.Journal.Maximize, s.Method = true, blossomplus.New(blossomplus.Options{Tolerance: 0.001})
	got, _ := run(s)
	if got.Stop != methods.Converged || math.Abs(got.Noise.Value-0.95) > 0.002 || got.Noise.SD < 3e-4 || got.Noise.SD > 3e-3 ||
		accuracy(got.Recommended) < 0.949 || !strings.Contains(got.Text(s.Box), "\nuse    "+s.Box.Describe(got.Recommended)) {
		t.Errorf("%+v", got)
	}
}

func TestNoiseIsSeenOnIntegersAloneAndItsJournalReplays(t *testing.T) {
	for _, bounds := range []string{"0:20:int,0:20:int", "6:8:int,11:12:int"} {
		rng, calls := rand.New(rand.NewPCG(1, 1)), 0
		s := newSearch(t, bounds, nil)
		s.Budget, s.Evaluator = 150, evaluating(1, func(x []float64, _ int) ([]float64, error) {
			calls++
			return []float64{(x[0]-7)*(x[0]-7) + (x[1]-12)*(x[1]-12) + rng.NormFloat64()}, nil
		})
		got, err := run(s)
		if err != nil || got.Noise.SD < 0.6 || got.Noise.SD > 1.5 || s.Box.Describe(got.Recommended) != "7 12" {
			t.Errorf("%s: %+v, %v", bounds, got, err)
		}
		if again, _ := run(s); calls != 150 || !reflect.DeepEqual(again, got) {
			t.Errorf("%s: after %d calls, %+v", bounds, calls, again)
		}
	}
}

func TestARunThatEndsOnItsBudgetSaysHowFarItGot(t *testing.T) {
	for budget, want := range map[int]string{6: "the lowest descent has not ended", 28: "have not improved since step 1?[0-9]; the descent reached a local minimum"} {
		s := newSearch(t, "0:1,0:1", func(x []float64) (float64, error) { return 2 + (x[0]-0.3)*(x[0]-0.3) + 3*(x[1]-0.6)*(x[1]-0.6), nil })
		s.Budget = budget
		if got, _ := run(s); got.Stop != methods.Budget || !regexp.MustCompile(want).MatchString(got.Detail) {
			t.Errorf("%+v", got)
		}
	}
}

func TestAProgramThatFailsForGoodIsRetried(t *testing.T) {
	for _, budget := range []int{23, 300} {
		calls, broken := 0, true
		s := newSearch(t, "0:1,0:1", func(x []float64) (float64, error) {
			calls++
			if calls >= 20 && broken {
				return math.NaN(), Fault{errors.New("no licence")}
			}
			return math.Cos(5*x[0]) + math.Sin(4*x[1]), nil
		})
		s.KeepGoing, s.Budget = true, budget
		if got, err := run(s); got.Stop != methods.Failed || got.Steps != 19 || !strings.Contains(err.Error(), "the program is failing") {
			t.Errorf("%+v, %v", got, err)
		}
		broken = false
		if got, err := run(s); err != nil || got.Steps < 23 || s.Journal.Entries[19].Fault != "" {
			t.Errorf("mended: %+v, %v", got, err)
		}
	}
}

func TestAMethodIsToldTheBudgetThatItHas(t *testing.T) {
	s := newSearch(t, "0:1", nil)
	s.Evaluator = evaluating(1, func(x []float64, _ int) ([]float64, error) { return x, nil })
	var told []int
	s.Budget, s.Method = 10, methods.SearchFunc(func(task methods.Task) (methods.Search, error) {
		told = append(told, task.Budget)
		return methods.StartSearch(random.New(random.Options{}), task)
	})
	first, err := run(s)
	s.Journal, s.Start = new(journal.Journal), []float64{0.5}
	second, _ := run(s)
	if !slices.Equal(told, []int{10, 9}) || first.Steps != 10 || second.Steps != 10 || first.Stop != methods.Budget {
		t.Errorf("it was told %v: %+v, %v", told, first, err)
	}
}

func TestAProgramThatASignalEndsJustBeforeUsHasNotFailed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it needs signals")
	}
	for _, script := range []string{"kill -TERM $$", "exit 143"} {
		ctx, cancel := context.WithCancel(t.Context())
		mark := filepath.Join(t.TempDir(), "ending")
		go func() {
			for _, err := os.Stat(mark); err != nil; _, err = os.Stat(mark) {
				time.Sleep(time.Millisecond)
			}
			time.Sleep(50 * time.Millisecond)
			cancel()
		}()
		_, err := Program{Words: []string{"sh", "-c", `: >"$0"; ` + script, mark}}.Evaluate(ctx, methods.Trial{})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", script, err)
		}
	}
}

// BenchmarkConstrainedSteps should take the same time for each evaluation at any budget.
func BenchmarkConstrainedSteps(b *testing.B) {
	box, _ := ParseBounds("0:1,0:1")
	for _, budget := range []int{2000, 8000, 32000} {
		b.Run(fmt.Sprint(budget), func(b *testing.B) {
			for b.Loop() {
				j := &journal.Journal{Contents: journal.Contents{Header: journal.Header{Constraints: []string{"g1"}}}}
				_, _ = run(Search{
					Method: random.New(random.Options{}), Box: box, Budget: budget, Journal: j, Observe: func(progress.Run) {}, Note: b.Logf,
					Evaluator: evaluating(1, func(x []float64, _ int) ([]float64, error) { return []float64{x[0], 0.5 - x[1]}, nil }),
				})
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*budget), "µs/evaluation")
		})
	}
}

func TestUnderANoisyConstraintTheAnswerIsASafePointAndNotTheLuckiest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shortfall := func(x []float64) float64 { return 1 - x[0]*x[1] }
	s := newSearch(t, "0.2:3,0.2:3", nil)
	s.Budget, s.Journal.Constraints = 150, []string{"area"}
	s.Evaluator = evaluating(1, func(x []float64, _ int) ([]float64, error) {
		return []float64{x[0] + x[1], shortfall(x) + 0.05*rng.NormFloat64()}, nil
	})
	got, err := run(s)
	luckiest := AnswerOf(s.Journal.Contents, s.Box)
	if err != nil || shortfall(got.X) > 0 || got.Y > 2.05 || shortfall(luckiest.X) <= 0 || !slices.Equal(got.X, got.Recommended) {
		t.Errorf("%+v, %v; the luckiest is %+v", got, err, luckiest)
	}
	if text := got.Text(s.Box); !strings.Contains(text, "holds  area has noise of about 0.0") || !strings.Contains(got.JSON(s.Box), `"confidence":0.99`) {
		t.Error(text)
	}
}
