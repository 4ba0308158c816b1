package bayes

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/gp"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
)

// LikelyMinimisers returns the bottom of each basin, then about count points
// drawn roughly from the distribution of the global minimiser (McLeod, Osborne
// and Roberts 2017). Each is the minimum of a basin's quadratic model under a
// draw of its gradient, and basins share them by their chance of being lowest.
func (m *Model) LikelyMinimisers(count int) [][]float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	var points [][]float64
	for _, basin := range m.Basins {
		points = append(points, basin.X)
	}
	slopes := make([]gp.Term, m.Dim())
	for i := range slopes {
		slopes[i] = gp.Slope(i)
	}
	factor, step := scratch.Cholesky(m.Dim()), scratch.Floats(m.Dim())
	for b, share := range m.shareAmongBasins(count) {
		if share == 0 {
			continue
		}
		basin := m.Basins[b]
		factor.Factorize(basin.Hessian, 0)
		gradients := m.scout().Jet(scratch, basin.X, slopes).Draw(scratch, m.Rand, share)
		for j := range share {
			factor.Solve(gradients.Column(step, j))
			points = append(points, cube.Step(basin.X, -1, step))
		}
	}
	return points
}

// shareAmongBasins splits count by each basin's chance of lying below the first.
func (m *Model) shareAmongBasins(count int) []int {
	bottoms := make([][]float64, len(m.Basins))
	for b, basin := range m.Basins {
		bottoms[b] = basin.X
	}
	sites := m.Sites(bottoms)
	chances, total := make([]float64, len(sites)), 0.0
	for b, site := range sites {
		chances[b] = normal.CDF((m.Basins[0].Mean - m.Basins[b].Mean) / math.Hypot(sites[0].SD, site.SD))
		total += chances[b]
	}
	shares := make([]int, len(sites))
	for b, chance := range chances {
		shares[b] = int(math.Round(float64(count) * chance / total))
	}
	return shares
}

// Scatter returns count points around the basins, at distances from 0.001 to 1
// spread evenly in the logarithm. Uniform points would miss the near ones.
func (m *Model) Scatter(count int) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		basin := m.Basins[0]
		if i%2 == 1 { // half go to the lowest basin, and half to all in turn
			basin = m.Basins[i/2%len(m.Basins)]
		}
		points[i] = cube.Step(basin.X, math.Pow(1e-3, m.Rand.Float64()), cube.Direction(m.Rand, m.Dim()))
	}
	return points
}

// UncertainSites returns sites drawn by rejection, with the posterior variance
// as their unnormalised density.
func (m *Model) UncertainSites() []Site {
	greatest := 0.0
	for _, site := range m.Survey() {
		greatest = max(greatest, site.SD)
	}
	return slices.DeleteFunc(slices.Clone(m.Survey()), func(site Site) bool {
		return m.Rand.Float64()*greatest*greatest > site.SD*site.SD
	})
}

// Support returns up to about count points on which joint draws can stand for
// the minimum of f over some region. Of the likely minimisers and the other
// sites, all in that region, it drops those that cannot hold the minimum. If too
// many of the others remain, it samples them by their expected improvement.
func (m *Model) Support(likely, others []Site, count int) [][]float64 {
	ceiling := math.Inf(1) // the minimum is very probably below this
	for _, site := range slices.Concat(likely, others) {
		ceiling = min(ceiling, site.Mean+2*site.SD)
	}
	// Six standard deviations leave room for samples that are less sure than the scout.
	hopeless := func(site Site) bool { return site.Mean-6*site.SD > ceiling }
	likely, others = slices.DeleteFunc(slices.Clone(likely), hopeless), slices.DeleteFunc(slices.Clone(others), hopeless)
	others = highest(others, max(count-len(likely), count/4), func(site Site) float64 {
		// Adding Gumbel noise to log weights samples without replacement.
		return site.logImprovement(ceiling) - math.Log(m.Rand.ExpFloat64())
	})
	return pointsOf(slices.Concat(likely, others))
}

// MinimumSupport is Support for the whole cube. It starts with the given point.
func (m *Model) MinimumSupport(count int, first []float64) [][]float64 {
	others := slices.Concat(m.Survey(), m.Sites(m.Scatter(count)))
	return slices.Concat([][]float64{first}, m.Support(m.Sites(m.LikelyMinimisers(count/4)), others, count))
}
