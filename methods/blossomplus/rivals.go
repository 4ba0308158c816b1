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
	mostStarts     = 8
	stepCandidates = 48
)

// rival is a basin of the posterior mean that no descent has entered.
type rival struct {
	// level is the least value seen in it, which is that of the surrogate's point of this index.
	level float64
	index int
	// bottom is the minimiser of the mean.
	bottom surrogate.Marginal
	// next is the point with the greatest expected improvement on the level.
	next []float64
	// regret is that of not descending into it.
	regret float64
}

// findRivals descends the mean from the lowest points that have no better one near. It returns
// up to d other basins than the lowest, in each of which the lowest point is fresh.
func findRivals(s *surrogate.Surrogate, caution float64, fresh func(index int) bool) (rivals []rival) {
	order := make([]int, len(s.Points))
	floats.ArgsortStable(slices.Clone(s.Values), order)
	root := math.Sqrt(float64(s.Dim()))
	bottoms, starts := [][]float64{s.Points[order[0]]}, 0
	for rank := 1; rank < len(order) && len(rivals) < s.Dim() && starts < mostStarts; rank++ {
		start := s.Points[order[rank]]
		if !fresh(order[rank]) || slices.ContainsFunc(order[:rank], func(j int) bool { return cube.Within(s.Points[j], start, apart*root) }) {
			continue
		}
		starts++
		bottom := bfgs.Minimize(bfgs.Smooth(s.Ensemble.Mean), start, bfgs.Settings{FirstStep: 0.05, Tolerance: 3e-3, Iterations: 30 + 5*s.Dim()}).X
		if slices.ContainsFunc(bottoms, func(other []float64) bool { return cube.Within(other, bottom, apart*root) }) {
			continue
		}
		bottoms = append(bottoms, bottom)
		lowest := order[slices.IndexFunc(order, func(j int) bool { return j == order[rank] || cube.Within(s.Points[j], bottom, reach*root) })]
		if fresh(lowest) {
			r := rival{level: s.Values[lowest], index: lowest, bottom: s.Marginals([][]float64{bottom})[0]}
			r.assess(s, caution)
			rivals = append(rivals, r)
		}
	}
	return rivals
}

// assess finds the next point, and the regret.
//
// A model that has trained its lengthscales in one basin misjudges the depth of the
// next, by far more than a normal allows. So what remains of a descent is taken to
// have a Pareto tail (Lomax, with shape 2), whose mean e is the expected improvement
// within the basin, times the caution. Its expected excess over a height h is e²/(e + h).
func (r *rival) assess(s *surrogate.Surrogate, caution float64) {
	radius := reach * math.Sqrt(float64(s.Dim()))
	candidates := [][]float64{r.bottom.X}
	for len(candidates) < stepCandidates {
		candidates = append(candidates, cube.Step(r.bottom.X, radius*elementary.Pow(0.1, s.Rand.Float64()), cube.Direction(s.Rand, s.Dim())))
	}
	improvements := acquisition.LogEI(s, r.level).Values(candidates)
	k := floats.MaxIdx(improvements)
	r.next = candidates[k]
	if e := float64(caution * elementary.Exp(improvements[k])); e > 0 {
		r.regret = e * e / (e + r.level - s.Best)
	}
}
