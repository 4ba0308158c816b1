// Package normal holds functions of the standard normal distribution that stay
// accurate far into its lower tail, where a noiseless model spends its time.
package normal

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/seed"
)

const logSqrt2Pi = 0.91893853320467274178

// tailStart is where φ(z) + z·Φ(z) has lost two digits by cancellation.
const tailStart = -8

// PDF is the density φ(z).
func PDF(z float64) float64 { return elementary.Exp(logPDF(z)) }

// CDF is the distribution function Φ(z).
func CDF(z float64) float64 {
	_, cdf := both(z)
	return cdf
}

func both(z float64) (pdf, cdf float64) {
	pdf = PDF(z)
	tail := float64(pdf * elementary.MillsRatio(math.Abs(z)))
	if z > 0 {
		return pdf, 1 - tail
	}
	return pdf, tail
}

func logPDF(z float64) float64 { return float64(-z*z/2) - logSqrt2Pi }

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
	if z <= 0 {
		r = 1 / elementary.MillsRatio(-z)
	} else {
		pdf, cdf := both(z)
		r = pdf / cdf
	}
	return r, r + z
}

// LogImprovement returns ln(φ(z) + z·Φ(z)) and its derivative: the log expected
// improvement of a standard normal below z (Ament, Daulton, Eriksson, Balandat and Bakshy,
// "Unexpected improvements to expected improvement for Bayesian optimization", NeurIPS 2023).
func LogImprovement(z float64) (value, slope float64) {
	if z <= tailStart {
		excess := tailExcess(z)
		return logPDF(z) + elementary.Log(excess/(excess-z)), 1 / excess
	}
	if z <= 0 {
		ratio := elementary.MillsRatio(-z)
		return logPDF(z) + elementary.Log(1+float64(z*ratio)), ratio / (1 + float64(z*ratio))
	}
	pdf, cdf := both(z)
	improvement := pdf + float64(z*cdf)
	return elementary.Log(improvement), cdf / improvement
}

// Improvement is E[max(gain - sd·Z, 0)] for a standard normal Z.
func Improvement(gain, sd float64) float64 {
	if gain <= -38*sd { // underflows, and covers sd = 0
		return 0
	}
	pdf, cdf := both(gain / sd)
	return max(float64(gain*cdf)+float64(sd*pdf), 0)
}

// DrawImprovement draws t > 0 with a density proportional to t·φ(z - t): the
// improvement of a standard normal below z, weighted by its own size.
func DrawImprovement(rng *seed.Rand, z float64) float64 {
	// The chance of exceeding t is (h(z - t) + t·Φ(z - t))/h(z), where h is the expected improvement.
	whole, _ := LogImprovement(z)
	level := whole - rng.ExpFloat64()
	low, high := 0.0, max(z, 0)+10/max(1, -z/4)
	for range 16 { // bisections, far finer than the noise of a draw
		t := float64((low + high) / 2)
		if value, slope := LogImprovement(z - t); value+elementary.Log1p(t*slope) > level {
			low = t
		} else {
			high = t
		}
	}
	return (low + high) / 2
}
