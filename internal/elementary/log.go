package elementary

import "math"

// logSeries is that of (2 artanh(s) - 2s)/s³ in s². What it leaves for |s| < 0.172 is 1e-22.
var logSeries = [12]float64{
	2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23, 2.0 / 25,
}

func positiveAndFinite(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// splitLog writes ln x as the sum of two numbers, of which the second is small.
func splitLog(x float64) (high, low float64) {
	power := 0
	if x < 0x1p-1022 { // a subnormal has no leading bit
		x, power = x*0x1p54, -54
	}
	// x = 2^shift·(1 + f), with 1 + f between √½ and √2.
	const sqrtHalf = 0x3fe6a09e667f3bcd
	bits := int64(math.Float64bits(x))
	shift := (bits - sqrtHalf) >> 52
	f := math.Float64frombits(uint64(bits-shift<<52)) - 1
	whole := float64(power + int(shift))

	// ln(1 + f) = 2 artanh(s), and 2s = f - sf, so the leading term f is exact.
	s := f / (2 + f)
	rest := mulAdd(s, mulAdd(s*s, estrin(&logSeries, s*s), -f), float64(whole*ln2Low))
	lead := float64(whole * ln2High)
	high = lead + f
	return high, lead - high + f + rest
}

// Log is ln x, to 1.5 ulps.
func Log(x float64) float64 {
	switch {
	case positiveAndFinite(x):
		high, low := splitLog(x)
		return high + low
	case x == 0:
		return math.Inf(-1)
	case x > 0:
		return x
	}
	return math.NaN()
}

// Log1p is ln(1 + x), to 1.5 ulps.
func Log1p(x float64) float64 {
	sum := 1 + x
	if !positiveAndFinite(sum) {
		return Log(sum)
	}
	high, low := splitLog(sum)
	return high + (low + (x-(sum-1))/sum) // the last term restores what the sum rounded away
}

// Pow is xʸ, to 1 + |y| ulps. A negative x needs a whole y of at most 64.
func Pow(x, y float64) float64 {
	if math.Abs(y) <= 64 && y == math.Trunc(y) {
		return wholePower(x, int(y))
	}
	product := y * Log(x)
	if !(math.Abs(product) <= expLimit) {
		return Exp(product)
	}
	high, low := splitLog(x)
	return exp(product, mulAdd(y, low, math.FMA(y, high, -product)))
}

// wholePower squares repeatedly, so a power that a float can hold is exact.
func wholePower(x float64, n int) float64 {
	power := 1.0
	for left := max(n, -n); left > 0; left, x = left/2, x*x {
		if left%2 == 1 {
			power *= x
		}
	}
	if n < 0 {
		return 1 / power
	}
	return float64(power)
}

// Hypot is √(x² + y²), to 2 ulps and without overflow.
func Hypot(x, y float64) float64 {
	long, short := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	if !positiveAndFinite(long) {
		return long
	}
	ratio := short / long
	return float64(long * math.Sqrt(mulAdd(ratio, ratio, 1)))
}
