package blossomplus

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

func TestDescentsThatAgreeStopItInAValleyThatNoGlobalGPFits(t *testing.T) {
	for instance := range 3 {
		p, _ := problems.BBOB(10, 5, 2001+instance)
		result := run(t, Options{}, p, 750, 1)
		if !strings.Contains(result.Detail, "far apart") || result.Best.Y-p.Minimum > 1e-6 || len(result.History) > 400 {
			t.Errorf("a regret of %g after %d steps (%s)", result.Best.Y-p.Minimum, len(result.History), result.Detail)
		}
	}
}

func TestARuggedObjectiveFoolsPatienceAndNotTheVote(t *testing.T) {
	fooled := map[int]int{}
	for instance := range 4 {
		p, _ := problems.BBOB(15, 3, 2001+instance)
		for _, patience := range []int{0, 20} {
			if result := run(t, Options{Patience: patience}, p, 300, 1); result.Stop == methods.Converged && result.Best.Y-p.Minimum > 1e-2 {
				fooled[patience]++
			}
		}
	}
	if fooled[0] > 0 || fooled[20] < 2 {
		t.Errorf("of 4 runs, the vote is wrong in %d and patience in %d", fooled[0], fooled[20])
	}
}

func TestPatienceCountsFromTheLastGain(t *testing.T) {
	result := run(t, Options{Patience: 20, Tolerance: 1e-9}, problems.Hartmann3(), 300, 1)
	gain := len(result.History) - 60 - 1
	earlier := slices.MinFunc(result.History[:gain], func(a, b methods.Evaluation) int { return int(math.Copysign(1, a.Y-b.Y)) })
	if y := result.History[gain].Y; result.Stop != methods.Converged || y >= earlier.Y || result.Best.Y < y-1e-9 {
		t.Errorf("60 steps before the end the value was %v, after %v and before %v", y, earlier.Y, result.Best.Y)
	}
}

func TestAToleranceEndsThePolishAndIsKept(t *testing.T) {
	const tolerance = 1e-3
	steps := map[float64]int{}
	for seed := range uint64(4) {
		p := problems.PID(2000 + seed)
		for _, tol := range []float64{0, tolerance} {
			result := run(t, Options{Tolerance: tol}, p, 450, seed)
			if steps[tol] += len(result.History); result.Stop != methods.Converged || result.Best.Y-p.Minimum > tolerance {
				t.Errorf("seed %d, tolerance %g: a regret of %g (%s)", seed, tol, result.Best.Y-p.Minimum, result.Stop)
			}
		}
	}
	if steps[tolerance] > steps[0]*9/10 {
		t.Errorf("the steps by tolerance are %v", steps)
	}
}

func TestNoRegretIsReportedThatASumOfSquaresCannotHave(t *testing.T) {
	reported := 0
	for _, p := range []problems.Problem{problems.LotkaVolterra(2000), problems.PID(2000)} {
		best := math.Inf(1)
		_, err := methods.Minimize(t.Context(), New(Options{Target: 1e-3}), methods.Task{Axes: p.Box(), Budget: 500, Seed: 1, Threads: 1},
			func(x []float64) (float64, error) { return p.F(x), nil }, func(e methods.Evaluation, status methods.Status) {
				if best = min(best, e.Y); status.ExpectedRegret > best {
					t.Errorf("a regret of %g at a value of %g", status.ExpectedRegret, best)
				} else if status.ExpectedRegret > 0 {
					reported++
				}
			})
		if err != nil {
			t.Fatal(err)
		}
	}
	if reported == 0 {
		t.Error("no regret was ever reported")
	}
}

func TestALongDescentPausesForALookAtTheBox(t *testing.T) {
	calls, looked := 0.0, false
	task := methods.Task{Lower: []float64{0, 0}, Upper: []float64{1, 1}, Budget: 2*longDescent + 20, Threads: 1}
	result, err := methods.Minimize(t.Context(), New(Options{}), task, func([]float64) (float64, error) {
		calls++ // every step gains, so no descent can end
		return -calls, nil
	}, func(_ methods.Evaluation, status methods.Status) { looked = looked || status.Phase == "random" })
	if err != nil || !looked {
		t.Errorf("%+v, %v", result.Status, err)
	}
}
