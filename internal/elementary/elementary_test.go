package elementary

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// The references are series in math/big, with no argument reduction that the functions use.

const precision = 400

func wide(x float64) *big.Float          { return new(big.Float).SetPrec(precision).SetFloat64(x) }
func sum(a, b *big.Float) *big.Float     { return wide(0).Add(a, b) }
func product(a, b *big.Float) *big.Float { return wide(0).Mul(a, b) }
func ratio(a, b *big.Float) *big.Float   { return wide(0).Quo(a, b) }

// halved returns x/2ⁿ below 1/256, and n.
func halved(x *big.Float) (*big.Float, int) {
	n := max(x.MantExp(nil)+8, 0)
	return wide(0).SetMantExp(x, -n), n
}

func bigExp(x *big.Float) *big.Float {
	small, doublings := halved(x)
	total, term := wide(1), wide(1)
	for n := 1.0; n < 35; n++ {
		term = ratio(product(term, small), wide(n))
		total = sum(total, term)
	}
	for range doublings {
		total = product(total, total)
	}
	return total
}

// bigLog refines a guess by Newton's method.
func bigLog(x *big.Float) *big.Float {
	mantissa := wide(0)
	power := x.MantExp(mantissa)
	rough, _ := mantissa.Float64()
	y := wide(math.Log(rough) + float64(power)*math.Ln2)
	for range 3 {
		y = sum(y, sum(ratio(x, bigExp(y)), wide(-1)))
	}
	return y
}

func bigSincos(x float64) (sin, cos *big.Float) {
	small, doublings := halved(wide(x))
	parts, term := [2]*big.Float{wide(1), wide(0)}, wide(1)
	for n := 1; n < 35; n++ {
		term = ratio(product(term, small), wide(float64(n*(n%2*2-1))))
		parts[n%2] = sum(parts[n%2], term)
	}
	cos, sin = parts[0], parts[1]
	for range doublings {
		sin, cos = product(wide(2), product(sin, cos)), sum(wide(1), product(wide(-2), product(sin, sin)))
	}
	return sin, cos
}

// bigMills is √(π/2)·exp(z²/2) - Σ z²ⁿ⁺¹/(2n + 1)!!, or further out Laplace's continued fraction.
func bigMills(x float64) *big.Float {
	z, total := wide(x), wide(0)
	if x > 4 {
		for k := 300.0; k >= 1; k-- {
			total = ratio(wide(k), sum(total, z))
		}
		return ratio(wide(1), sum(total, z))
	}
	for n, term := 1.0, wide(-x); n < 300; n += 2 {
		total, term = sum(total, term), ratio(product(term, product(z, z)), wide(n+2))
	}
	halfPi, _ := wide(0).SetString("1.57079632679489661923132169163975144209858469968755")
	return sum(total, product(wide(0).Sqrt(halfPi), bigExp(ratio(product(z, z), wide(2)))))
}

func ulps(got float64, want *big.Float) float64 {
	rounded, _ := want.Float64()
	ulp := math.Nextafter(math.Abs(rounded), math.Inf(1)) - math.Abs(rounded)
	off, _ := ratio(sum(want, wide(-got)), wide(ulp)).Float64()
	return math.Abs(off)
}

