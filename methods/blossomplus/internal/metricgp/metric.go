package metricgp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
)

// backtracks is the number of strides that a step of the metric tries, each a third of the last.
const backtracks = 3

// priorVariance is that of each entry of the symmetric S, in a step of the metric from z to exp(S)·z.
func priorVariance(dim int) float64 { return metricVariance / float64(dim) }

// learnMetric takes one step up the log likelihood, less a normal prior on S.
func (m *Model) learnMetric() {
	direction := m.metricGradient()
	trace := 0.0
	for i := range direction.Rows {
		direction.Row(i)[i] *= diagonalBoost
		trace += direction.At(i, i)
	}
	if m.fixedMetric { // which still has a size
		direction.Zero()
		direction.AddIdentity(trace / float64(direction.Rows))
	}
	m.climb(direction)
}

// climb backtracks along a direction of S, and remembers the stride for the next time.
func (m *Model) climb(direction linalg.Matrix) {
	length := linalg.Norm(direction.Data)
	if !(length > 0 && length < math.Inf(1)) {
		return
	}
	for range backtracks {
		size := min(m.stride*length, 1)
		s := linalg.NewMatrix(direction.Rows, direction.Cols)
		floats.ScaleTo(s.Data, size/length, direction.Data)
		// I + S + S²/2 is near enough to exp(S), and is positive definite too.
		change := product(s, s)
		floats.Scale(0.5, change.Data)
		floats.Add(change.Data, s.Data)
		change.AddIdentity(1)
		if m.accept(product(change, m.kept.z), m.noise, size*size/(2*priorVariance(s.Rows))) {
			m.Metric = product(transposed(m.Metric), change)
			m.stride = min(m.stride*1.5, priorVariance(s.Rows))
			return
		}
		m.stride = size / length / 3
	}
}

// metricGradient is that of the log likelihood in S at 0, which is ½Σᵢⱼ Aᵢⱼ ∂Kᵢⱼ/∂S with A = ααᵀ/σ² - K⁻¹, and ααᵀ summed over the outputs.
// The Matérn term gives ½Σᵢⱼ Wᵢⱼ(zᵢ - zⱼ)(zᵢ - zⱼ)ᵀ with W = A ∘ k'(r)/r, the plane c₁ZAZᵀ, and the bowl 2c₂Σᵢⱼ Aᵢⱼ|zⱼ|²zᵢzᵢᵀ.
// Together they are Z(D + c₁A - W)Zᵀ, for a diagonal D.
func (m *Model) metricGradient() linalg.Matrix {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	f := m.kept
	n := f.z.Cols
	a, w := scratch.Matrix(n, n), scratch.Matrix(n, n)
	a.Zero()
	for _, white := range f.whites {
		alpha, precision := f.coefficients(white), 1/(f.misfit/float64(n))
		for i := range n {
			linalg.AddScaled(a.Row(i), alpha[i]*precision, alpha)
		}
	}
	f.factor.SubInverse(scratch, a)
	linalg.Radial(w, f.z, f.z, m.ones, maternSlope)
	ones := slices.Repeat([]float64{1}, n)
	for i := range n {
		row := w.Row(i)
		floats.Mul(row, a.Row(i))
		row[i] -= linalg.Dot(row, ones) + float64(2*m.bowl*linalg.Dot(a.Row(i), f.squared))
		linalg.AddScaled(row, -m.plane, a.Row(i))
	}
	zt, weighted := transposed(f.z), scratch.Matrix(n, f.z.Rows)
	weighted.Zero()
	linalg.SubProduct(weighted, w, zt)
	return product(zt, weighted)
}

func transposed(m linalg.Matrix) linalg.Matrix {
	t := linalg.NewMatrix(m.Cols, m.Rows)
	for i := range m.Rows {
		t.SetColumn(i, m.Row(i))
	}
	return t
}
