package elementary

import "math"

// π/2 is the sum of these, to 160 bits.
const (
	quarterTurnHigh   = 0x1.921fb54442d18p0
	quarterTurnMiddle = 0x1.1a62633145c07p-54
	quarterTurnLow    = math.Pi/2 - quarterTurnHigh - quarterTurnMiddle
)

// reduce writes x as r plus some quarter turns, with |r| ≤ π/4.
func reduce(x float64) (r float64, quarters int64) {
	if !(math.Abs(x) < 0x1p40) {
		x = math.Mod(x, 2*math.Pi)
		if math.IsNaN(x) {
			return x, 0
		}
	}
	whole := nearestWhole(x * (2 / math.Pi))
	r = math.FMA(whole, -quarterTurnMiddle, math.FMA(whole, -quarterTurnHigh, x))
	return mulAdd(whole, -quarterTurnLow, r), int64(whole)
}

// Taylor's series in r² of (sin r - r)/r³ and (cos r - 1)/r². What they leave on |r| ≤ π/4 is 2e-18.
var (
	sinSeries = [8]float64{
		-1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000, 1.0 / 355687428096000,
	}
	cosSeries = [8]float64{
		-1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200, 1.0 / 20922789888000,
	}
)

// quadrantSine is the sine of r plus some quarter turns. Tables stand in for branches, which random phases would defeat.
func quadrantSine(r float64, quarters int64) float64 {
	c, lead := [2]*[8]float64{&sinSeries, &cosSeries}[quarters&1], [2]float64{r, 1}[quarters&1]
	x := r * r
	x2 := x * x
	high := mulAdd(mulAdd(c[7], x, c[6]), x2, mulAdd(c[5], x, c[4]))
	series := mulAdd(mulAdd(high, x2, mulAdd(c[3], x, c[2])), x2, float64(c[1]*x)) + c[0]
	return float64(mulAdd(lead*x, series, lead) * float64(1-quarters&2))
}

// Sin is sin x, to 2 ulps for |x| < 2⁴⁰. Beyond, its phase drifts.
func Sin(x float64) float64 { return quadrantSine(reduce(x)) }

// Cos is cos x, as accurate as Sin.
func Cos(x float64) float64 {
	r, quarters := reduce(x)
	return quadrantSine(r, quarters+1)
}

// Sincos is Sin and Cos.
func Sincos(x float64) (sin, cos float64) {
	r, quarters := reduce(x)
	return quadrantSine(r, quarters), quadrantSine(r, quarters+1)
}
