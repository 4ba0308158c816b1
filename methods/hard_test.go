package methods_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/cmaes"
)

// hardCase is an objective that has broken some other optimiser.
type hardCase struct {
	lower, upper []float64
	f            func(x []float64) float64
	// minimum is to be found to within unit times the method's accuracy.
	minimum, unit float64
}

func scaled(size, offset float64) func([]float64) float64 {
	return func(x []float64) float64 { return size*bowl(x) + offset }
}

func holed(value float64, where func(x []float64) bool) func([]float64) float64 {
	return func(x []float64) float64 {
		if where(x) {
			return value
		}
		return bowl(x)
	}
}

func shiftedSphere(x []float64) (sum float64) {
	for _, value := range x {
		sum += (value + 1) * (value + 1)
	}
	return sum
}

var (
	zeros, ones = []float64{0, 0}, []float64{1, 1}
	hardCases   = map[string]hardCase{
		"NaN on one side":          {zeros, ones, holed(math.NaN(), func(x []float64) bool { return x[0] > 0.7 }), 0, 1},
		"-Inf on one side":         {zeros, ones, holed(math.Inf(-1), func(x []float64) bool { return x[1] < 0.3 }), 0, 1},
		"+Inf at the centre":       {zeros, ones, holed(math.Inf(1), func(x []float64) bool { return math.Hypot(x[0]-0.55, x[1]-0.45) < 0.15 }), 0, 1},
		"NaN beside the minimum":   {zeros, ones, holed(math.NaN(), func(x []float64) bool { return x[0] > 0.35 }), 0, 1},
		"constant":                 {zeros, ones, scaled(0, 7), 7, 0},
		"plateau around a well":    {zeros, ones, func(x []float64) float64 { return min(bowl(x), 0.06) }, 0, 1},
		"flat bottom":              {zeros, ones, func(x []float64) float64 { return max(bowl(x), 0.02) }, 0.02, 0},
		"slope to an end":          {[]float64{0}, []float64{1}, func(x []float64) float64 { return -x[0] }, -1, 10},
		"fixed coordinate":         {[]float64{0, 0.5}, []float64{1, 0.5}, bowl, 0.01, 1},
		"tiny values":              {zeros, ones, scaled(1e-200, 0), 0, 1e-200},
		"huge values":              {zeros, ones, scaled(1e300, 0), 0, 1e300},
		"large offset":             {zeros, ones, scaled(1, 1e6), 1e6, 1},
		"huge box":                 {zeros, []float64{5e6, 5e6}, func(x []float64) float64 { return bowl([]float64{x[0] / 5e6, x[1] / 5e6}) }, 0, 1},
		"uneven and offset axes":   {[]float64{0, 1e9}, []float64{1e-9, 1e9 + 1}, func(x []float64) float64 { return bowl([]float64{x[0] * 1e9, x[1] - 1e9}) }, 0, 1},
		"rounding at the edge":     {[]float64{0.3}, []float64{0.9}, func(x []float64) float64 { return math.Sqrt(0.9 - x[0]) }, 0, 100},
		"minimum on a face":        {[]float64{0.5, 0}, ones, bowl, 0.04, 1},
		"minimum in a corner":      {make([]float64, 4), []float64{5, 5, 5, 5}, shiftedSphere, 4, 1000},
		"one dimension, two wells": {[]float64{-2}, []float64{2}, func(x []float64) float64 { return (x[0] + 1) * (x[0] + 1) * ((x[0]-1)*(x[0]-1) + 0.1) }, 0, 1},
	}
	// effort gives each method a budget, and the accuracy that it must reach within it.
	effort = map[string]struct {
		budget   int
		accuracy float64
	}{
		"blossom": {120, 1e-6}, "blossom-plus": {80, 1e-8}, "pes": {50, 1e-4}, "ei": {70, 1e-4}, "ei-warped": {70, 1e-4},
		"direct": {600, 1e-3}, "cmaes": {1500, 1e-6}, "random": {3000, 1e-2},
	}
)

