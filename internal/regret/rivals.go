package regret

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/descent"
)

// Heuristic sizes of the search for rivals. The distances are multiplied by √d.
const (
	apart          = 0.2  // a point with no better one this near may be in a basin of its own
	reach          = 0.15 // of a step of a rival's descent
	mostStarts     = 12
	stepCandidates = 48
)

// rival is a basin of the posterior mean other than the best, with the least value seen in it.
type rival struct {
	x     []float64
	level float64
}

// Rivals returns the regret of not descending into the d lowest other basins, and the
// next point of the descent that adds most to it. That is nil if there is no other basin.
//
// A model that has learnt its lengthscales in one basin misjudges the depth of the
// next, by far more than a normal allows. So what remains of a descent is taken to
// have a Pareto tail (Lomax, with shape 2), whose mean e is the expected improvement
// within the basin, times the caution. Its expected excess over a gap is e²/(e + gap).
func Rivals(m *bayes.Model, caution float64) (total float64, next []float64) {
	greatest, radius := 0.0, reach*math.Sqrt(float64(m.Dim()))
	for _, r := range findRivals(m) {
		candidates := [][]float64{r.x}
		for len(candidates) < stepCandidates {
			candidates = append(candidates, cube.Step(r.x, radius*math.Pow(0.1, m.Rand.Float64()), cube.Direction(m.Rand, m.Dim())))
		}
		improvements := m.Improvement(r.level).Values(candidates)
		k := floats.MaxIdx(improvements)
		if e := caution * math.Exp(improvements[k]); e > 0 {
			excess := e * e / (e + r.level - m.Best)
			if total += excess; excess > greatest {
				greatest, next = excess, candidates[k]
			}
		}
	}
	return total, next
}

// findRivals descends the mean from the lowest points that have no better one near.
func findRivals(m *bayes.Model) []rival {
	order := make([]int, len(m.Points))
	floats.ArgsortStable(slices.Clone(m.Values), order)
	root := math.Sqrt(float64(m.Dim()))
	found, starts := []rival{{x: m.Basins[0].X}}, 0
	for rank := 1; rank < len(order) && len(found) <= m.Dim() && starts < mostStarts; rank++ {
		start := m.Points[order[rank]]
		if slices.ContainsFunc(order[:rank], func(j int) bool { return cube.Within(m.Points[j], start, apart*root) }) {
			continue
		}
		starts++
		bottom := descent.Minimize(descent.Smooth(m.Ensemble.Mean), start, descent.Settings{FirstStep: 0.05, Tolerance: 3e-3, Iterations: 30 + 5*m.Dim()}).X
		if slices.ContainsFunc(found, func(r rival) bool { return cube.Within(r.x, bottom, apart*root) }) {
			continue
		}
		lowest := slices.IndexFunc(order, func(j int) bool { return j == order[rank] || cube.Within(m.Points[j], bottom, reach*root) })
		found = append(found, rival{bottom, m.Values[order[lowest]]})
	}
	return found[1:]
}
