// Package elementary holds the transcendental functions on which a run depends. Those of package
// math differ in their last bits between processors. These use only operations that IEEE 754
// rounds exactly, in a fixed order, so they give the same bits everywhere.
//
// A product inside float64(...) is rounded before it is added. Without that, the Go
// specification lets a compiler fuse the two, and some do.
//
// Each function states its greatest error in units in the last place (ulps), to which the tests hold it.
package elementary

import (
	"math"
	"slices"
)

func mulAdd(a, b, c float64) float64 { return float64(a*b) + c }

// Polynomial is c₀ + c₁x + c₂x² + ..., by Horner's rule.
func Polynomial(x float64, c ...float64) (value float64) {
	for _, coefficient := range slices.Backward(c) {
		value = mulAdd(value, x, coefficient)
	}
	return value
}

// estrin is Σ cᵢxⁱ by Estrin's scheme, whose chains are short enough to overlap.
func estrin(c *[12]float64, x float64) float64 {
	x2 := x * x
	x4 := x2 * x2
	low := mulAdd(mulAdd(c[3], x, c[2]), x2, mulAdd(c[1], x, c[0]))
	middle := mulAdd(mulAdd(c[7], x, c[6]), x2, mulAdd(c[5], x, c[4]))
	high := mulAdd(mulAdd(c[11], x, c[10]), x2, mulAdd(c[9], x, c[8]))
	return mulAdd(mulAdd(high, x4, middle), x4, low)
}

const (
	// ln2High has enough trailing zeros to be multiplied exactly (Cody and Waite,
	// "Software Manual for the Elementary Functions", 1980).
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
	// Beyond expLimit the exponential is 0 or +Inf.
	expLimit = 750
)

// nearestWhole rounds a number below 2⁵¹, by adding so much that no fraction is left.
func nearestWhole(x float64) float64 {
	const rounder = 3 << 51
	return float64(x) + rounder - rounder
}

// expSeries is Taylor's for (exp(r) - 1 - r)/r². What it leaves of exp(r) on |r| ≤ ½ ln 2 is 4e-18.
var expSeries = [12]float64{
	1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880,
	1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
}

// splitExp writes exp(x + tail) as 2^power·(1 + excess), for a tail as small as the rounding of x.
func splitExp(x, tail float64) (power int, excess float64) {
	whole := nearestWhole(x * math.Log2E)
	high, low := mulAdd(whole, -ln2High, x), mulAdd(whole, -ln2Low, tail)
	r := high + low
	return int(whole), high + mulAdd(r*r, estrin(&expSeries, r), low)
}

func timesPowerOfTwo(x float64, power int) float64 {
	if power < -1022 || power > 1023 {
		return math.Ldexp(x, power)
	}
	return float64(x * math.Float64frombits(uint64(power+1023)<<52))
}

func exp(x, tail float64) float64 {
	switch {
	case x < -expLimit:
		return 0
	case !(x <= expLimit): // NaN too
		return x + math.Inf(1)
	}
	power, excess := splitExp(x, tail)
	return timesPowerOfTwo(1+excess, power)
}

// Exp is eˣ, to 1 ulp.
func Exp(x float64) float64 { return exp(x, 0) }

// Expm1 is eˣ - 1, to 2 ulps.
func Expm1(x float64) float64 {
	if !(math.Abs(x) < 36) { // nothing cancels, and below this 2^power - 1 is exact
		return Exp(x) - 1
	}
	power, excess := splitExp(x, 0)
	return timesPowerOfTwo(1, power) - 1 + timesPowerOfTwo(excess, power)
}

// LogSumExp is ln Σ exp(xᵢ), without overflow.
func LogSumExp(logs []float64) float64 {
	greatest := slices.Max(logs)
	if math.IsInf(greatest, 0) {
		return greatest
	}
	sum := 0.0
	for _, x := range logs {
		sum += Exp(x - greatest)
	}
	return greatest + Log(sum)
}