// Minimize itself fails the test for a point that is outside the box or not finite.
func TestHardObjectivesAreMinimised(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, method string, m methods.Method) {
		for name, c := range hardCases {
			task := methods.Task{Lower: c.lower, Upper: c.upper, Budget: effort[method].budget, Seed: 1, Threads: 1}
			result := minimize(t, m, task, c.f)
			tolerance := c.unit * effort[method].accuracy
			if !(math.Abs(result.Best.Y-c.minimum) <= tolerance) {
				t.Errorf("%s: the best is %v after %d steps (%s), want %v", name, result.Best.Y, len(result.History), result.Stop, c.minimum)
			}
			if got := c.f(result.Recommendation); !(math.Abs(got-c.minimum) <= 10*tolerance) {
				t.Errorf("%s: the recommendation has the value %v, want %v", name, got, c.minimum)
			}
			distinct, wasted := map[[4]float64]bool{}, 0
			for _, e := range result.History {
				var point [4]float64
				copy(point[:], e.X)
				distinct[point] = true
				if math.IsNaN(e.Y) || math.IsInf(e.Y, 0) {
					wasted++
				}
			}
			if n := len(result.History); len(distinct) < n*3/4 || wasted > n/2 && method != "random" {
				t.Errorf("%s: of %d points, %d are distinct and %d have no value", name, n, len(distinct), wasted)
			}
		}
	})
}

func TestNoFiniteValueGivesNoBest(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		result := minimize(t, method, unitSquare(25), func([]float64) float64 { return math.NaN() })
		if result.Best.X != nil || !math.IsNaN(result.Best.Y) {
			t.Errorf("the best is %+v", result.Best)
		}
	})
}

func TestAFailingObjectiveLeavesItsEvaluations(t *testing.T) {
	broken := errors.New("broken")
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		for cause, fail := range map[string]func() error{"broken": func() error { return broken }, "panic": func() error { panic("oh") }} {
			calls := 0
			result, err := methods.Minimize(context.Background(), method, unitSquare(50), func(x []float64) (float64, error) {
				calls++
				if calls == 7 {
					return 0, fail()
				}
				return bowl(x), nil
			})
			if err == nil || !strings.Contains(err.Error(), cause) || errors.Is(err, broken) != (cause == "broken") ||
				len(result.History) != 6 || result.Stop != methods.Failed {
				t.Errorf("%s: %d evaluations, stop %q, error %v", cause, len(result.History), result.Stop, err)
			}
		}
	})
}

func TestClusteredPointsRaiseTheJitter(t *testing.T) {
	for _, name := range []string{"ei", "pes"} {
		var jitters []float64
		result, err := methods.Minimize(context.Background(), everyMethod[name], unitSquare(120),
			func(x []float64) (float64, error) { return 300 * bowl(x), nil },
			func(_ methods.Evaluation, status methods.Status) {
				jitters = append(jitters, status.Diagnostics["jitter"])
			})
		if err != nil || len(result.History) != 120 || !(slices.Max(jitters) > jitters[9]) || 300*bowl(result.Recommendation) > 1e-8 {
			t.Errorf("%s: %d steps, jitter from %g to %g, value %g, error %v", name, len(jitters), jitters[9], slices.Max(jitters), 300*bowl(result.Recommendation), err)
		}
	}
}

func TestABadBoxIsRefusedByItsAxis(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, _ string, method methods.Method) {
		for _, bounds := range [][2]float64{{1, 0}, {-1.5e308, 1.5e308}, {0, math.NaN()}, {math.Inf(-1), 0}} {
			_, err := method.Start(methods.Task{Lower: []float64{0, bounds[0]}, Upper: []float64{1, bounds[1]}, Budget: 5})
			if err == nil || !strings.Contains(err.Error(), "axis 2") {
				t.Errorf("%v gave %v", bounds, err)
			}
		}
	})
}

