package problems

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/optimize"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// searched is the least value that gonum's Nelder-Mead finds from many random starts.
func searched(p Problem, starts int) float64 {
	f := func(u []float64) float64 {
		x := make([]float64, len(u))
		for i := range u {
			x[i] = cube.ToInterval(math.Sin(u[i]*math.Pi/2), p.Lower[i], p.Upper[i])
		}
		return p.F(x)
	}
	rng, lowest := seed.New(1, 1), math.Inf(1)
	for range starts {
		settings := &optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e-15, Iterations: 40}}
		end, _ := optimize.Minimize(optimize.Problem{Func: f}, cube.Uniform(rng, len(p.Lower)), settings, &optimize.NelderMead{SimplexSize: 0.2})
		lowest = min(lowest, end.F)
	}
	return lowest
}

func TestStatedMinimaAreReachedAndNeverBeaten(t *testing.T) {
	all := map[string]Problem{
		"shekel5": Shekel5(), "shekel7": Shekel7(), "shekel10": Shekel10(), "goldstein-price": GoldsteinPrice(),
		"rosenbrock": must(Rosenbrock(3)), "styblinski-tang": must(StyblinskiTang(3)), "levy": must(Levy(3)),
		"ackley": must(Ackley(2)), "michalewicz": must(Michalewicz(3)),
	}
	for seed := range 12 {
		all[fmt.Sprint("wells ", seed)] = must(Wells(1 + seed%4))(uint64(seed))
	}
	for name, p := range all {
		if regret, err := p.Regret(searched(p, 60)); err != nil || regret > 1e-11 {
			t.Errorf("%s: the search ends %g above the minimum: %v", name, regret, err)
		}
	}
}

func TestTheLowestOfManyBasinsIsTheStatedOne(t *testing.T) {
	for seed := range 10 {
		p := must(Basins(2 + seed%2))(uint64(seed))
		if regret, err := p.Regret(searched(p, 500)); err != nil || regret > 1e-11 {
			t.Errorf("seed %d: the search ends %g above the minimum: %v", seed, regret, err)
		}
	}
}

func TestValuesKnownFromElsewhere(t *testing.T) {
	textbookGoldsteinPrice := func(x, y float64) float64 {
		return (1 + (x+y+1)*(x+y+1)*(19-14*x+3*x*x-14*y+6*x*y+3*y*y)) * (30 + (2*x-3*y)*(2*x-3*y)*(18-32*x+12*x*x+48*y-36*x*y+27*y*y))
	}
	for name, pair := range map[string][2]float64{
		"Goldstein-Price": {GoldsteinPrice().F([]float64{0.7, -1.3}), textbookGoldsteinPrice(0.7, -1.3)},
		"Rosenbrock":      {must(Rosenbrock(2)).F([]float64{-1.2, 1}), 24.2},
		"Ackley":          {must(Ackley(3)).F(slices.Repeat([]float64{1}, 3)), 20 - 20*math.Exp(-0.2)},
		"Levy":            {must(Levy(2)).F([]float64{5, 3}), 1 + 10*math.Sin(1)*math.Sin(1) + 0.25},
		"Michalewicz 2":   {must(Michalewicz(2)).Minimum, -1.8013034},
		"Michalewicz 5":   {must(Michalewicz(5)).Minimum, -4.6876582},
		"Michalewicz 10":  {must(Michalewicz(10)).Minimum, -9.6601517},
	} {
		if !scalar.EqualWithinRel(pair[0], pair[1], 1e-7) {
			t.Errorf("%s: %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestADimensionOutOfRangeIsRefused(t *testing.T) {
	_, flat := Rosenbrock(1)
	_, vast := Levy(101)
	_, wells := Wells(11)
	if flat == nil || vast == nil || wells == nil {
		t.Error(flat, vast, wells)
	}
}

func TestTheAnglesQuantilesMatchGonumsBeta(t *testing.T) {
	for dim := 1; dim <= 6; dim++ {
		quantile := angleQuantiles(dim)
		for _, chance := range []float64{1e-25, 1e-9, 1e-8, 0.001, 0.003, 0.2, 0.5, 0.9, 0.99, 0.9999} {
			if got, want := square(math.Sin(quantile(chance))), mathext.InvRegIncBeta(2.5, float64(dim)/2, chance); !(math.Abs(got/want-1) < 1e-11) {
				t.Errorf("dim %d, chance %v: %v, want %v", dim, chance, got, want)
			}
		}
	}
}
