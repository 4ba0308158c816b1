package problems

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
)

func TestProblemsMatchFiftyDigitValues(t *testing.T) {
	raw, err := os.ReadFile("testdata/problems.json")
	if err != nil {
		t.Fatal(err)
	}
	var references map[string]struct {
		Bounds     [][2]float64
		Minimum    string
		Minimizers [][]float64
		Values     []struct {
			X []float64
			Y float64
		}
	}
	if err := json.Unmarshal(raw, &references); err != nil {
		t.Fatal(err)
	}
	for name, p := range map[string]Problem{
		"branin": Branin(), "camel3": Camel3(), "camel6": Camel6(),
		"hartmann3": Hartmann3(), "hartmann4": Hartmann4(), "hartmann6": Hartmann6(),
	} {
		ref := references[name]
		if minimum, err := strconv.ParseFloat(ref.Minimum, 64); err != nil || minimum != p.Minimum {
			t.Errorf("%s: minimum %v, want %s", name, p.Minimum, ref.Minimum)
		}
		for i, bound := range ref.Bounds {
			if len(p.Lower) != len(ref.Bounds) || bound != [2]float64{p.Lower[i], p.Upper[i]} {
				t.Errorf("%s: wrong box on axis %d", name, i)
			}
		}
		logged := p.LogTransformed()
		for _, v := range ref.Values {
			if !scalar.EqualWithinAbsOrRel(p.F(v.X), v.Y, 1e-14, 1e-14) {
				t.Errorf("%s at %v is %v, want %v", name, v.X, p.F(v.X), v.Y)
			}
			if want := math.Log(v.Y - p.Minimum + 1); math.Abs(logged.F(v.X)-want) > 1e-14 {
				t.Errorf("%s, transformed, at %v is %v, want %v", name, v.X, logged.F(v.X), want)
			}
		}
		for _, x := range ref.Minimizers {
			if regret, err := logged.Regret(logged.F(x)); err != nil || regret < 0 || regret > 5e-15 {
				t.Errorf("%s: regret %v at a minimiser: %v", name, regret, err)
			}
		}
	}
}

func TestAuthorsBoxes(t *testing.T) {
	if p := AuthorsBranin(); !slices.Equal(slices.Concat(p.Lower, p.Upper), []float64{-5, -5, 10, 10}) {
		t.Errorf("Branin: %v to %v", p.Lower, p.Upper)
	}
	if p := AuthorsCamel3(); !slices.Equal(slices.Concat(p.Lower, p.Upper), []float64{-0.2, -0.2, 0.2, 0.2}) {
		t.Errorf("camel: %v to %v", p.Lower, p.Upper)
	}
}

func TestAWrongMinimumIsAnError(t *testing.T) {
	p := Camel3()
	p.Minimum = 1e-11
	if _, err := p.Regret(p.F([]float64{0, 0})); err == nil {
		t.Error("a negative regret passed")
	}
}

func TestDrawsHaveTheKernelsCovariance(t *testing.T) {
	const count = 1000
	distances := []float64{0, 0.01, 0.1, 0.25, 0.5, 1}
	for _, dim := range []int{1, 3} {
		rng := seed.New(1, 1)
		// Half the mean squared increment is 1 - k, which tests short distances too.
		variance, variogram := 0.0, make([]float64, len(distances))
		for seed := range uint64(count / 4) {
			f := process{dim, 0.25}.waves(seed)
			for range 16 {
				x, direction := cube.Uniform(rng, dim), cube.Direction(rng, dim)
				at := func(distance float64) float64 {
					moved := slices.Clone(x)
					for i := range moved {
						moved[i] = 50*x[i] + distance*direction[i] // far apart, so nearly independent
					}
					return f.value(moved)
				}
				variance += at(0) * at(0) / (4 * count)
				for k, distance := range distances {
					variogram[k] += math.Pow(at(distance)-at(0), 2) / (8 * count)
				}
			}
		}
		if math.Abs(variance-1) > 0.08 {
			t.Errorf("dim %d: variance %v", dim, variance)
		}
		for k, distance := range distances {
			s := math.Sqrt(5) * distance / 0.25
			if want := 1 - (1+s+s*s/3)*math.Exp(-s); !scalar.EqualWithinRel(variogram[k], want, 0.08) {
				t.Errorf("dim %d, distance %v: 1 - k is %v, want %v", dim, distance, variogram[k], want)
			}
		}
	}
}

// compassSearch steps along the axes, and halves the step when none goes down.
func compassSearch(f func([]float64) float64, x []float64) float64 {
	value := f(x)
	for step := 0.05; step > 1e-9; {
		before := value
		for k := range 2 * len(x) {
			moved := slices.Clone(x)
			moved[k/2] += step * float64(1-k%2*2)
			if y := f(cube.Clamp(moved)); y < value {
				x, value = moved, y
			}
		}
		if value == before {
			step /= 2
		}
	}
	return value
}

// Compass search from the best of many random points shares nothing with the grid search.
func TestAnIndependentSearchNeverBeatsADrawsMinimum(t *testing.T) {
	for dim, seeds := range map[int]uint64{1: 12, 2: 12, 3: 3} {
		draws, err := GPDraws(dim, 0.25)
		if err != nil {
			t.Fatal(err)
		}
		matched := 0
		for index := range seeds {
			p := draws(index)
			rng, lowest := seed.New(index, 2), math.Inf(1)
			for range 4 {
				start, startValue := []float64(nil), math.Inf(1)
				for range 100 * dim * dim {
					x := cube.Uniform(rng, dim)
					if value := p.F(x); value < startValue {
						start, startValue = x, value
					}
				}
				lowest = min(lowest, compassSearch(p.F, start))
			}
			if lowest < p.Minimum-1e-13 {
				t.Errorf("dim %d, seed %d: beaten by %g", dim, index, p.Minimum-lowest)
			}
			if lowest < p.Minimum+1e-12 {
				matched++
			}
		}
		if matched < int(seeds)*2/3 {
			t.Errorf("dim %d: only %d of %d minima were confirmed", dim, matched, seeds)
		}
	}
}

func TestADrawIsFixedByItsSeed(t *testing.T) {
	draws, _ := GPDraws(1, 0.25)
	x := []float64{0.3}
	if a, b, c := draws(1).F(x), draws(1).F(x), draws(2).F(x); a != b || a == c {
		t.Errorf("seeds 1, 1 and 2 give %v, %v and %v", a, b, c)
	}
}

func TestUnreliableDrawsAreRefused(t *testing.T) {
	for _, g := range []process{{0, 1}, {7, 1}, {2, 0}, {2, math.NaN()}, {6, 0.1}} {
		if _, err := GPDraws(g.dim, g.lengthscale); err == nil {
			t.Errorf("accepted %+v", g)
		}
	}
}