func TestEachFunctionIsWithinItsStatedUlps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	between := func(low, high float64) func() float64 {
		return func() float64 { return low + (high-low)*rng.Float64() }
	}
	decades := func(low, high float64) func() float64 {
		return func() float64 { return math.Pow(10, between(low, high)()) }
	}
	nearZeros := func() float64 { return float64(1+rng.IntN(1e6)) * (math.Pi / 2) }
	angles := []func() float64{between(-7, 7), decades(-20, 12), nearZeros}
	for name, c := range map[string]struct {
		f         func(float64) float64
		reference func(float64) *big.Float
		ulps      float64
		arguments []func() float64
	}{
		"Exp":        {Exp, func(x float64) *big.Float { return bigExp(wide(x)) }, 1, []func() float64{between(-2, 2), between(-745, 709.7)}},
		"Expm1":      {Expm1, func(x float64) *big.Float { return sum(bigExp(wide(x)), wide(-1)) }, 2, []func() float64{between(-2, 2), between(-50, 50), decades(-30, 0)}},
		"Log":        {Log, func(x float64) *big.Float { return bigLog(wide(x)) }, 1.5, []func() float64{between(0.3, 3), between(0.999, 1.001), decades(-307, 308), between(0, 1e-310)}},
		"Log1p":      {Log1p, func(x float64) *big.Float { return bigLog(sum(wide(x), wide(1))) }, 1.5, []func() float64{between(-1, 2), decades(-30, 30)}},
		"Sin":        {Sin, func(x float64) *big.Float { sin, _ := bigSincos(x); return sin }, 2, angles},
		"Cos":        {Cos, func(x float64) *big.Float { _, cos := bigSincos(x); return cos }, 2, angles},
		"MillsRatio": {MillsRatio, bigMills, 4, []func() float64{between(0, 10), decades(-5, 9)}},
		"Hypot": {func(x float64) float64 { return Hypot(x, -3) }, func(x float64) *big.Float { return wide(0).Sqrt(sum(product(wide(x), wide(x)), wide(9))) },
			2, []func() float64{between(-9, 9), decades(-300, 300)}},
	} {
		for i := range 4000 {
			if x := c.arguments[i%len(c.arguments)](); !(ulps(c.f(x), c.reference(x)) <= c.ulps) {
				t.Errorf("%s(%v) is off by %.2f ulps", name, x, ulps(c.f(x), c.reference(x)))
			}
		}
	}
	for i := range 4000 {
		x, y := decades(-3, 3)(), between(-3, 3)()*float64(1+i%2*29)
		if i%3 == 0 {
			y = math.Round(y)
		}
		if off := ulps(Pow(x, y), bigExp(product(wide(y), bigLog(wide(x))))); !(off <= 1+math.Abs(y)) {
			t.Errorf("Pow(%v, %v) is off by %.2f ulps", x, y, off)
		}
	}
}

func TestSpecialValuesAreThoseOfPackageMath(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	power := func(pow func(x, y float64) float64, y float64) func(float64) float64 {
		return func(x float64) float64 { return pow(x, y) }
	}
	for i, c := range []struct {
		ours, theirs func(float64) float64
		at           []float64
	}{
		{Exp, math.Exp, []float64{0, -inf, inf, nan, 710, -746, 1e300}}, {Expm1, math.Expm1, []float64{0, -inf, inf, nan, 1e-300, 710}},
		{Log, math.Log, []float64{1, 0, -1, inf, -inf, nan}}, {Log1p, math.Log1p, []float64{0, -1, -2, inf, nan, 1e-300}},
		{Sin, math.Sin, []float64{0, inf, nan, 1e-300}}, {Cos, math.Cos, []float64{0, -inf, nan}},
		{power(Pow, 2.5), power(math.Pow, 2.5), []float64{0, 1, -1, inf, nan, 1e300, 1e-300}}, {power(Pow, -0.5), power(math.Pow, -0.5), []float64{0, inf}},
		{power(Pow, 3), power(math.Pow, 3), []float64{-7, 0, 10}}, {power(Pow, 0), power(math.Pow, 0), []float64{0, nan}},
		{power(Hypot, 0), power(math.Hypot, 0), []float64{0, -inf, nan, -2}},
	} {
		for _, x := range c.at {
			if got, want := c.ours(x), c.theirs(x); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Errorf("case %d at %v: %v, want %v", i, x, got, want)
			}
		}
	}
	if sin, cos := Sincos(1e300); !(math.Abs(sin*sin+cos*cos-1) < 1e-15) || sin != Sin(1e300) || MillsRatio(inf) != 0 {
		t.Error(sin, cos, MillsRatio(inf))
	}
	if got := LogSumExp([]float64{1000, 1000, -inf}); got != 1000+math.Ln2 || LogSumExp([]float64{-inf}) != -inf {
		t.Error(got)
	}
}
