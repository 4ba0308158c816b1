package blossom

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/internal/quadrature"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// regretDraws is the authors' N. It cannot be cut without changing the algorithm,
// because the tail term is proportional to 1/N.
const regretDraws = 10000

// rarest is the standard normal's quantile at 1/N.
const rarest = -3.7190164854556804

// tailRule has enough nodes to give the tail term five digits.
var tailRule = quadrature.Legendre(64)

// regretEstimate is how far the minimum outside the convex ball, y_o, is expected to lie below
// the minimum inside it, y_i (equation 1). It is in the units of the surrogate.
type regretEstimate struct {
	// global is R_global, of which tail is the part beyond the draws.
	global, tail float64
	// localMean and localSD are μ_i and σ_i, the normal fitted to y_i.
	localMean, localSD float64
	// outside is what global would be if y_i were known to equal μ_i: the part that
	// evaluations outside the ball can remove.
	outside float64
}

// globalRegret estimates R_global by equation 11 of the paper, with its missing factor 1/N.
func globalRegret(s *surrogate.Surrogate, ball convexBall) regretEstimate {
	uncertain, greatestVariance := acquisition.MostUncertain(s)
	inside, outside, lowest := support(s, ball, uncertain)
	points := slices.Concat(inside, outside)

	pairs := (regretDraws/2 + len(s.Ensemble) - 1) / len(s.Ensemble)
	local := make([]float64, 2*pairs*len(s.Ensemble))
	other := make([]float64, 2*pairs*len(s.Ensemble))
	// Generating the normals would cost more than all the rest. So the samples share
	// one block of them, each a row further down, which gives every point new ones.
	scratch := linalg.NewScratch()
	defer scratch.Release()
	noise := gp.WhiteNoise(scratch, s.Rand, len(points)+len(s.Ensemble), pairs)
	s.Threads.For(len(s.Ensemble), func(k int) {
		from, to := 2*pairs*k, 2*pairs*(k+1)
		drawMinima(local[from:to], other[from:to], s.Ensemble[k], noise.View(k, 0, len(points), pairs), points, len(inside))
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
func support(s *surrogate.Surrogate, ball convexBall, uncertain []float64) (inside, outside [][]float64, lowest float64) {
	count := s.Sizes.RegretSupport // its shares among the kinds of points are heuristics
	around := append(s.Scatter(count), uncertain)
	for range count / 4 {
		around = append(around, cube.Step(ball.centre, ball.radius, ball.inward(cube.Direction(s.Rand, s.Dim()))))
	}
	likely := s.Screen(s.LikelyMinimisers(count / 3))
	likelyIn, likelyOut := split(likely, ball)
	_, sampledOut := split(likely[len(s.Basins):], ball)
	uncertainIn, uncertainOut := split(s.SampleByVariance(), ball)
	aroundIn, aroundOut := split(s.Screen(around), ball)
	lowest = math.Inf(1)
	for _, at := range slices.Concat(sampledOut, uncertainOut) {
		lowest = min(lowest, at.Mean+float64(rarest*at.SD))
	}
	inside = s.Support(likelyIn, slices.Concat(uncertainIn, aroundIn), len(likelyIn)+count/12)
	return inside, s.Support(likelyOut, slices.Concat(uncertainOut, aroundOut), count-len(inside)), lowest
}

func split(marginals []surrogate.Marginal, ball convexBall) (inside, outside []surrogate.Marginal) {
	for _, at := range marginals {
		if ball.contains(at.X) {
			inside = append(inside, at)
		} else {
			outside = append(outside, at)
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

func summarise(local, other []float64, lowest, greatestSD float64) regretEstimate {
	var e regretEstimate
	n := float64(len(local))
	for _, y := range local {
		e.localMean += y / n
	}
	for _, y := range local {
		e.localSD += (y - e.localMean) * (y - e.localMean) / n
	}
	e.localSD = math.Sqrt(e.localSD)
	for _, y := range other {
		e.global += normal.Improvement(e.localMean-y, e.localSD) / n
		e.outside += max(e.localMean-y, 0) / n
	}
	e.tail = e.tailTerm(lowest, greatestSD)
	e.global += e.tail
	e.outside += e.tail
	return e
}

// tailTerm is the authors' term for events too rare for N draws to show. Below the
// lowest level, y_o continues as a normal with the greatest posterior variance
// and a mass of 1/N.
func (e regretEstimate) tailTerm(lowest, sd float64) float64 {
	if math.IsInf(lowest, 1) { // nothing outside the ball is in doubt
		return 0
	}
	mean := lowest - float64(sd*rarest)
	integrand := func(y float64) float64 {
		return normal.Improvement(e.localMean-y, e.localSD) * normal.PDF((y-mean)/sd) / sd
	}
	// Outside these limits one factor or the other is negligible.
	return tailRule.Integrate(integrand, min(lowest, e.localMean)-float64(4*sd), min(lowest, e.localMean+float64(8*e.localSD)))
}
