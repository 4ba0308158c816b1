package surrogate

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// LikelyMinimisers returns the bottom of each basin, then about count points
// drawn roughly from the distribution of the global minimiser (McLeod, Osborne and Roberts,
// "Practical Bayesian optimization for variable cost objectives", 2017). Each is the minimum of a basin's quadratic model under a
// draw of its gradient, and basins share them by their chance of being lowest.
func (s *Surrogate) LikelyMinimisers(count int) [][]float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	var points [][]float64
	for _, basin := range s.Basins {
		points = append(points, basin.X)
	}
	slopes := make([]gp.Term, s.Dim())
	for i := range slopes {
		slopes[i] = gp.Partial(i)
	}
	factor, step := scratch.Cholesky(s.Dim()), scratch.Floats(s.Dim())
	for b, share := range s.shareAmongBasins(count) {
		if share == 0 {
			continue
		}
		basin := s.Basins[b]
		factor.Factorize(basin.Hessian, 0)
		gradients := s.screener().Jet(scratch, basin.X, slopes).Draw(scratch, s.Rand, share)
		for j := range share {
			factor.Solve(gradients.Column(step, j))
			points = append(points, cube.Step(basin.X, -1, step))
		}
	}
	return points
}

// shareAmongBasins splits count by each basin's chance of lying below the first.
func (s *Surrogate) shareAmongBasins(count int) []int {
	bottoms := make([][]float64, len(s.Basins))
	for b, basin := range s.Basins {
		bottoms[b] = basin.X
	}
	marginals := s.Screen(bottoms)
	chances, total := make([]float64, len(marginals)), 0.0
	for b, at := range marginals {
		chances[b] = normal.CDF((s.Basins[0].Mean - s.Basins[b].Mean) / elementary.Hypot(marginals[0].SD, at.SD))
		total += chances[b]
	}
	shares := make([]int, len(marginals))
	for b, chance := range chances {
		shares[b] = int(math.Round(float64(count) * chance / total))
	}
	return shares
}

// Scatter returns count points around the basins, at distances from 0.001 to 1
// spread evenly in the logarithm. Uniform points would miss the near ones.
func (s *Surrogate) Scatter(count int) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		basin := s.Basins[0]
		if i%2 == 1 { // half go to the lowest basin, and half to all in turn
			basin = s.Basins[i/2%len(s.Basins)]
		}
		points[i] = cube.Step(basin.X, elementary.Pow(1e-3, s.Rand.Float64()), cube.Direction(s.Rand, s.Dim()))
	}
	return points
}

// SampleByVariance returns marginals drawn by rejection, with the posterior variance
// as their unnormalised density.
func (s *Surrogate) SampleByVariance() []Marginal {
	greatest := 0.0
	for _, at := range s.Pool() {
		greatest = max(greatest, at.SD)
	}
	return slices.DeleteFunc(slices.Clone(s.Pool()), func(at Marginal) bool {
		return s.Rand.Float64()*greatest*greatest > at.SD*at.SD
	})
}

// Support returns up to about count points on which joint draws can stand for
// the minimum of f over some region. Of the likely minimisers and the other
// marginals, all in that region, it drops those that cannot hold the minimum. If too
// many of the others remain, it samples them by their expected improvement.
func (s *Surrogate) Support(likely, others []Marginal, count int) [][]float64 {
	ceiling := math.Inf(1) // the minimum is very probably below this
	for _, at := range slices.Concat(likely, others) {
		ceiling = min(ceiling, at.Mean+2*at.SD)
	}
	// Six standard deviations leave room for samples that are less sure than the screener.
	hopeless := func(at Marginal) bool { return at.Mean-float64(6*at.SD) > ceiling }
	likely = slices.DeleteFunc(slices.Clone(likely), hopeless)
	others = slices.DeleteFunc(slices.Clone(others), hopeless)
	others = Highest(others, max(count-len(likely), count/4), func(at Marginal) float64 {
		// Adding Gumbel noise to log weights samples without replacement.
		return at.LogEI(ceiling) - elementary.Log(s.Rand.ExpFloat64())
	})
	return PointsOf(slices.Concat(likely, others))
}

// MinimumSupport is Support for the whole cube. It starts with the given point.
func (s *Surrogate) MinimumSupport(count int, first []float64) [][]float64 {
	others := slices.Concat(s.Pool(), s.Screen(s.Scatter(count)))
	return slices.Concat([][]float64{first}, s.Support(s.Screen(s.LikelyMinimisers(count/4)), others, count))
}
