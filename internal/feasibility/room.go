package feasibility

import (
	"math"
	"slices"
)

// nearMiss is a distance by which no search keeps missing a constraint, unless there is no room inside it.
const nearMiss = 1e-5

// WithoutRoom lists the constraints that hem a point in, and yet show no margin where they hold. Such a one has
// had at most one value there, as |h|, a flag or a clipped excess has, or is one of a pair such as h and -h.
func (e Evaluations) WithoutRoom(at int) (tight []int) {
	for j, slope := range e.ValuesAndGradients(at) {
		grazed, brokenNearby, margins := false, false, map[float64]bool{}
		for i, g := range e.G {
			if g == nil {
				continue
			}
			grazed = grazed || g[j] != 0 && math.Abs(g[j]) <= nearMiss*slope // which whole numbers never do
			brokenNearby = brokenNearby || g[j] > 0 && distance(e.X[i], e.X[at]) <= nearby
			if g[j] <= 0 {
				margins[g[j]] = true
			}
		}
		holds := e.G[at][j] <= 0
		if len(margins) <= 1 && (holds && brokenNearby || !holds && grazed) || (grazed || brokenNearby && holds) && e.hasOpposite(j) {
			tight = append(tight, j)
		}
	}
	return tight
}

// hasOpposite reports whether another constraint has always been a negative multiple of the given one.
func (e Evaluations) hasOpposite(j int) bool {
	var largest []float64
	for _, g := range e.G {
		if g != nil && math.Abs(g[j]) < math.Inf(1) && (largest == nil || math.Abs(g[j]) > math.Abs(largest[j])) {
			largest = g
		}
	}
	for k := range largest {
		const rounding = 1e-14
		differs := func(g []float64) bool { return g != nil && math.Abs(g[j]/largest[j]-g[k]/largest[k]) > rounding }
		if largest[j]*largest[k] < 0 && !slices.ContainsFunc(e.G, differs) {
			return true
		}
	}
	return false
}
