package blossom

import (
	"math"
	"sync/atomic"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

const (
	// testDraws is 1/ε - 2 for the authors' ε = 0.01 (equation 7).
	testDraws = 98
	// boundaryMargin is 0.5% of the width of an axis.
	boundaryMargin = 0.01
)

// definiteTest is Algorithm 1, the positive definite test.
//
// It removes the boundary axes from the Hessian, but asks in exchange that the
// objective falls towards their bounds. Without that, any unvisited corner
// would pass on an empty matrix.
type definiteTest struct {
	surrogate *surrogate.Surrogate
	// sides holds the bound, -1 or 1, of each boundary axis.
	sides []float64
	free  int
	// terms are the slopes along the boundary axes, then the upper triangle of the others' Hessian.
	terms []gp.Term
}

// newDefiniteTest takes as boundary axes those on which the centre is at a
// bound and the objective very probably falls towards it.
func newDefiniteTest(s *surrogate.Surrogate, centre []float64) *definiteTest {
	test := &definiteTest{surrogate: s}
	var free []int
	for i, x := range centre {
		alone := definiteTest{surrogate: s, sides: []float64{math.Copysign(1, x)}, terms: []gp.Term{gp.Partial(i)}}
		if math.Abs(x) >= 1-boundaryMargin && alone.passes(centre) {
			test.sides, test.terms = append(test.sides, alone.sides...), append(test.terms, alone.terms...)
		} else {
			free = append(free, i)
		}
	}
	test.free = len(free)
	for k, i := range free {
		for _, j := range free[k:] {
			test.terms = append(test.terms, gp.SecondPartial(i, j))
		}
	}
	return test
}

// passes reports whether every draw at x is positive definite (equation 6). The draws
// are shared among the samples of the hyperparameters, and end at the first failure.
func (t *definiteTest) passes(x []float64) bool {
	samples := len(t.surrogate.Ensemble)
	streams := seed.Split(t.surrogate.Rand, samples)
	var failed atomic.Bool
	t.surrogate.Threads.For(samples, func(k int) {
		if !failed.Load() && !t.allDrawsPass(t.surrogate.Ensemble[k], streams[k], x, (k+1)*testDraws/samples-k*testDraws/samples) {
			failed.Store(true)
		}
	})
	return !failed.Load()
}

func (t *definiteTest) allDrawsPass(p *gp.Posterior, rng *seed.Rand, x []float64, count int) bool {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	draws := p.Jet(scratch, x, t.terms).Draw(scratch, rng, count)
	draw := scratch.Floats(draws.Rows)
	hessian := scratch.Matrix(t.free, t.free)
	factor := scratch.Cholesky(t.free)
	for j := range count {
		draws.Column(draw, j)
		for k, side := range t.sides {
			if side*draw[k] >= 0 {
				return false
			}
		}
		entries := draw[len(t.sides):]
		for i := range t.free {
			entries = entries[copy(hessian.Row(i)[i:], entries):]
		}
		if !factor.Factorize(hessian, 0) {
			return false
		}
	}
	return true
}
