package methods_test

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/ei"
	"github.com/blossombench/blossombench/methods/pes"
)

func wavy(x []float64) float64 { return bowl(x) + math.Sin(19*x[0])/8 + math.Sin(17*x[1])/8 }

// thresholdPairs hold a loose run and a strict one.
var thresholdPairs = map[string][2]methods.Method{
	"blossom": {blossom.New(blossom.Options{Target: 1e-4}), blossom.New(blossom.Options{NoStop: true})},
	"ei":      {ei.New(ei.Options{Stop: methods.PIRule, Tol: 1e-6}), ei.New(ei.Options{Stop: methods.DistanceRule, Tol: 1e-12})},
	"prb":     {ei.New(ei.Options{Stop: methods.PRBRule, Tol: 1e-4}), ei.New(ei.Options{Stop: methods.EMMRRule, Tol: 1e-300})},
	"gap":     {pes.New(pes.Options{Stop: methods.GapRule, Tol: 1e-3}), pes.New(pes.Options{Stop: methods.EIRule, Tol: 1e-300})},
	"pes":     {pes.New(pes.Options{Stop: methods.GainRule, Tol: 0.1}), pes.New(pes.Options{})},
}

// searched is a run's steps before any local search, with the recommendation after each.
func searched(t *testing.T, method methods.Method, f func([]float64) float64) (steps [][]float64, result methods.Result) {
	local := false
	result, err := methods.Minimize(t.Context(), method, unitSquare(90), func(x []float64) (float64, error) { return f(x), nil },
		func(e methods.Evaluation, status methods.Status) {
			local = local || status.Phase == "local"
			if !local {
				steps = append(steps, slices.Concat(e.X, status.Recommendation))
			}
		})
	if err != nil {
		t.Fatal(err)
	}
	return steps, result
}

func TestALooseThresholdIsAPrefixToItsLastStepAndSharingChangesNothing(t *testing.T) {
	for name, pair := range thresholdPairs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			loose, looseAlone := searched(t, pair[0], wavy)
			strict, strictAlone := searched(t, pair[1], wavy)
			t.Logf("%d and %d steps", len(loose), len(strict))
			if len(loose) < 35 || len(strict) <= len(loose) || looseAlone.Stop != methods.Converged || !reflect.DeepEqual(loose, strict[:len(loose)]) {
				t.Errorf("the loose run's %d steps are not a long and proper prefix of the strict one's %d", len(loose), len(strict))
			}
			var cache sync.Map
			shared := func(i int, f func([]float64) float64) methods.Result {
				_, result := searched(t, pair[i].(interface {
					Sharing(*sync.Map) methods.Method
				}).Sharing(&cache), f)
				return result
			}
			// The strict run extends the loose one's steps, and the loose one then takes them all from the cache.
			if !reflect.DeepEqual([]methods.Result{shared(0, wavy), shared(1, wavy), shared(0, wavy)}, []methods.Result{looseAlone, strictAlone, looseAlone}) {
				t.Error("sharing changed a run")
			}
			if len(maps.Collect(cache.Range)) == 0 {
				t.Error("nothing was shared")
			}
			if _, alone := searched(t, pair[0], bowl); !reflect.DeepEqual(shared(0, bowl), alone) {
				t.Error("the cache of another objective changed the run")
			}
		})
	}
}
