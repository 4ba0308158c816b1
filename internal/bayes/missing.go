package bayes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/gp"
	"github.com/blossombench/blossombench/internal/linalg"
)

// fillGaps replaces each value that is not finite. It takes a pessimistic guess
// from the finite values alone, which keeps the model smooth, so that a hole away
// from the minimum hardly slows the search. Where that guess is not above
// the best value it would lure the search into the hole, so the worst value stands.
func (m *Model) fillGaps(raw []float64, like *gp.Posterior) {
	var points, gaps [][]float64
	var values []float64
	for i, x := range m.Points {
		if math.IsInf(raw[i], 0) {
			gaps = append(gaps, x)
		} else {
			points, values = append(points, x), append(values, m.Values[i])
		}
	}
	if len(gaps) == 0 || len(points) < 2*m.Dim()+2 {
		return
	}
	scratch := linalg.NewScratch()
	defer scratch.Release()
	guess := like.Refitted(gp.NewData(points, values)).Predict(scratch, scratch.Points(m.Dim(), gaps))
	worst, j := slices.Max(values), 0
	for i := range raw {
		if math.IsInf(raw[i], 0) {
			mean, sd := guess.Mean[j], math.Sqrt(max(guess.Variance[j], 0))
			if j++; mean > m.Best {
				m.Values[i] = min(mean+2*sd, worst)
			}
		}
	}
}

// besideGap reports whether x may have no value itself, since a point without
// one is not much further from it than the nearest evaluation. The factor is a heuristic.
func (m *Model) besideGap(raw, x []float64) bool {
	reach := 10 * m.distanceToData(x)
	for i, point := range m.Points {
		if math.IsInf(raw[i], 0) && floats.Distance(point, x, 2) <= reach {
			return true
		}
	}
	return false
}
