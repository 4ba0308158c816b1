package metricgp

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// warp is ((1 + height/unit)^power - 1)/power (Box and Cox, "An analysis of transformations", Journal of the
// Royal Statistical Society B 26, 1964). Its unit is a multiple of the median height.
type warp struct{ power, multiple float64 }

// of takes u = height/unit, and also returns the log of the slope there.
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

// likeliestWarp chooses by the profile likelihood, the Jacobian included. It also returns that likelihood.
// The warped heights are measured from the centre's, which is 0 unless there are constraints.
func (f *factorisation) likeliestWarp(heights []float64, centre float64) (best scaledWarp, highest float64) {
	distinct := slices.Compact(slices.Sorted(slices.Values(heights))) // or a plateau would have a median of 0
	median, n := distinct[len(distinct)/2], len(heights)
	white, logJacobians := linalg.NewMatrix(f.z.Cols, len(warps)), make([]float64, len(warps))
	for k, w := range warps {
		level, _ := w.of(centre / (w.multiple * median))
		for i, height := range heights {
			value, logSlope := w.of(height / (w.multiple * median))
			white.Set(i, k, value-level)
			logJacobians[k] += logSlope
		}
	}
	f.factor.Whiten(white)
	clear(white.Data[n*white.Stride:]) // as in whiten
	chosen, highest := warps[0], math.Inf(-1)
	for k, squared := range squaredLengths(white) {
		if score := logJacobians[k] - float64(float64(n)*elementary.Log(warps[k].multiple*math.Sqrt(squared))); score > highest {
			chosen, highest = warps[k], score
		}
	}
	best = scaledWarp{warp: chosen, unit: chosen.multiple * median}
	level, logSlope := chosen.of(centre / best.unit)
	best.level, best.atCentre = level, best.unit/elementary.Exp(logSlope)
	return best, highest - float64(float64(n)*elementary.Log(median/slices.Max(heights)))
}

// scaledWarp is a warp that has been fitted to some heights.
type scaledWarp struct {
	warp
	unit, level float64
	// atCentre is the height that a unit of y stands for there.
	atCentre float64
}

// y goes on in a straight line under the lowest height, where a logarithm would end.
func (w scaledWarp) y(height float64) float64 {
	if height < 0 {
		return height/w.unit - w.level
	}
	y, _ := w.of(height / w.unit)
	return y - w.level
}

func (w scaledWarp) all(heights []float64) []float64 {
	y := make([]float64, len(heights))
	for i, height := range heights {
		y[i] = w.y(height)
	}
	return y
}

// Height undoes the warp of the last fit, and also returns the derivative.
func (m *Model) Height(y float64) (height, slope float64) {
	w := m.warp
	y += w.level
	u, slope := y, 1.0
	switch {
	case y < 0 || w.power == 1:
	case w.power == 0:
		slope = elementary.Exp(min(y, 200)) // which keeps a wild prediction finite
		u = slope - 1
	case w.power == 2:
		slope = 1 / math.Sqrt(1+float64(2*y))
		u = 1/slope - 1
	default:
		slope = 1 + float64(y/2)
		u = y + float64(y*y/4)
	}
	return u * w.unit, slope * w.unit
}
