package minimize

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strconv"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
)

func TestValuesAsProgramsPrintThem(t *testing.T) {
	for line, want := range map[string]float64{"1.5": 1.5, "-2E-3": -0.002, "1.5D+02": 150, "+3": 3, "1e999": math.Inf(1), "-Infinity": math.Inf(-1), "-nan": math.NaN()} {
		if got, err := parseValue(line); err != nil || got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s is %v, %v", line, got, err)
		}
	}
	for _, line := range []string{"1,5", "1 2", "loss: 3", "0x1d", "done"} {
		if got, err := parseValue(line); err == nil {
			t.Errorf("%s is %v", line, got)
		}
	}
}

func FuzzACoordinateSurvivesTheRoundTrip(f *testing.F) {
	for _, x := range []float64{-1e-5, 1.0 / 3, 1e300, 5e-324} {
		f.Add(x)
	}
	f.Fuzz(func(t *testing.T, x float64) {
		if got, err := parseValue(Argument(x)); err != nil || got != x && !math.IsNaN(x) {
			t.Errorf("%v came back as %v, %v", x, got, err)
		}
	})
}

func FuzzParseBounds(f *testing.F) {
	f.Add("-1:2.5, 0:1e3")
	f.Fuzz(func(t *testing.T, text string) {
		if lower, upper, err := ParseBounds(text); err == nil && (len(lower) == 0 || len(lower) != len(upper)) {
			t.Errorf("%v to %v", lower, upper)
		}
	})
}

func TestNoEvaluationIsPaidForTwice(t *testing.T) {
	var paid []methods.Evaluation
	resume := func(seed uint64, budget, killAt int) (outcome Outcome, diverged bool) {
		task := methods.Task{Lower: []float64{0}, Upper: []float64{1}, Budget: budget, Seed: seed, Threads: 1}
		outcome, _ = Resume(context.Background(), blossom.New(blossom.Options{}), task, paid, func(x []float64) (float64, error) {
			if len(paid) == killAt {
				return 0, errors.New("killed")
			}
			paid = append(paid, methods.Evaluation{X: x, Y: math.Cos(5 * x[0])})
			return math.Cos(5 * x[0]), nil
		}, func(int, float64, methods.Status) {}, func() { diverged = true })
		seen := map[string]bool{}
		for _, e := range paid {
			seen[strconv.FormatFloat(e.X[0], 'x', -1, 64)] = true
		}
		if len(seen) != len(paid) || outcome.Steps != len(paid) {
			t.Errorf("%d steps and %d evaluations, of %d points", outcome.Steps, len(paid), len(seen))
		}
		return outcome, diverged
	}

	want, _ := resume(1, 60, -1)
	for killAt := 1; killAt < want.Steps; killAt += 3 {
		paid = nil
		resume(1, 60, killAt)
		if got, diverged := resume(1, 60, -1); diverged || !reflect.DeepEqual(got, want) {
			t.Errorf("killed at %d: %+v", killAt, got)
		}
	}

	paid = paid[:8]
	if got, diverged := resume(2, 5, -1); !diverged || got.Stop != methods.Budget || got.Best.X == nil {
		t.Errorf("with its budget spent: %+v", got)
	}
	if got, diverged := resume(2, 60, -1); !diverged || got.Stop != methods.Converged || got.Best.Y > -1+1e-10 {
		t.Errorf("with another seed: %+v", got)
	}
}
