package blossomplus

import (
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
	"github.com/blossombench/blossombench/problems"
)

func run(t *testing.T, v Options, p problems.Problem, budget int, seed uint64, known ...methods.Evaluation) methods.Result {
	t.Helper()
	task := methods.Task{Lower: p.Lower, Upper: p.Upper, Axes: p.Axes, Budget: budget, Seed: seed, Threads: 1, Known: known}
	result, err := methods.Minimize(t.Context(), New(v), task, func(x []float64) (float64, error) { return p.F(x), nil })
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var neverStops = Options{NoStop: true}

func onSquare(f func(x []float64) float64) problems.Problem {
	return problems.Problem{Lower: []float64{-2, -2}, Upper: []float64{2, 2}, F: f}
}

// lostAccuracy is minus an accuracy that peaks at 0.95.
func lostAccuracy(x []float64) float64 {
	a, b := x[0]-0.7, x[1]+0.3
	return -0.95 * math.Exp(-(a*a+2*b*b+a*b/2)/20)
}

func TestItStopsAtTheMinimumWithoutATransform(t *testing.T) {
	for name, p := range map[string]problems.Problem{"camel6": problems.Camel6(), "goldstein-price": problems.GoldsteinPrice(), "hartmann3": problems.Hartmann3()} {
		for seed := range uint64(3) {
			result := run(t, Options{}, p, 300, seed)
			if regret := p.F(result.Recommendation) - p.Minimum; !strings.HasPrefix(result.Detail, string(descent.AtMinimum)) || regret > 1e-9 || result.Stop != methods.Converged {
				t.Errorf("%s, seed %d: a regret of %g after %d steps (%s)", name, seed, regret, len(result.History), result.Detail)
			}
		}
	}
}

func TestNeitherTheTargetNorTheBudgetChangesAStep(t *testing.T) {
	p := problems.Hartmann3()
	whole := run(t, neverStops, p, 200, 1)
	if whole.Stop != methods.Budget {
		t.Fatal(whole.Status)
	}
	lengths := map[int]bool{}
	for _, part := range []methods.Result{
		run(t, Options{}, p, 200, 1), run(t, Options{Target: 1e-9}, p, 200, 1), run(t, Options{Target: 1e-6}, p, 200, 1),
		run(t, Options{}, p, 17, 1), run(t, neverStops, p, 150, 1),
	} {
		lengths[len(part.History)] = true
		if !reflect.DeepEqual(part.History, whole.History[:len(part.History)]) {
			t.Errorf("a run of %d steps is no prefix", len(part.History))
		}
	}
	if len(lengths) != 5 {
		t.Errorf("the lengths are %v", lengths)
	}
}

func TestItFollowsARotatedValleyOnlyWithItsMetric(t *testing.T) {
	p, _ := problems.BBOB(10, 5, 2001)
	with, without := run(t, neverStops, p, 300, 1), run(t, Options{NoStop: true, Without: metric}, p, 300, 1)
	if with.Best.Y-p.Minimum > 1e-8 || without.Best.Y-p.Minimum < 1e-4 {
		t.Errorf("the regret is %g, and %g without", with.Best.Y-p.Minimum, without.Best.Y-p.Minimum)
	}
}

func TestItFindsTheLowestOfFourNearlyEqualBasins(t *testing.T) {
	for seed := range uint64(4) {
		side := []float64{float64(seed%2)*2 - 1, float64(seed/2)*2 - 1}
		p := onSquare(func(x []float64) (sum float64) {
			for i := range x {
				sum += (x[i]*x[i]-1)*(x[i]*x[i]-1) + 1e-3*(1-math.Tanh(20*side[i]*x[i]))
			}
			return sum
		})
		if result := run(t, Options{}, p, 600, seed); result.Stop != methods.Converged || result.Best.Y > 1e-8 {
			t.Errorf("seed %d: %+v (%s)", seed, result.Best, result.Stop)
		}
	}
}

func TestASteepEdgeIsNotTakenForAMinimum(t *testing.T) {
	for _, least := range []float64{1e-4, 3e-6} {
		p := problems.Problem{Lower: []float64{1e-6, 0}, Upper: []float64{1, 1}, F: func(x []float64) float64 {
			return math.Pow(math.Log10(x[0]/least), 2) + (x[1]-0.9)*(x[1]-0.9)
		}}
		for seed := range uint64(8) {
			if result := run(t, Options{}, p, 100, seed); result.Best.Y > 1e-6 && (least == 1e-4 || result.Stop == methods.Converged) {
				t.Errorf("%g, seed %d: %+v (%s)", least, seed, result.Best, result.Stop)
			}
		}
	}
}

func TestItStopsSoonOnARoundedObjective(t *testing.T) {
	for seed := range uint64(8) {
		result := run(t, Options{}, onSquare(func(x []float64) float64 { return math.Round(1000*lostAccuracy(x)) / 1000 }), 300, seed)
		if !strings.Contains(result.Detail, "rounded") || len(result.History) > 100 || result.Best.Y != -0.95 {
			t.Errorf("seed %d: %d steps to %g (%s)", seed, len(result.History), result.Best.Y, result.Detail)
		}
	}
}

func TestAFinishedRunIsAWarmStartThatLeavesLessToDo(t *testing.T) {
	p := problems.Hartmann3()
	first := run(t, Options{}, p, 300, 1)
	if second := run(t, Options{}, p, 300, 2, first.History...); second.Stop != methods.Converged || len(second.History) > len(first.History)*2/3 {
		t.Errorf("%d steps, then %d (%s)", len(first.History), len(second.History), second.Stop)
	}
}

func TestTheSampleStaysBoundedAndKeepsItsLowest(t *testing.T) {
	rng := seed.New(1, 1)
	s := globalSearch{rng: rng, blank: surrogate.Fitter{Settings: Options{}.settings(), Threads: 1}}
	least := math.Inf(1)
	for range 2 {
		for range maxSample + 1 {
			x := []float64{2*rng.Float64() - 1, 2*rng.Float64() - 1}
			s.sample, least = append(s.sample, member{space.Point{X: x, Y: lostAccuracy(x)}, true}), min(least, lostAccuracy(x))
		}
		if n := len(s.fit().Points); n > maxSample || n < maxSample/2 || s.lowestUnvisited().Y != least {
			t.Errorf("%d points, of which the lowest is %g, not %g", n, s.lowestUnvisited().Y, least)
		}
	}
}

func TestEachPartCanBeLeftOut(t *testing.T) {
	p := problems.Camel6()
	whole := run(t, Options{Starts: 9}, p, 300, 1)
	for _, v := range []Options{
		{Without: metric}, {Without: quadratic}, {Without: guidance},
		{Model: methods.StandardModel}, {Model: methods.PaperModel},
	} {
		v.Starts = 9 // by which the global GP has a say
		if result := run(t, v, p, 300, 1); result.Stop != methods.Converged || reflect.DeepEqual(result.History, whole.History) {
			t.Errorf("with %+v, it stops with %q after %d steps; the whole takes %d", v, result.Stop, len(result.History), len(whole.History))
		}
	}
	for _, gone := range []string{"design", "margin", "thinning", "rivals"} {
		if result := run(t, Options{Without: gone, Starts: 9}, p, 300, 1); !reflect.DeepEqual(result, whole) {
			t.Errorf("without %s, which is no part, the run differs", gone)
		}
	}
}

func TestTheOrderOfCategoriesMeansNothing(t *testing.T) {
	var box axes.Box
	for _, text := range []string{"a/b/c/d/e/f", "1:4096:logint", "-1:1"} {
		axis, err := axes.Parse("x" + strconv.Itoa(len(box)) + "=" + text)
		box = append(box, axis)
		if err != nil {
			t.Fatal(err)
		}
	}
	for best := range 6 {
		p := problems.Problem{Axes: box, F: func(x []float64) float64 {
			rank := float64((int(x[0]) + 6 - best) * 5 % 6) // the next category is the worst
			a, b := math.Log(x[1]/700), x[2]-0.3+rank/10
			return rank + a*a + b*b
		}}
		result := run(t, Options{}, p, 300, uint64(best))
		if x := result.Recommendation; result.Stop != methods.Converged || int(x[0]) != best || x[1] != 700 || math.Abs(x[2]-0.3) > 1e-4 {
			t.Errorf("category %d: %v after %d steps (%s)", best, x, len(result.History), result.Stop)
		}
	}
}
