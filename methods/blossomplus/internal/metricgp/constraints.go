package metricgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// constraint is one more output. It shares K with the objective, and so costs one solve. Its y is 0 at the centre.
type constraint struct {
	y, alpha []float64
	// limit is the y at which g is 0.
	limit float64
	// unit is the mean change of g for each unit of y, from the centre to the limit.
	unit float64
	// sd is σ in the constraint's own units, over the objective's σ.
	sd float64
}

// warpConstraints warps each from its lowest value up, or from its highest down, since stresses grow without bound, and so do margins.
func (m *Model) warpConstraints(data Data) {
	m.constraints = m.constraints[:0]
	size := linalg.Norm(slices.Concat(m.ys...))
	for _, g := range data.Constraints {
		var best constraint
		highest, low, high, centre := math.Inf(-1), slices.Min(g), slices.Max(g), g[data.Centre]
		for _, side := range []struct{ sign, origin float64 }{{1, low}, {-1, high}} {
			height := func(value float64) float64 { return side.sign * (value - side.origin) }
			heights := make([]float64, len(g))
			for i := range g {
				heights[i] = height(g[i])
			}
			if warp, score := m.kept.likeliestWarp(heights, height(centre)); best.y == nil || score > highest {
				best = constraint{y: warp.all(heights), limit: side.sign * warp.y(height(0)), unit: warp.atCentre}
				highest = score
				floats.Scale(side.sign, best.y)
			}
		}
		if best.limit != 0 {
			best.unit = -centre / best.limit
		}
		m.constraints = append(m.constraints, best)
		if high > 0 { // one that always holds has no say in the metric
			m.ys = append(m.ys, floats.ScaleTo(make([]float64, len(g)), size/linalg.Norm(best.y), best.y))
		}
	}
}

func (m *Model) solveConstraints() {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	for j := range m.constraints {
		c := &m.constraints[j]
		white := m.kept.whiten(c.y)
		c.alpha = m.kept.coefficients(white)
		c.sd = math.Sqrt(meanSquare(white)/m.kept.outputVariance()) * c.unit
		// The mean may miss the centre's value by the noise, which is more than the distance to an active limit.
		c.limit += linalg.Dot(m.covariances(scratch, make([]float64, len(m.ones))).k, c.alpha)
	}
}

// Constraints returns the means at z, in their own units, with gradients in x.
func (m *Model) Constraints(z []float64) []sqp.Constraint {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	at := m.covariances(scratch, z)
	inZ := scratch.Floats(len(z))
	means := make([]sqp.Constraint, len(m.constraints))
	for j, c := range m.constraints {
		means[j] = sqp.Constraint{Value: (linalg.Dot(at.k, c.alpha) - c.limit) * c.unit, Gradient: make([]float64, len(z))}
		at.differentiate(inZ, c.alpha)
		floats.Scale(c.unit, inZ)
		m.GradientInX(means[j].Gradient, inZ)
	}
	return means
}

// RelativeSD is the standard deviation of a constraint, in its own units, over that of the objective's y. It is the same everywhere.
func (m *Model) RelativeSD(j int) float64 { return m.constraints[j].sd }
