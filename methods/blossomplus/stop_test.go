package blossomplus

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/problems"
)

func TestTheMissChanceIsATightBoundOnSeeingOneBasinTooFew(t *testing.T) {
	const trials = 40_000
	rng := seed.New(1, 1)
	for w, n := range map[int]int{1: 4, 2: 8, 3: 13, 6: 27} {
		enough := tally{lowBasins: w, lowDescents: n}
		if fewer := (tally{lowBasins: w, lowDescents: n - 1}); enough.missChance() > maxMissChance || fewer.missChance() <= maxMissChance {
			t.Errorf("%d basins do not take %d descents", w, n)
		}
		missed := 0.0
		for range trials {
			seen := map[int]bool{}
			for range n {
				seen[rng.IntN(w+1)] = true
			}
			if len(seen) <= w {
				missed++
			}
		}
		if ratio := missed / trials / enough.missChance(); ratio > 1.05 || ratio < 0.9 {
			t.Errorf("with %d basins, the true chance is %g of the bound", w, ratio)
		}
	}
}

// afterDescents is a search whose descents ended at the given values, where the random points are all at 10.
func afterDescents(values ...float64) *search {
	s := Options{}.start(methods.Task{Lower: []float64{0}, Upper: []float64{1}, Batch: 1}).(*search)
	s.global.random = []space.Point{{Y: 10}}
	for i, y := range values {
		a := &attempt{Descent: descent.Start(&s.local, nil, space.Point{X: []float64{0}, Y: y}, nil), concluded: true}
		if first := slices.Index(values, y); first < i {
			a.joined = s.attempts[first]
		}
		s.attempts = append(s.attempts, a)
	}
	s.leader = s.attempts[0]
	s.leader.Ending = descent.AtMinimum
	return s
}

func TestOnlyLowBasinsThatAreFoundAgainCountTowardsAStop(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   string
	}{
		{[]float64{0, 0, 0}, ""},
		{[]float64{0, 0, 0, 0}, "4 of 4 descents"},
		{[]float64{0, 6, 7, 8, 9, 0, 0}, ""},
		{[]float64{0, 6, 7, 8, 9, 0, 0, 0}, "4 of 8 descents"},
		{[]float64{0, 0, 0, 0, 4, 0, 0}, ""},
		{[]float64{0, 4, 4, 4, 4, 4, 4, 4}, "1 of 8 descents"},
		{[]float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}, ""},
	} {
		if got := afterDescents(c.values...).reasonToStop(); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("after %v: %q", c.values, got)
		}
	}
}

func TestItNeverStopsWithWorkInHand(t *testing.T) {
	for name, change := range map[string]func(*search){
		"a lower point":       func(s *search) { s.global.sample = []member{{space.Point{Y: -1}, true}} },
		"a release":           func(s *search) { s.releases = [][]float64{{0.2}} },
		"a descent under way": func(s *search) { s.attempts[4].concluded = false },
		"starts that are due": func(s *search) { s.Starts = 6 },
	} {
		s := afterDescents(0, 0, 0, 0, 0)
		change(s)
		if s.reasonToStop() != "" {
			t.Errorf("it stops with %s", name)
		}
	}
}

func TestTheUserChoosesHowSureToBe(t *testing.T) {
	twoWells := problems.Problem{Lower: make([]float64, 4), Upper: []float64{1, 1, 1, 1}, F: func(x []float64) float64 {
		wide, deep := linalg.Distance(x, []float64{0.3, 0.3, 0.3, 0.3}), linalg.Distance(x, []float64{0.8, 0.75, 0.2, 0.8})
		return -math.Exp(-4*wide*wide) - 1.2*math.Exp(-15*deep*deep)
	}}
	for s := range uint64(3) {
		local, sure := run(t, Options{Local: true}, twoWells, 2000, s), run(t, Options{Starts: 30}, twoWells, 2000, s)
		if !strings.HasSuffix(local.Detail, "no other basin was looked for") || local.Best.Y < -1.01 || !reflect.DeepEqual(local.History, sure.History[:len(local.History)]) {
			t.Errorf("seed %d: %g after %d steps (%s)", s, local.Best.Y, len(local.History), local.Detail)
		}
		if !strings.Contains(sure.Detail, "of 30 descents") || sure.Best.Y > -1.2 {
			t.Errorf("seed %d: %g after %d steps (%s)", s, sure.Best.Y, len(sure.History), sure.Detail)
		}
	}
}

func TestWaysToStopThatContradictEachOtherAreRefused(t *testing.T) {
	for _, v := range []Options{{Local: true, Starts: 3}, {Local: true, Target: 1}, {Local: true, Patience: 2}, {NoStop: true, Starts: 3}, {Starts: -1}} {
		if _, err := methods.StartSearch(New(v), methods.Task{Lower: []float64{0}, Upper: []float64{1}, Budget: 9}); err == nil {
			t.Errorf("%+v is taken", v)
		}
	}
}

func TestDescentsThatAgreeStopItInAValleyThatNoGlobalGPFits(t *testing.T) {
	for instance := range 3 {
		p, _ := problems.BBOB(10, 5, 2001+instance)
		result := run(t, Options{}, p, 750, 1)
		if !strings.Contains(result.Detail, "of 4 descents") || result.Best.Y-p.Minimum > 1e-6 || len(result.History) > 400 {
			t.Errorf("a regret of %g after %d steps (%s)", result.Best.Y-p.Minimum, len(result.History), result.Detail)
		}
	}
}

func TestARuggedObjectiveFoolsPatienceAndNotTheRule(t *testing.T) {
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
		t.Errorf("of 4 runs, the rule is wrong in %d and patience in %d", fooled[0], fooled[20])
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
			steps[tol] += len(run(t, Options{Tolerance: tol, Local: true}, p, 450, seed).History)
			if result := run(t, Options{Tolerance: tol}, p, 450, seed); result.Stop != methods.Converged || result.Best.Y-p.Minimum > tolerance {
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
				best = min(best, e.Y)
				if status.ExpectedRegret > best {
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
