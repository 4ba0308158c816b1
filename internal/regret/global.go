// Package regret estimates what stopping would cost. BLOSSOM's global regret is how
// far the minimum outside a convex ball, y_o, is expected to lie below the minimum
// inside it, y_i (equation 1). Expected and Rivals are the estimates of blossom-plus.
package regret

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/convex"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/gp"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
)

// Figure names the regret estimate among a step's diagnostics.
const Figure = "global_regret"

// draws is the authors' N. It cannot be cut without changing the algorithm,
// because the tail term is proportional to 1/N.
const draws = 10000

// rarest is the standard normal's quantile at 1/N.
var rarest = distuv.UnitNormal.Quantile(1.0 / draws)

// Estimate is the outcome, in the units of the model.
type Estimate struct {
	// Global is R_global, of which Tail is the part beyond the draws.
	Global, Tail float64
	// LocalMean and LocalSD are μ_i and σ_i, the normal fitted to y_i.
	LocalMean, LocalSD float64
	// Outside is what Global would be if y_i were known to equal μ_i: the part that
	// evaluations outside the ball can remove.
	Outside float64
}

// Global estimates R_global by equation 11 of the paper, with its missing factor 1/N.
func Global(m *bayes.Model, ball convex.Ball) Estimate {
	uncertain, greatestVariance := m.MostUncertain()
	inside, outside, lowest := support(m, ball, uncertain)
	points := slices.Concat(inside, outside)

	pairs := (draws/2 + len(m.Ensemble) - 1) / len(m.Ensemble)
	local, other := make([]float64, 2*pairs*len(m.Ensemble)), make([]float64, 2*pairs*len(m.Ensemble))
	// Generating the normals would cost more than all the rest. So the samples share
	// one block of them, each a row further down, which gives every point new ones.
	scratch := linalg.NewScratch()
	defer scratch.Release()
	noise := gp.WhiteNoise(scratch, m.Rand, len(points)+len(m.Ensemble), pairs)
	m.Threads.For(len(m.Ensemble), func(k int) {
		from, to := 2*pairs*k, 2*pairs*(k+1)
		drawMinima(local[from:to], other[from:to], m.Ensemble[k], noise.View(k, 0, len(points), pairs), points, len(inside))
	})
	return summarise(local, other, lowest, math.Sqrt(greatestVariance))
}

// support returns the paper's two kinds of support points, likely minimisers
// and points of high variance, split by the ball. It adds points at all
// distances from each basin and on the ball's surface, where y_o often lies.
//
// lowest is the level that one draw in N reaches outside the ball, on the paper's
// own kinds of points. The added ones must not count. On the surface, or at the
// bottom of a close second basin, y_o is known to be just above y_i, and that would
// hold the tail at 2e-5 of the greatest standard deviation for ever.
func support(m *bayes.Model, ball convex.Ball, uncertain []float64) (inside, outside [][]float64, lowest float64) {
	count := m.Counts.RegretSupport
	around := append(m.Scatter(count), uncertain)
	for range count / 4 {
		around = append(around, cube.Step(ball.Centre, ball.Radius, ball.Inward(cube.Direction(m.Rand, m.Dim()))))
	}
	likely := m.Sites(m.LikelyMinimisers(count / 3))
	likelyIn, likelyOut := split(likely, ball)
	_, sampledOut := split(likely[len(m.Basins):], ball)
	uncertainIn, uncertainOut := split(m.UncertainSites(), ball)
	aroundIn, aroundOut := split(m.Sites(around), ball)
	lowest = math.Inf(1)
	for _, site := range slices.Concat(sampledOut, uncertainOut) {
		lowest = min(lowest, site.Mean+rarest*site.SD)
	}
	inside = m.Support(likelyIn, slices.Concat(uncertainIn, aroundIn), len(likelyIn)+count/12)
	return inside, m.Support(likelyOut, slices.Concat(uncertainOut, aroundOut), count-len(inside)), lowest
}

func split(sites []bayes.Site, ball convex.Ball) (inside, outside []bayes.Site) {
	for _, site := range sites {
		if ball.Contains(site.X) {
			inside = append(inside, site)
		} else {
			outside = append(outside, site)
		}
	}
	return inside, outside
}

// drawMinima fills local and other with the minima of joint draws, over the
// first points and over the rest. Each deviation serves twice, once negated.
func drawMinima(local, other []float64, p *gp.Posterior, noise linalg.Matrix, points [][]float64, inside int) {
	storage := linalg.NewScratch()
	defer storage.Release()
	joint := p.Joint(storage, storage.Points(p.Dim(), points))
	for i := range local {
		local[i], other[i] = math.Inf(1), math.Inf(1)
	}
	const batch = 96 // draws that stay in cache
	for done := 0; done < len(local); done += 2 * batch {
		scratch := linalg.NewScratch()
		deviations := joint.Deviations(scratch, noise.Columns(done/2, min(batch, noise.Cols-done/2)))
		for i, mean := range joint.Mean {
			minima := other[done:]
			if i < inside {
				minima = local[done:]
			}
			for j, deviation := range deviations.Row(i) {
				if y := mean + deviation; y < minima[2*j] {
					minima[2*j] = y
				}
				if y := mean - deviation; y < minima[2*j+1] {
					minima[2*j+1] = y
				}
			}
		}
		scratch.Release()
	}
}

func summarise(local, other []float64, lowest, greatestSD float64) Estimate {
	var e Estimate
	n := float64(len(local))
	for _, y := range local {
		e.LocalMean += y / n
	}
	for _, y := range local {
		e.LocalSD += (y - e.LocalMean) * (y - e.LocalMean) / n
	}
	e.LocalSD = math.Sqrt(e.LocalSD)
	for _, y := range other {
		e.Global += normal.Improvement(e.LocalMean-y, e.LocalSD) / n
		e.Outside += max(e.LocalMean-y, 0) / n
	}
	e.Tail = e.tail(lowest, greatestSD)
	e.Global += e.Tail
	e.Outside += e.Tail
	return e
}

// tail is the authors' term for events too rare for N draws to show. Below the
// lowest level, y_o continues as a normal with the greatest posterior variance
// and a mass of 1/N.
func (e Estimate) tail(lowest, sd float64) float64 {
	if math.IsInf(lowest, 1) { // nothing outside the ball is in doubt
		return 0
	}
	mean := lowest - sd*rarest
	integrand := func(y float64) float64 {
		return normal.Improvement(e.LocalMean-y, e.LocalSD) * normal.PDF((y-mean)/sd) / sd
	}
	// Outside these limits one factor or the other is negligible.
	return quad.Fixed(integrand, min(lowest, e.LocalMean)-4*sd, min(lowest, e.LocalMean+8*e.LocalSD), 64, quad.Legendre{}, 0)
}
