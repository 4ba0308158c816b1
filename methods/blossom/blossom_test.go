package blossom

import (
	"context"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

func TestItStopsByItselfAtTheMinimum(t *testing.T) {
	const runs = 5
	for name, p := range map[string]problems.Problem{"branin": problems.Branin(), "camel6": problems.Camel6(), "hartmann3": problems.Hartmann3()} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, steps := p.LogTransformed(), 0
			var regrets []float64
			for seed := range uint64(runs) {
				var phases []string
				task := methods.Task{Lower: p.Lower, Upper: p.Upper, Budget: 300, Seed: seed, Threads: 1}
				result, err := methods.Minimize(context.Background(), New(Options{Target: 1e-4}), task,
					func(x []float64) (float64, error) { return p.F(x), nil },
					func(_ methods.Evaluation, status methods.Status) { phases = append(phases, status.Phase) })
				if err != nil || result.Stop != methods.Converged {
					t.Fatalf("seed %d: stop %q, error %v", seed, result.Stop, err)
				}
				phases = slices.Compact(phases)
				if phases[0] != "random" || phases[1] != "pes" || slices.Index(phases, "local") != len(phases)-1 {
					t.Errorf("seed %d: the phases are %v", seed, phases)
				}
				regrets, steps = append(regrets, p.F(result.Recommendation)), steps+len(result.History)
			}
			slices.Sort(regrets)
			if regrets[runs/2] > 1e-12 || steps > 130*runs {
				t.Errorf("regrets %v in %d steps a run", regrets, steps/runs)
			}
		})
	}
}
