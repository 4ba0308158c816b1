package metricgp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// squares models a sum of squares by its residuals r, which are |r| at the centre. Their changes from there are taken in an
// orthonormal basis whose first vector is along r, so that there are no more outputs than points, however many residuals there are.
// If μ has the means of those outputs, in units of |r|, then the sum changes by 2|r|²(μ₀ + |μ|²/2). The term in brackets is y.
type squares struct {
	alphas [][]float64
	// levels are the means at the centre, which noise may keep from being 0.
	levels []float64
}

// takeResiduals finds the basis by the modified Gram-Schmidt process. It returns false if the sum has no slope to model.
func (m *Model) takeResiduals(residuals [][]float64, centre int) bool {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	size := linalg.Norm(residuals[centre])
	if size == 0 {
		return false
	}
	changes := make([][]float64, len(residuals))
	for i, r := range residuals {
		changes[i] = floats.SubTo(scratch.Floats(len(r)), r, residuals[centre])
	}
	m.ys, m.unit = nil, 2*size*size
	along := scratch.Floats(len(residuals[centre]))
	for i, next := range slices.Concat(residuals[centre:centre+1], changes) {
		length := linalg.Norm(next)
		if length == 0 || len(m.ys) == len(along) && length < 1e-12*size { // what is left is only rounding
			continue
		}
		floats.ScaleTo(along, 1/length, next)
		y := make([]float64, len(changes))
		for j := max(0, i-1); j < len(changes); j++ {
			y[j] = linalg.Dot(along, changes[j])
			linalg.AddScaled(changes[j], -y[j], along)
		}
		floats.Scale(1/size, y)
		m.ys = append(m.ys, y)
	}
	m.squares = &squares{alphas: make([][]float64, len(m.ys)), levels: make([]float64, len(m.ys))}
	return linalg.Norm(m.ys[0]) > 0
}

func (m *Model) solveResiduals() {
	if m.squares == nil {
		return
	}
	scratch := linalg.NewScratch()
	defer scratch.Release()
	atCentre := m.covariances(scratch, make([]float64, len(m.ones))).k
	for k := range m.squares.alphas {
		m.squares.alphas[k] = m.kept.coefficients(m.kept.whites[k])
		m.squares.levels[k] = linalg.Dot(atCentre, m.squares.alphas[k])
	}
}

// mean returns y for some covariances with the data, and its derivative by each of those.
func (s *squares) mean(scratch *linalg.Scratch, k []float64) (y float64, weights []float64) {
	weights = scratch.Floats(len(k))
	copy(weights, s.alphas[0])
	y = linalg.Dot(k, s.alphas[0]) - s.levels[0]
	for j, alpha := range s.alphas {
		mu := linalg.Dot(k, alpha) - s.levels[j]
		y += float64(mu * mu / 2)
		linalg.AddScaled(weights, mu, alpha)
	}
	return y, weights
}

// HasResiduals reports whether the last fit was to those.
func (m *Model) HasResiduals() bool { return m.squares != nil }

// GaussNewton is JᵀJ at the centre, for the Jacobian J of μ in x. It approximates the Hessian of y.
func (m *Model) GaussNewton() linalg.Matrix {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	dim := len(m.ones)
	at, inZ := m.covariances(scratch, make([]float64, dim)), scratch.Floats(dim)
	jacobian := linalg.NewMatrix(len(m.squares.alphas), dim)
	for k, alpha := range m.squares.alphas {
		at.differentiate(inZ, alpha)
		m.GradientInX(jacobian.Row(k), inZ)
	}
	return product(jacobian, jacobian)
}
