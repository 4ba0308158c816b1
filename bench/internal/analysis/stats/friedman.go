package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// Ranking compares methods over many problems, as in Demšar, "Statistical comparisons
// of classifiers over multiple data sets", Journal of Machine Learning Research 7, 2006.
type Ranking struct {
	// MeanRanks count from 1, for the highest score.
	MeanRanks []float64
	// P is that of Friedman's test, with the correction for ties.
	P float64
	// CriticalDifference is Nemenyi's: mean ranks that are further apart differ at the 5% level.
	CriticalDifference float64
}

// Rank takes a row of scores for each problem, of at least two methods.
func Rank(scores [][]float64) Ranking {
	n, k := float64(len(scores)), float64(len(scores[0]))
	r := Ranking{MeanRanks: make([]float64, len(scores[0])), P: 1}
	within, between := 0.0, 0.0
	for _, row := range scores {
		for m, rank := range Ranks(row) {
			r.MeanRanks[m] += k + 1 - rank
			within += (rank - (k+1)/2) * (rank - (k+1)/2)
		}
	}
	floats.Scale(1/n, r.MeanRanks)
	for _, rank := range r.MeanRanks {
		between += n * n * (rank - (k+1)/2) * (rank - (k+1)/2)
	}
	if within > 0 {
		r.P = distuv.ChiSquared{K: k - 1}.Survival((k - 1) * between / within)
	}
	r.CriticalDifference = rangeQuantile(k, 0.95) * math.Sqrt(k*(k+1)/(12*n))
	return r
}

// rangeQuantile is that of the range of k standard normals, by bisection.
func rangeQuantile(k, chance float64) float64 {
	normal, low, high := distuv.UnitNormal, 0.0, 12.0
	for range 40 {
		width := (low + high) / 2
		lowestAt := func(z float64) float64 { return k * normal.Prob(z) * math.Pow(normal.CDF(z+width)-normal.CDF(z), k-1) }
		if quad.Fixed(lowestAt, -9, 9, 200, quad.Legendre{}, 0) < chance {
			low = width
		} else {
			high = width
		}
	}
	return low
}

// Cliques are the longest stretches of rising ranks that do not differ, as their first and last indices.
func (r Ranking) Cliques() (found [][2]int) {
	ranks := slices.Sorted(slices.Values(r.MeanRanks))
	if r.P >= 0.05 { // Nemenyi's test only follows Friedman's
		return [][2]int{{0, len(ranks) - 1}}
	}
	covered := 0
	for first, rank := range ranks {
		last := first
		for last+1 < len(ranks) && ranks[last+1]-rank <= r.CriticalDifference {
			last++
		}
		if last > max(first, covered) {
			found, covered = append(found, [2]int{first, last}), last
		}
	}
	return found
}
