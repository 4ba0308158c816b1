package blossomplus

import (
	"context"
	"reflect"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// run returns the result, and the phases through which it passed.
func run(t *testing.T, v variant, p problems.Problem, budget int, seed uint64) (result methods.Result, phases []string) {
	t.Helper()
	task := methods.Task{Lower: p.Lower, Upper: p.Upper, Budget: budget, Seed: seed, Threads: 1}
	result, err := methods.Minimize(context.Background(), v.method(), task,
		func(x []float64) (float64, error) { return p.F(x), nil },
		func(_ methods.Evaluation, status methods.Status) { phases = append(phases, status.Phase) })
	if err != nil {
		t.Fatal(err)
	}
	return result, slices.Compact(phases)
}

func TestItStopsAtTheMinimumWithoutATransform(t *testing.T) {
	for name, p := range map[string]problems.Problem{"camel6": problems.Camel6(), "goldstein-price": problems.GoldsteinPrice(), "hartmann4": problems.Hartmann4()} {
		for seed := range uint64(3) {
			result, _ := run(t, variant{}, p, 300, seed)
			if regret := p.F(result.Recommendation) - p.Minimum; result.Stop != methods.Converged || regret > 1e-10 || len(result.History) > 120 {
				t.Errorf("%s, seed %d: a regret of %g after %d steps (%s)", name, seed, regret, len(result.History), result.Stop)
			}
		}
	}
}

func TestTheLocalSearchStartsInTimeAndHandsBack(t *testing.T) {
	p := problems.Camel6()
	result, phases := run(t, variant{Options: Options{Target: 1e-300}}, p, 60, 1)
	if local := slices.Index(phases, "local"); local < 0 || local == len(phases)-1 || result.Stop != methods.Budget || p.F(result.Recommendation)-p.Minimum > 1e-11 {
		t.Errorf("the phases are %v, and the regret is %g (%s)", phases, p.F(result.Recommendation)-p.Minimum, result.Stop)
	}
}

func TestEachPartCanBeLeftOut(t *testing.T) {
	p := problems.Hartmann3()
	whole, _ := run(t, variant{}, p, 200, 1)
	for _, options := range []variant{
		{without: design}, {without: thinning}, {without: margin}, {without: rivals}, {without: finish},
		{Options: Options{Model: methods.StandardModel}}, {Options: Options{Model: methods.PaperModel}},
	} {
		if result, _ := run(t, options, p, 200, 1); result.Stop != methods.Converged || reflect.DeepEqual(result.History, whole.History) {
			t.Errorf("with %+v, it stops with %q after %d steps; the whole takes %d", options, result.Stop, len(result.History), len(whole.History))
		}
	}
}
