package pes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// minimum is the posterior given that one sampled point x* is a local minimum
// below the best value: conditions C1 and C2 of the PES paper.
//
// The terms of f at x* are written as Mean + Uᵀε for standard normals ε. The
// leading, exact terms (the gradient and the off-diagonal Hessian) fix their ε.
// The rest (the diagonal Hessian, then f(x*)) are only bounded, and expectation
// propagation gives their ε a Gaussian.
type minimum struct {
	at         []float64
	jet        *gp.Jet
	exact      int
	covariance linalg.Matrix // of the bounded ε
	// effects has two columns, both negated for SubProduct: the mean of each ε,
	// and its covariance with f(x*).
	effects        linalg.Matrix
	mean, variance float64 // of f(x*)
	noise          float64
}

// conditionTerms lists the terms at x*, the exact ones first. An axis on the
// boundary has none, since a minimum there needs no zero slope.
func conditionTerms(at []float64) (terms []gp.Term, free int) {
	var axes []int
	for i, x := range at {
		if math.Abs(x) < 1 {
			axes = append(axes, i)
			terms = append(terms, gp.Partial(i))
		}
	}
	for k, i := range axes {
		for _, j := range axes[:k] {
			terms = append(terms, gp.SecondPartial(i, j))
		}
	}
	for _, i := range axes {
		terms = append(terms, gp.SecondPartial(i, i))
	}
	return append(terms, gp.Value()), len(axes)
}

func newMinimum(storage *linalg.Scratch, p *gp.Posterior, rng *seed.Rand, at []float64, best float64) *minimum {
	terms, free := conditionTerms(at)
	jet := p.Jet(storage, at, terms)
	m := &minimum{at: at, jet: jet, exact: len(terms) - free - 1, noise: p.Resolution()}
	u, last := jet.Factor.U, len(terms)-1

	// The gradient is zero. The off-diagonal Hessian is drawn given that, as if
	// read from the sampled function.
	epsilon, column := storage.Zeros(len(terms)), storage.Floats(len(terms))
	termMean := func(k int) float64 {
		return jet.Mean[k] + linalg.Dot(u.View(0, k, k+1, 1).Column(column[:k+1], 0), epsilon[:k+1])
	}
	for k := range m.exact {
		if k < free {
			epsilon[k] = -termMean(k) / u.At(k, k)
		} else {
			epsilon[k] = rng.NormFloat64()
		}
	}

	bounds := make([]halfSpace, free+1)
	for b := range bounds {
		k := m.exact + b
		bounds[b] = halfSpace{u.View(m.exact, k, b+1, 1).Column(storage.Zeros(free+1), 0), -termMean(k)}
	}
	valueLoadings := append([]float64(nil), bounds[free].normal...)
	floats.Scale(-1, bounds[free].normal) // f(x*) is bounded from above
	bounds[free].offset = termMean(last) - best/p.OutputSD
	m.covariance = storage.Matrix(free+1, free+1)
	propagate(epsilon[m.exact:], m.covariance, bounds)

	m.mean = p.OutputSD * termMean(last)
	m.effects = storage.Matrix(len(terms), 2)
	m.effects.Zero()
	for k, value := range epsilon {
		m.effects.Set(k, 0, -value)
	}
	for b, loading := range valueLoadings {
		withValue := p.OutputSD * linalg.Dot(m.covariance.Row(b), valueLoadings)
		m.effects.Set(m.exact+b, 1, -withValue)
		m.variance += float64(p.OutputSD * loading * withValue)
	}
	return m
}

// condition returns what the conditions do to each predicted quantity. They
// remove the variance loadings·removed, shift the mean, and leave a covariance with f(x*).
func (m *minimum) condition(scratch *linalg.Scratch, at gp.Prediction) (loadings, removed linalg.Matrix, shift, covariance []float64) {
	loadings = m.jet.Loadings(scratch, at)
	removed = scratch.Matrix(loadings.Rows, loadings.Cols)
	removed.Copy(loadings)
	bounded := m.covariance.Rows
	linalg.SubProduct(removed.View(m.exact, 0, bounded, removed.Cols), m.covariance, loadings.View(m.exact, 0, bounded, loadings.Cols))
	effects := scratch.Matrix(2, loadings.Cols)
	effects.Zero()
	linalg.SubProduct(effects, m.effects, loadings)
	return loadings, removed, effects.Row(0), effects.Row(1)
}

// addGains adds this sample's gain at each predicted point to sums.
func (m *minimum) addGains(sums []float64, at gp.Prediction) {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	loadings, removed, shift, covariance := m.condition(scratch, at)
	change := scratch.Zeros(len(sums))
	linalg.SubColumnDots(change, loadings, removed)
	for j := range sums {
		sums[j] += m.truncate(belief{at.Variance[j], -change[j], at.Mean[j] + shift[j], covariance[j]}).gain()
	}
}

// addSlopes adds this sample's gain and its gradient to sums, which are laid out as PredictWithGradients lays them.
func (m *minimum) addSlopes(sums []float64, at gp.Prediction) {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	loadings, removed, shift, covariance := m.condition(scratch, at)
	change, width := scratch.Zeros(len(sums)), 1+len(m.at)
	for first := 0; first < len(sums); first += width {
		linalg.SubProduct(linalg.RowOf(change[first:first+width]), removed.Columns(first, 1), loadings.Columns(first, width))
		t := m.truncate(belief{at.Variance[first], -change[first], at.Mean[first] + shift[first], covariance[first]})
		sums[first] += t.gain()
		for j := first + 1; j < first+width; j++ {
			sums[j] += t.derivative(belief{at.Variance[j], -2 * change[j], at.Mean[j] + shift[j], covariance[j]})
		}
	}
}
