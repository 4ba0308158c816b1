package surrogate

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// impute replaces each value that is not finite. It takes a pessimistic guess
// from the finite values alone, which keeps the surrogate smooth, so that a hole away
// from the minimum hardly slows the search. Where that guess is not above
// the best value it would lure the search into the hole, so the worst value stands.
func (s *Surrogate) impute(raw []float64, like *gp.Posterior) {
	var points [][]float64
	var values []float64
	for i, x := range s.Points {
		if !math.IsInf(raw[i], 0) {
			points, values = append(points, x), append(values, s.Values[i])
		}
	}
	if len(s.missing) == 0 || len(points) < 2*s.Dim()+2 { // the least number for a guess is a heuristic
		return
	}
	scratch := linalg.NewScratch()
	defer scratch.Release()
	guess := like.Refitted(gp.NewData(points, values)).Predict(scratch, scratch.Points(s.Dim(), s.missing))
	worst, j := slices.Max(values), 0
	for i := range raw {
		if math.IsInf(raw[i], 0) {
			mean, sd := guess.Mean[j], math.Sqrt(max(guess.Variance[j], 0))
			j++
			if mean > s.Best {
				s.Values[i] = min(mean+2*sd, worst)
			}
		}
	}
}

// NearMissing reports whether x may have no value itself, since a point without
// one is not much further from it than the nearest evaluation. The factor is a heuristic.
func (s *Surrogate) NearMissing(x []float64) bool {
	reach := 10 * s.DistanceToData(x)
	return slices.ContainsFunc(s.missing, func(point []float64) bool { return linalg.Distance(point, x) <= reach })
}
