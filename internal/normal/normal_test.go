package normal

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/blossombench/blossombench/internal/seed"
)

func TestLogImprovementMatchesFiftyDigitValues(t *testing.T) {
	raw, err := os.ReadFile("testdata/logei.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Z     float64
		LogEI float64 `json:"log_ei"`
	}
	if err := json.Unmarshal(raw, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("no reference values: %v", err)
	}
	for _, c := range cases {
		got, slope := LogImprovement(c.Z)
		if !scalar.EqualWithinRel(got, c.LogEI, 1e-14) {
			t.Errorf("z=%v: got %v, want %v", c.Z, got, c.LogEI)
		}
		above, _ := LogImprovement(c.Z + 1e-5)
		below, _ := LogImprovement(c.Z - 1e-5)
		if difference := (above - below) / 2e-5; !scalar.EqualWithinRel(slope, difference, 1e-6) {
			t.Errorf("z=%v: slope %v, differences give %v", c.Z, slope, difference)
		}
		if plain := Improvement(2*c.Z, 2); c.Z >= -25 && !scalar.EqualWithinRel(plain, 2*math.Exp(c.LogEI), 1e-9) {
			t.Errorf("z=%v: Improvement is %v", c.Z, plain)
		}
	}
}

func TestTruncatedMomentsMatchQuadrature(t *testing.T) {
	for _, z := range []float64{-300, -20, -8.01, -7.99, -3, 0, 2, 10} {
		// e is the excess over the cut, with a density that cannot underflow.
		moment := func(power float64) float64 {
			weighted := func(e float64) float64 { return math.Pow(e, power) * math.Exp(z*e-e*e/2) }
			return quad.Fixed(weighted, 0, 40/max(1, -z), 200, nil, 0)
		}
		mean := moment(1) / moment(0)
		variance := moment(2)/moment(0) - mean*mean
		r, excess := Truncated(z)
		if !scalar.EqualWithinRel(excess, mean, 1e-11) || !scalar.EqualWithinRel(1-r*excess, variance, 1e-9) {
			t.Errorf("z=%v: excess %v and variance %v, want %v and %v", z, excess, 1-r*excess, mean, variance)
		}
	}
}

func TestImprovementWithoutUncertainty(t *testing.T) {
	for excess, want := range map[float64]float64{-1: 0, 0: 0, 2: 2} {
		if got := Improvement(excess, 0); got != want {
			t.Errorf("excess %v: got %v", excess, got)
		}
	}
}

func TestDrawnImprovementsHaveTheWeightedMean(t *testing.T) {
	rng := seed.New(1, 1)
	for _, z := range []float64{-30, -4, 0, 1.5, 50} {
		moment := func(power float64) float64 {
			weighted := func(t float64) float64 { return math.Pow(t, power) * math.Exp(logPDF(z-t)-logPDF(min(z, 0))) }
			return quad.Fixed(weighted, max(z-9, 0), max(z, 0)+9, 400, quad.Legendre{}, 0)
		}
		mean := 0.0
		for range 10000 {
			mean += DrawImprovement(rng, z) / 10000
		}
		if want := moment(2) / moment(1); !scalar.EqualWithinRel(mean, want, 0.025) {
			t.Errorf("z = %v: the mean is %v, want %v", z, mean, want)
		}
	}
}

func TestCDFMatchesErfc(t *testing.T) {
	for z := -37.0; z < 9; z += 0.0625 {
		// Rounding z²/2 costs each side about z² ulps.
		if want := math.Erfc(-z/math.Sqrt2) / 2; !(math.Abs(CDF(z)/want-1) <= 0x1p-52*(5+2*z*z)) {
			t.Errorf("z=%v: got %v, want %v", z, CDF(z), want)
		}
	}
}