func TestScalingTheValuesLeavesThePoints(t *testing.T) {
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		points := func(size float64, method methods.Method) (xs [][]float64) {
			for _, e := range minimize(t, method, unitSquare(45), scaled(size, 0)).History {
				xs = append(xs, e.X)
			}
			return xs
		}
		for _, size := range []float64{0x1p-40, 0x1p40} {
			same := reflect.DeepEqual(points(size, method), points(1, method))
			if name == "blossom" {
				same = same && reflect.DeepEqual(points(size, blossom.New(blossom.Options{Target: size / 1024})), points(1, blossom.New(blossom.Options{Target: 1.0 / 1024})))
			}
			if !same {
				t.Errorf("a factor of %g changes the search", size)
			}
		}
	})
}

func TestCMAESStopsAtTheSameStepOnAnyScale(t *testing.T) {
	steps := func(size float64) int {
		return len(minimize(t, cmaes.New(cmaes.Options{}), unitSquare(2000), scaled(size, 0)).History)
	}
	if small, plain, large := steps(0x1p-40), steps(1), steps(0x1p40); small != plain || large != plain || plain == 2000 {
		t.Errorf("it stops after %d, %d and %d steps", small, plain, large)
	}
}

func TestNoiseEndsTheLocalPhaseWithAReason(t *testing.T) {
	for _, name := range []string{"blossom", "blossom-plus"} {
		calls := 0.0
		result := minimize(t, everyMethod[name], unitSquare(200), func(x []float64) float64 {
			calls++
			return bowl(x) + 1e-8*math.Sin(calls*calls)
		})
		if result.Stop != methods.Converged || !strings.Contains(result.Detail, "noisy") || result.Best.Y > 1e-6 {
			t.Errorf("%s, after %d steps: %+v, best %v", name, len(result.History), result.Status, result.Best.Y)
		}
	}
}

func TestAMinimumOnTheEdgeOfAHoleIsApproachedFromItsGoodSide(t *testing.T) {
	f := holed(math.NaN(), func(x []float64) bool { return x[0] > 0.2 })
	forEveryMethod(t, func(t *testing.T, name string, method methods.Method) {
		if got := f(minimize(t, method, unitSquare(effort[name].budget), f).Recommendation); !(got < 0.02) {
			t.Errorf("the recommendation has the value %v, and the minimum is 0.01", got)
		}
	})
}

func TestTheBayesianMethodsLandExactlyOnABound(t *testing.T) {
	for _, method := range []string{"blossom", "blossom-plus", "pes", "ei"} {
		for _, name := range []string{"slope to an end", "rounding at the edge", "minimum in a corner"} {
			c := hardCases[name]
			result := minimize(t, everyMethod[method], methods.Task{Lower: c.lower, Upper: c.upper, Budget: effort[method].budget, Seed: 2, Threads: 1}, c.f)
			// PES need not evaluate a minimiser that it is sure of.
			if c.f(result.Recommendation) != c.minimum || method != "pes" && result.Best.Y != c.minimum {
				t.Errorf("%s, %s: the best is %+v", method, name, result.Best)
			}
		}
	}
}

func TestTheSizeOfAPenaltyDoesNotMatter(t *testing.T) {
	for _, name := range []string{"blossom", "blossom-plus", "pes", "ei"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for i, penalty := range []float64{1e3, 1e6, 1e30, math.MaxFloat64} {
				f := func(x []float64) float64 {
					if a, b := x[0]-0.7, x[1]+0.3; x[0]+x[1] <= 0.9 {
						return a*a + 2*b*b + a*b/2
					}
					return penalty
				}
				task := methods.Task{Lower: []float64{-2, -2}, Upper: []float64{2, 2}, Budget: effort[name].budget, Seed: uint64(i), Threads: 1}
				if got := f(minimize(t, everyMethod[name], task, f).Recommendation); !(got < effort[name].accuracy) {
					t.Errorf("with a penalty of %g, the recommendation has the value %g", penalty, got)
				}
			}
		})
	}
}
