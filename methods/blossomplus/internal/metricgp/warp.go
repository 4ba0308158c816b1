package metricgp

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// warp is ((1 + rise/unit)^power - 1)/power (Box and Cox, "An analysis of transformations", Journal of the
// Royal Statistical Society B 26, 1964). Its unit is a multiple of the median rise.
type warp struct{ power, multiple float64 }

// of takes u = rise/unit, and also returns the log of the slope there.
func (w warp) of(u float64) (y, logSlope float64) {
	log := elementary.Log1p(u)
	switch w.power {
	case 1:
		return u, 0
	case 0:
		return log, -log
	case 2:
		return u + float64(u*u/2), log
	default:
		return 2 * u / (math.Sqrt(1+u) + 1), -log / 2
	}
}

// likeliestWarp chooses by the profile likelihood, the Jacobian included. It returns the warped rises, and the unit.
func likeliestWarp(factor *linalg.Cholesky, rises []float64) (y []float64, unit float64) {
	distinct := slices.Compact(slices.Sorted(slices.Values(rises))) // or a plateau would have a median of 0
	median, n := distinct[len(distinct)/2], len(rises)
	warped, white, logJacobians := linalg.NewMatrix(n, len(warps)), linalg.NewMatrix(n, len(warps)), make([]float64, len(warps))
	for k, w := range warps {
		for i, rise := range rises {
			value, logSlope := w.of(rise / (w.multiple * median))
			warped.Set(i, k, value)
			logJacobians[k] += logSlope
		}
	}
	white.Copy(warped)
	factor.Whiten(white)
	best, highest := 0, math.Inf(-1)
	for k, squared := range squaredLengths(white) {
		if score := logJacobians[k] - float64(float64(n)*elementary.Log(warps[k].multiple*math.Sqrt(squared))); score > highest {
			best, highest = k, score
		}
	}
	return warped.Column(make([]float64, n), best), warps[best].multiple * median
}
