// Package normal holds functions of the standard normal distribution that stay
// accurate far into its lower tail, where a noiseless model spends its time.
package normal

import (
	"math"
	"math/rand/v2"
)

const logSqrt2Pi = 0.91893853320467274178

// tailStart is where φ(z) + z·Φ(z) begins to lose digits by cancellation.
const tailStart = -3

// PDF is the density φ(z).
func PDF(z float64) float64 { return math.Exp(logPDF(z)) }

// CDF is the distribution function Φ(z).
func CDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func logPDF(z float64) float64 { return -z*z/2 - logSqrt2Pi }

// tailExcess is φ(z)/Φ(z) + z for z ≤ tailStart, by Laplace's continued fraction.
func tailExcess(z float64) float64 {
	// Each division is slow, and fewer reach full precision further out.
	terms := 6 + int(150/-z)
	fraction := 0.0
	for k := terms; k >= 1; k-- {
		fraction = float64(k) / (fraction - z)
	}
	return fraction
}

// Truncated describes a standard normal conditioned on exceeding -z. Its mean
// is r = φ(z)/Φ(z), which lies excess = r + z above the cut, and its variance is
// 1 - r·excess.
func Truncated(z float64) (r, excess float64) {
	if z <= tailStart {
		excess = tailExcess(z)
		return excess - z, excess
	}
	if z > 9 { // Φ is 1 to the last bit
		r = PDF(z)
	} else {
		r = PDF(z) / CDF(z)
	}
	return r, r + z
}

// LogImprovement returns ln(φ(z) + z·Φ(z)) and its derivative: the log expected
// improvement of a standard normal below z (Ament, Daulton, Eriksson, Balandat and Bakshy,
// "Unexpected improvements to expected improvement for Bayesian optimization", NeurIPS 2023).
func LogImprovement(z float64) (value, slope float64) {
	if z <= tailStart {
		excess := tailExcess(z)
		return logPDF(z) + math.Log(excess/(excess-z)), 1 / excess
	}
	cdf := CDF(z)
	improvement := PDF(z) + z*cdf
	return math.Log(improvement), cdf / improvement
}

// Improvement is E[max(gain - sd·Z, 0)] for a standard normal Z.
func Improvement(gain, sd float64) float64 {
	if gain <= -38*sd { // underflows, and covers sd = 0
		return 0
	}
	z := gain / sd
	return max(gain*CDF(z)+sd*PDF(z), 0)
}

// DrawImprovement draws t > 0 with a density proportional to t·φ(z - t): the
// improvement of a standard normal below z, weighted by its own size.
func DrawImprovement(rng *rand.Rand, z float64) float64 {
	// The chance of exceeding t is (h(z - t) + t·Φ(z - t))/h(z), where h is the expected improvement.
	whole, _ := LogImprovement(z)
	level := whole - rng.ExpFloat64()
	low, high := 0.0, max(z, 0)+10/max(1, -z/4)
	for range 16 {
		t := (low + high) / 2
		if value, slope := LogImprovement(z - t); value+math.Log1p(t*slope) > level {
			low = t
		} else {
			high = t
		}
	}
	return (low + high) / 2
}
