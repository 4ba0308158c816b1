package linalg

import "math"

// Profile stands for the function (p[0] + p[1]·s + p[2]·s²)·exp(-s). The Matérn
// 5/2 kernel and its derivatives all have this form.
type Profile [3]float64

// Radial sets dst(i, j) to the profile at the distance between column i of a and
// column j of b, each axis multiplied by its weight.
func Radial(dst, a, b Matrix, weights []float64, profile Profile) {
	dst.mustBe(a.Cols, b.Cols)
	a.mustBe(len(weights), dst.Rows)
	b.mustBe(len(weights), dst.Cols)
	radial(&dst, &a, &b, weights, &profile)
}

const (
	// farthest caps the distance. The kernel is below 1e-50 there, and products
	// of smaller values would reach the subnormals, which are slow.
	farthest = 128
	// Adding rounder leaves a number's nearest integer in the low bits of the sum.
	rounder = 3 << 51
	// ln2High has enough trailing zeros to be multiplied exactly (Cody and Waite).
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// expTable is shared with the assembly. It ends with the Taylor series of exp,
// whose remainder on |r| ≤ ½ ln 2 is 4e-18.
var expTable = [...]float64{
	farthest, rounder, -math.Log2E, -ln2High, -ln2Low,
	1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040,
	1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

func radialPortable(dst, a, b *Matrix, weights []float64, profile *Profile) {
	for i := range dst.Rows {
		row := dst.Row(i)
		clear(row)
		for k, weight := range weights {
			centre := a.At(k, i)
			for j, x := range b.Row(k) {
				difference := (x - centre) * weight
				row[j] = math.FMA(difference, difference, row[j])
			}
		}
		for j, squared := range row {
			s := min(math.Sqrt(squared), farthest)
			row[j] = math.FMA(math.FMA(profile[2], s, profile[1]), s, profile[0]) * expOfMinus(s)
		}
	}
}

// expOfMinus is exp(-s) for s in [0, farthest]. math.Exp will not do, because
// the vector kernels could not match its rounding.
func expOfMinus(s float64) float64 {
	power := math.FMA(s, -math.Log2E, rounder)
	whole := power - rounder
	rest := math.FMA(whole, -ln2Low, math.FMA(whole, -ln2High, -s))
	value := expTable[5]
	for _, coefficient := range expTable[6:] {
		value = math.FMA(value, rest, coefficient)
	}
	return math.Float64frombits(math.Float64bits(value) + math.Float64bits(power)<<52)
}
