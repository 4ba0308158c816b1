package methods_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

func solve(t *testing.T, method methods.Method, task methods.Task, f func([]float64) methods.Outcome) methods.Result {
	t.Helper()
	result, err := methods.MinimizeRounds(t.Context(), method, task, methods.EachPoint(t.Context(), func(x []float64) (methods.Outcome, error) { return f(x), nil }))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func mixedTask(budget int) methods.Task {
	box, _ := axes.ParseBox("1e-6:1:log", "1:99:int", "1:4096:logint", "a/b/c", "7:7:int")
	return methods.Task{Axes: box, Budget: budget, Seed: 1, Threads: 1}
}

// mixed is 0 at [1e-4 50 32 c], and above 1 if any axis is far off.
func mixed(x []float64) float64 {
	decades := math.Log10(x[0]) + 4
	return decades*decades/2 + math.Abs(x[1]-50)/25 + math.Abs(math.Log2(x[2])-5)/3 + []float64{1, 2, 0}[int(x[3])]
}

func TestEveryKindOfAxisGetsLegalValuesAndIsSearchedOnItsScale(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		task := mixedTask(effort[name].budget)
		task.Known = []methods.Evaluation{{X: []float64{1, 1, 1, 0, 7}, Y: mixed([]float64{1, 1, 1, 0})}}
		result := minimize(t, method, task, func(x []float64) float64 {
			if !task.Axes.Contains(x) {
				t.Errorf("it evaluated %v", x)
			}
			return mixed(x)
		})
		if result.Best.Y > 1.5 || !task.Axes.Contains(result.Recommendation) {
			t.Errorf("the best is %v, and it recommends %v", result.Best, result.Recommendation)
		}
	})
}

func TestAskGivesWholeNumbersToo(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		task := mixedTask(25)
		optimizer, err := method.Start(task)
		if err != nil {
			t.Fatal(err)
		}
		for x, ok := optimizer.Ask(); ok; x, ok = optimizer.Ask() {
			optimizer.Tell(mixed(x))
			if !task.Axes.Contains(x) {
				t.Fatalf("it asked for %v", x)
			}
		}
	})
}

func TestAMethodOfYourOwnSearchesTheEncodingAndSeesNoInfeasibleValue(t *testing.T) {
	box, _ := axes.ParseBox("1e-6:1:log", "1:99:int", "1:4096:logint", "a/b/c")
	task := methods.Task{Axes: box, Budget: 600, Constraints: 1, Batch: 4}
	result := solve(t, plainCompass{}, task, func(x []float64) methods.Outcome { return methods.Outcome{Y: mixed(x), G: []float64{x[1] - 40}} })
	if result.Best.X[1] != 40 || result.Best.X[2] != 32 || math.Abs(result.Best.X[0]/1e-4-1) > 1e-3 || result.Rounds != len(result.History) {
		t.Errorf("%v, in %d rounds", result.Best, result.Rounds)
	}
}

func TestOnlyAFeasiblePointIsTheBest(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		task := unitSquare(effort[name].budget)
		task.Constraints, task.Known, task.KnownConstraints = 2, []methods.Evaluation{{X: []float64{0.3, 0.6}}}, [][]float64{{0.1, -1}}
		result := solve(t, method, task, func(x []float64) methods.Outcome {
			if x[1] > 0.95 {
				return methods.Outcome{Y: math.NaN()}
			}
			return methods.Outcome{Y: bowl(x), G: []float64{0.4 - x[0], 1e6 * (x[1] - 0.9)}}
		})
		if result.Best.X[0] < 0.4 || result.Best.Y > 0.025 || len(result.Constraints) != len(result.History) {
			t.Errorf("the best is %v", result.Best)
		}
		task.Budget, task.Known, task.KnownConstraints = 25, nil, nil
		if never := solve(t, method, task, func(x []float64) methods.Outcome { return methods.Outcome{Y: bowl(x), G: []float64{1 + x[0], 0}} }); never.Best.X != nil {
			t.Errorf("with no feasible point, the best is %v", never.Best)
		}
	})
}

func TestCMAESReachesTheConstrainedMinimaOfTheDesigns(t *testing.T) {
	for i, p := range []problems.Problem{problems.PressureVessel(), problems.WeldedBeam(), problems.Spring(), problems.SpeedReducer()} {
		best := math.Inf(1)
		for seed := range uint64(3) {
			task := methods.Task{Axes: p.Axes, Constraints: p.Constraints, Budget: 20000, Seed: seed}
			best = min(best, solve(t, everyMethod["cmaes"], task, func(x []float64) methods.Outcome { return methods.Outcome{Y: p.F(x), G: p.G(x)} }).Best.Y)
		}
		if excess := best/p.Minimum - 1; !(excess > -1e-14 && excess < 1e-6) {
			t.Errorf("design %d: %v, against %v", i, best, p.Minimum)
		}
	}
}

func TestRoundsKeepThePointsOfMethodsThatHaveThemByNature(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		task := unitSquare(37)
		single := minimize(t, method, task, bowl)
		task.Batch = 4
		rounds := minimize(t, method, task, bowl)
		fills := name == "blossom-plus" // with points that it would not have chosen one by one
		natural := slices.Contains([]string{"cmaes", "direct", "random"}, name)
		if single.Rounds != len(single.History) || (natural || fills) && rounds.Rounds > 14 || reflect.DeepEqual(single.History, rounds.History) == fills {
			t.Errorf("%d rounds of %d steps, against %d", rounds.Rounds, len(rounds.History), single.Rounds)
		}
	})
}

func TestTheOrderOfTellingChangesNothing(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		task := unitSquare(30)
		task.Batch = 5
		optimizer, err := methods.StartRounds(method, task)
		if err != nil {
			t.Fatal(err)
		}
		var history []methods.Evaluation
		ids := map[int]bool{}
		for round := optimizer.AskRound(); len(round) > 0; round = optimizer.AskRound() {
			for _, point := range round {
				history, ids[point.ID] = append(history, methods.Evaluation{X: point.X, Y: bowl(point.X)}), true
			}
			for _, point := range slices.Backward(round) {
				if !reflect.DeepEqual(optimizer.AskRound(), round) {
					t.Fatal("the round changed before it was told")
				}
				optimizer.TellPoint(point.ID, methods.Outcome{Y: bowl(point.X)})
			}
		}
		if want := minimize(t, method, task, bowl).History; !reflect.DeepEqual(history, want) || len(ids) != len(want) {
			t.Errorf("%d steps with %d ids, want %d", len(history), len(ids), len(want))
		}
	})
}

func TestAFaultyRoundNamesItsCauseAndKeepsWhatWasEvaluated(t *testing.T) {
	fine := methods.Outcome{Y: 1, G: []float64{0}}
	for want, c := range map[string]struct {
		outcomes []methods.Outcome
		err      error
	}{
		"the values of 2 constraints, not 1": {[]methods.Outcome{fine, {G: []float64{0, 0}}, fine}, nil},
		"1 outcomes for a round of 3":        {[]methods.Outcome{fine}, nil},
		"step 2, at":                         {[]methods.Outcome{fine}, errors.New("broken")},
	} {
		task := unitSquare(9)
		task.Batch, task.Constraints = 3, 1
		result, err := methods.MinimizeRounds(t.Context(), everyMethod["random"], task, func([]methods.Point) ([]methods.Outcome, error) { return c.outcomes, c.err })
		if err == nil || !strings.Contains(err.Error(), want) || len(result.History) != 1 {
			t.Errorf("%v after %d steps, want %s", err, len(result.History), want)
		}
	}
}
