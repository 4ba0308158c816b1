package trace

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

// wander makes values that fall unevenly towards the minimum, with gaps, and some exactly on a target or a hair beside it.
func wander(rng *rand.Rand, minimum float64) []Step {
	history := make([]Step, 1+rng.IntN(80))
	for i := range history {
		regret := math.Pow(10, 3-float64(i)/5-2*rng.Float64())
		switch rng.IntN(8) {
		case 0:
			regret = math.NaN()
		case 1, 2:
			regret = Ladder[min(Rung(regret), len(Ladder)-1)] * (1 + 1e-5*float64(rng.IntN(3)-1))
		}
		history[i] = Step{X: []float64{float64(i)}, Observation: methods.Observe(minimum + regret), Value: minimum + regret, Phase: []string{"a", "b"}[i/7%2]}
	}
	return history
}

func TestACourseKeepsEveryCurve(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 600 {
		minimum := []float64{0, -1.0316, 79.48}[trial%3]
		history := wander(rng, minimum)
		made, c := newCurves(history, minimum, nil), new(Curves)
		if raw, err := json.Marshal(made); err != nil || json.Unmarshal(raw, c) != nil || !reflect.DeepEqual(c, made) || !c.Valid() {
			t.Fatalf("%s reads back as %+v, %v", raw, c, err)
		}
		for _, target := range Ladder {
			want := 1 + slices.IndexFunc(history, func(s Step) bool { return s.Y()-minimum <= target })
			if c.Best.StepsTo(target, minimum) != want || c.Recommended.StepsTo(target, minimum) != want {
				t.Fatalf("trial %d: the first step to %v is %d", trial, target, want)
			}
		}
		// The minimum may be corrected afterwards, even to the run's own best value.
		for _, other := range []float64{minimum, minimum - 0.5, c.Best.Base} {
			best := math.Inf(1)
			for i, step := range history {
				regret := RegretOf(step.Value, other)
				best = min(best, regret)
				if !near(c.Recommended.RegretAt(i+1, other), regret, 1.02*CurveTolerance) || !near(c.Best.RegretAt(i+1, other), best, 1.02*CurveTolerance) ||
					c.PhaseAt(i+1) != step.Phase {
					t.Fatalf("trial %d, step %d: %+v", trial, i+1, c)
				}
			}
			if got := c.Best.RegretAt(len(history), other); got != best {
				t.Fatalf("trial %d: the best regret is %v, want exactly %v", trial, got, best)
			}
		}
	}
}

func TestRunsThatEndAlikeButGoDownDifferentlyAreToldApart(t *testing.T) {
	run := func(values ...float64) Run {
		var t Trace
		for _, value := range values {
			t.History = append(t.History, Step{Observation: methods.Observe(9), Value: value})
		}
		t.Summarise()
		return t.Run
	}
	if a, b := run(5, 2, 1), run(5, 4, 1); !a.SameRow(b, 0) || a.SameOutcome(b) || !a.SameOutcome(run(5, 2, 1)) {
		t.Errorf("%+v and %+v", a, b)
	}
}
