package blossomplus

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

func solve(t *testing.T, p problems.Problem, task methods.Task) methods.Result {
	t.Helper()
	task.Axes, task.Constraints, task.Threads = p.Box(), p.Constraints, 1
	result, err := methods.MinimizeRounds(t.Context(), New(Options{}), task, methods.EachPoint(t.Context(), func(x []float64) (methods.Outcome, error) {
		if p.G == nil {
			return methods.Outcome{Y: p.F(x)}, nil
		}
		return methods.Outcome{Y: p.F(x), G: p.G(x)}, nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func feasible(p problems.Problem, x []float64) bool { return methods.Outcome{G: p.G(x)}.Feasible() }

func TestItConvergesOnTheDesignsWithOrWithoutRounds(t *testing.T) {
	for i, p := range []problems.Problem{problems.PressureVessel(), problems.WeldedBeam(), problems.Spring(), problems.SpeedReducer()} {
		for _, batch := range []int{1, 8} {
			result := solve(t, p, methods.Task{Budget: 1000, Batch: batch, Seed: 1})
			if excess := p.F(result.Recommendation)/p.Minimum - 1; result.Stop != methods.Converged || excess > 1e-6 || !feasible(p, result.Recommendation) {
				t.Errorf("design %d, batch %d: %g above after %d steps (%s)", i, batch, excess, len(result.History), result.Stop)
			}
		}
	}
}

func TestTheScalesOfConstraintsChangeNoStep(t *testing.T) {
	p, task := problems.Spring(), methods.Task{Budget: 120, Seed: 2}
	plain := solve(t, p, task)
	p.G = func(x []float64) []float64 {
		g := problems.Spring().G(x)
		return []float64{g[0] * 0x1p60, g[1] * 0x1p-50, g[2], g[3] * 0x1p20}
	}
	if scaled := solve(t, p, task); !reflect.DeepEqual(scaled.History, plain.History) {
		t.Error("the runs differ")
	}
}

func TestAWholeNumberChangesTogetherWithTheOtherAxes(t *testing.T) {
	vessel := problems.PressureVessel()
	sixteenths := func(x []float64) []float64 { return []float64{x[0] / 16, x[1] / 16, x[2], x[3]} }
	p := problems.Problem{Constraints: 3, F: func(x []float64) float64 { return vessel.F(sixteenths(x)) }, G: func(x []float64) []float64 { return vessel.G(sixteenths(x)) }}
	p.Axes, _ = axes.ParseBox("1:99:int", "1:99:int", "10:200", "10:200")
	found := 0
	for seed := range uint64(8) {
		if math.Abs(solve(t, p, methods.Task{Budget: 80, Seed: seed}).Best.Y-6059.714335) < 0.01 {
			found++
		}
	}
	if found < 6 {
		t.Errorf("%d of 8", found)
	}
}

// inBall is a plane in a ball that takes up a ten-thousandth of the box.
func inBall() problems.Problem {
	return problems.Problem{
		Lower: []float64{-3, -3, -3, -3}, Upper: []float64{12, 12, 12, 12}, Minimum: -2, Constraints: 1,
		F: func(x []float64) float64 { return x[0] + x[1] + x[2] + x[3] },
		G: func(x []float64) []float64 { return []float64{x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] - 1} },
	}
}

func TestKnownPointsMayLackTheirConstraints(t *testing.T) {
	known := []methods.Evaluation{{X: []float64{0, 0, 0, 0}}, {X: []float64{0.5, 0, 0, 0}, Y: 0.5}}
	if result := solve(t, inBall(), methods.Task{Budget: 60, Known: known}); result.Best.Y > -2+1e-6 {
		t.Error(result.Best)
	}
}

func TestWithoutAFeasiblePointItNeverConverges(t *testing.T) {
	p := inBall()
	p.G = func(x []float64) []float64 { return []float64{inBall().G(x)[0] + 2} }
	result := solve(t, p, methods.Task{Budget: 200})
	if result.Stop != methods.Budget || result.Best.X != nil || p.G(result.Recommendation)[0] > 1.001 || !strings.HasSuffix(result.Detail, "in the way: g1") {
		t.Errorf("%+v", result.Status)
	}
}

func TestUnderNoiseTheRecommendationIsFeasibleAndNearTheLimit(t *testing.T) {
	for _, batch := range []int{1, 7} {
		for s := range uint64(3) {
			p, rng := inBall(), seed.New(s, 1)
			p.F = func(x []float64) float64 { return inBall().F(x) + 0.1*rng.NormFloat64() }
			result := solve(t, p, methods.Task{Budget: 200, Batch: batch, Seed: s})
			if x := result.Recommendation; !feasible(p, x) || inBall().F(x) > -1.9 || math.Abs(result.Noise.SD-0.1) > 0.05 {
				t.Errorf("batch %d, seed %d: %g, with %+v", batch, s, inBall().F(x), result.Noise)
			}
		}
	}
}

func TestNoConstraintHoweverOddBreaksARunOrGetsAnInfeasibleAnswer(t *testing.T) {
	odd := []func(g float64) float64{
		func(g float64) float64 { return g }, func(g float64) float64 { return 1e300 * g }, func(g float64) float64 { return 1e-300 * g },
		func(g float64) float64 { return math.Copysign(1, g) }, func(g float64) float64 { return max(g, 0) }, math.Abs,
		func(g float64) float64 { return math.Round(4*g) / 4 }, func(float64) float64 { return 0 }, func(g float64) float64 { return math.Log(g + 1) },
		func(g float64) float64 { return math.Log(max(g+1, 0)) }, func(g float64) float64 { return math.Exp(900*g) - 1 }, func(g float64) float64 { return math.Inf(1) * g },
	}
	kinds := []string{"-1:2", "-1:2", "0.1:2:log", "-1:2:int", "a/b/c", "1:1"}
	for trial := range uint64(100) {
		rng, texts := seed.New(trial, 7), []string{}
		for range 1 + rng.IntN(4) {
			texts = append(texts, kinds[rng.IntN(len(kinds))])
		}
		shapes, noise, weight := []int{rng.IntN(len(odd)), rng.IntN(len(odd))}, []float64{0, 0, 0.1}[rng.IntN(3)], float64(rng.IntN(8))
		p := problems.Problem{Constraints: 2, F: func(x []float64) float64 { return weight*(x[0]-1)*(x[len(x)-1]-2) + noise*rng.NormFloat64() }}
		p.G = func(x []float64) []float64 {
			return []float64{odd[shapes[0]](floats.Sum(x) - 1.3), odd[shapes[1]](floats.Dot(x, x) - 2.5)}
		}
		p.Axes, _ = axes.ParseBox(texts...)
		t.Run(fmt.Sprint(trial, texts, shapes), func(t *testing.T) {
			result := solve(t, p, methods.Task{Budget: 70, Batch: []int{1, 1, 5, 40}[rng.IntN(4)], Seed: trial})
			if result.Best.X != nil && !feasible(p, result.Recommendation) {
				t.Errorf("it recommends %v, though %v is feasible", result.Recommendation, result.Best.X)
			}
		})
	}
}

func TestItLeavesACornerOfTheTrussForTheLowerOneCloseBy(t *testing.T) {
	t.Parallel()
	p := problems.TenBarTruss()
	if result := solve(t, p, methods.Task{Budget: 1500, Seed: 1}); result.Stop != methods.Converged || result.Best.Y > p.Minimum+0.01 {
		t.Errorf("%g after %d steps (%s)", result.Best.Y, len(result.History), result.Detail)
	}
}

func TestANoisyConstraintIsNoticedAndKeptHoweverSlightItsNoise(t *testing.T) {
	for _, sd := range []float64{0.05, 1e-7} {
		for s := range uint64(4) {
			p, rng := inBall(), seed.New(s, 1)
			p.G = func(x []float64) []float64 { return []float64{inBall().G(x)[0] + sd*rng.NormFloat64()} }
			result := solve(t, p, methods.Task{Budget: 220, Seed: s})
			x, noise := result.Recommendation, result.ConstraintNoise
			if !feasible(inBall(), x) || p.F(x) > -2+max(3*sd, 1e-4) || len(noise) != 1 || noise[0].SD > 3*sd || noise[0].SD < sd/3 {
				t.Errorf("noise of %g, seed %d: %g where g is %g, with %+v", sd, s, p.F(x), inBall().G(x), result.Status)
			}
		}
	}
}

// The ball is narrower than a descent's first steps, so that all of them may have no value.
func TestASmallRegionWithValuesIsSearchedAndNotTakenForNoise(t *testing.T) {
	p := inBall()
	p.F = func(x []float64) float64 {
		if inBall().G(x)[0] > 0 {
			return math.NaN()
		}
		return inBall().F(x)
	}
	p.Upper = []float64{20, 20, 20, 20}
	for seed := range uint64(6) {
		result := solve(t, p, methods.Task{Budget: 150, Seed: seed})
		if result.Best.Y > p.Minimum+1e-5 || result.Noise.SD > 0 {
			t.Errorf("seed %d: %g, with noise of %g", seed, result.Best.Y, result.Noise.SD)
		}
	}
}
