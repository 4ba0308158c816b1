package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// warp is a rising function of the values (Snelson, Rasmussen and Ghahramani, "Warped Gaussian processes", NIPS 2003):
// ln|y - pole|, with the sign that makes it rise. A pole under the values tames
// steep walls, and one above them brings out the shape of a plain with wells in it.
type warp struct{ pole float64 }

// identity is the limit of a far pole.
var identity = warp{math.Inf(1)}

// of returns the warped values, and the slope at each.
func (w warp) of(values []float64) (warped, slopes []float64) {
	warped, slopes = slices.Clone(values), slices.Repeat([]float64{1}, len(values))
	if w == identity {
		return warped, slopes
	}
	for i, y := range values {
		distance := math.Abs(y - w.pole)
		warped[i], slopes[i] = math.Copysign(1, y-w.pole)*elementary.Log(distance), 1/distance
	}
	return warped, slopes
}

// Heuristics of the choice of a warp.
const (
	// A pole keeps as far from its end of the values as this share of them spreads,
	// since the likelihood grows without bound as it nears any one value.
	outermostShare = 0.15
	// nearestPole is relative to the range of the values.
	nearestPole = 1e-7
	// identityBonus, in nats, is the price of fitting a pole. Without it, chance alone warps Gaussian values.
	identityBonus = 3
)

// candidateWarps has poles beyond both ends of all the values, and judges their spread by the training values.
func candidateWarps(all, training []float64) []warp {
	sorted := slices.Compact(slices.Sorted(slices.Values(training))) // or a plateau would have no spread
	last := len(sorted) - 1
	low := slices.Min(all)
	high := slices.Max(all)
	few := min(max(2, int(outermostShare*float64(len(sorted)))), last)
	warps := []warp{identity}
	for distance := high - low; distance > nearestPole*(high-low); distance /= 2 {
		if distance >= sorted[few]-low {
			warps = append(warps, warp{low - distance})
		}
		if distance >= high-sorted[last-few] {
			warps = append(warps, warp{high + distance})
		}
	}
	return warps
}

// likeliestWarp chooses by the marginal likelihood of the training values, the Jacobian
// included. It borrows the factors of the last step's ensemble, so a candidate costs O(n²).
func likeliestWarp(all, training []float64, trained gp.Ensemble) warp {
	return Highest(candidateWarps(all, training), 1, func(w warp) float64 {
		warped, slopes := w.of(training)
		_, score := trained.ProfileLikelihood(warped)
		for _, slope := range slopes {
			score += elementary.Log(slope)
		}
		if w == identity {
			score += identityBonus
		}
		return score
	})[0]
}

// warped returns the outputs under the likeliest warp. They are centred on the most
// likely constant, because the points in a basin drag the plain mean down, which
// makes every empty corner look promising. Scale holds at the best value.
func (o Outputs) warped(trained gp.Ensemble) Outputs {
	values, slopes := likeliestWarp(o.Values, o.Values[:trained.Size()], trained).of(o.Values)
	out := NewOutputs(values, methods.StandardModel)
	mean, _ := trained.ProfileLikelihood(out.Values[:trained.Size()])
	floats.AddConst(-mean, out.Values)
	out.Best -= mean
	out.Scale *= o.Scale / slopes[floats.MinIdx(o.Values)]
	return out
}
