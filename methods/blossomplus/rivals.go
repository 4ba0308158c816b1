package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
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

// rivalsRegret returns the regret of not descending into the d lowest other basins, and the
// next point of the descent that adds most to it. That is nil if there is no other basin.
//
// A model that has trained its lengthscales in one basin misjudges the depth of the
// next, by far more than a normal allows. So what remains of a descent is taken to
// have a Pareto tail (Lomax, with shape 2), whose mean e is the expected improvement
// within the basin, times the caution. Its expected excess over a height h is e²/(e + h).
func rivalsRegret(s *surrogate.Surrogate, caution float64) (total float64, next []float64) {
	greatest, radius := 0.0, reach*math.Sqrt(float64(s.Dim()))
	for _, r := range findRivals(s) {
		candidates := [][]float64{r.x}
		for len(candidates) < stepCandidates {
			candidates = append(candidates, cube.Step(r.x, radius*elementary.Pow(0.1, s.Rand.Float64()), cube.Direction(s.Rand, s.Dim())))
		}
		improvements := acquisition.LogEI(s, r.level).Values(candidates)
		k := floats.MaxIdx(improvements)
		if e := float64(caution * elementary.Exp(improvements[k])); e > 0 {
			excess := e * e / (e + r.level - s.Best)
			if total += excess; excess > greatest {
				greatest, next = excess, candidates[k]
			}
		}
	}
	return total, next
}

// findRivals descends the mean from the lowest points that have no better one near.
func findRivals(s *surrogate.Surrogate) []rival {
	order := make([]int, len(s.Points))
	floats.ArgsortStable(slices.Clone(s.Values), order)
	root := math.Sqrt(float64(s.Dim()))
	found, starts := []rival{{x: s.Basins[0].X}}, 0
	for rank := 1; rank < len(order) && len(found) <= s.Dim() && starts < mostStarts; rank++ {
		start := s.Points[order[rank]]
		if slices.ContainsFunc(order[:rank], func(j int) bool { return cube.Within(s.Points[j], start, apart*root) }) {
			continue
		}
		starts++
		bottom := bfgs.Minimize(bfgs.Smooth(s.Ensemble.Mean), start, bfgs.Settings{FirstStep: 0.05, Tolerance: 3e-3, Iterations: 30 + 5*s.Dim()}).X
		if slices.ContainsFunc(found, func(r rival) bool { return cube.Within(r.x, bottom, apart*root) }) {
			continue
		}
		lowest := slices.IndexFunc(order, func(j int) bool { return j == order[rank] || cube.Within(s.Points[j], bottom, reach*root) })
		found = append(found, rival{bottom, s.Values[order[lowest]]})
	}
	return found[1:]
}
