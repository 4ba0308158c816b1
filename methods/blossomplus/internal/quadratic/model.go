package quadratic

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blossombench/blossombench/internal/linalg"
)

// The prior, in coordinates z = U(x - centre) where the last Hessian UᵀU is the identity:
//
//	f = f(centre) + gᵀz + zᵀ(I + E)z/2 + cubic·|z|³·ε + noise·ε′
//
// The sizes are heuristics for values that vary by about 1. The fit rescales them all by its residuals.
const (
	gradientSD  = 1.0
	curvatureSD = 0.3 // of zᵀEz for a unit z
	cubic       = 0.3
)

// model is a quadratic about the best point, with the covariance of its gradient.
type model struct {
	centre, gradient []float64
	hessian          linalg.Matrix
	covariance       *mat.Dense
}

// neighbour is an evaluation in z, with what the known curvature leaves of its rise above the centre.
type neighbour struct {
	z            []float64
	length, rest float64
}

// symmetric copies a matrix for gonum, which reads its upper triangle.
func symmetric(m linalg.Matrix) *mat.SymDense {
	var data []float64
	for i := range m.Rows {
		data = append(data, m.Row(i)...)
	}
	return mat.NewSymDense(m.Rows, data)
}

// root returns U, or false if rounding has left the matrix indefinite.
func root(hessian linalg.Matrix) (*mat.TriDense, bool) {
	var factor mat.Cholesky
	var u mat.TriDense
	if !factor.Factorize(symmetric(hessian)) {
		return nil, false
	}
	factor.UTo(&u)
	return &u, true
}

// neighbours returns the nearest evaluations: about twice as many as a quadratic
// has terms, but no more than keep the fit cheap.
func (s *search) neighbours(u *mat.TriDense) []neighbour {
	dim := len(s.points[s.best])
	var all []neighbour
	for i, x := range s.points {
		z := mat.NewVecDense(dim, nil)
		z.MulVec(u, mat.NewVecDense(dim, floats.SubTo(make([]float64, dim), x, s.points[s.best])))
		if length := z.Norm(2); length > 0 && !math.IsInf(s.values[i], 0) {
			all = append(all, neighbour{z.RawVector().Data, length, s.values[i] - s.values[s.best] - length*length/2})
		}
	}
	slices.SortStableFunc(all, func(a, b neighbour) int { return cmp.Compare(a.length, b.length) })
	return all[:min(len(all), dim*(dim+3), 12*dim)]
}

// fit is generalised least squares for g, with E integrated out.
func (s *search) fit() (model, bool) {
	u, ok := root(s.hessian)
	if !ok {
		return model{}, false
	}
	near, dim := s.neighbours(u), s.hessian.Rows
	n := len(near)
	errors, system := linalg.NewMatrix(n, n), linalg.NewMatrix(n, dim+1)
	for i, a := range near {
		for j, b := range near {
			errors.Set(i, j, square(curvatureSD/2*floats.Dot(a.z, b.z)))
		}
		errors.Set(i, i, errors.At(i, i)+square(cubic*a.length*a.length*a.length)+square(s.noise()))
		copy(system.Row(i), a.z)
		system.Set(i, dim, a.rest)
	}
	var factor linalg.Cholesky
	if !factor.Factorize(errors, 0) {
		return model{}, false
	}
	factor.Whiten(system)

	// The rows differ in size by many decades, which the normal equations would square.
	design, target := mat.NewDense(n+dim, dim, nil), mat.NewVecDense(n+dim, nil)
	for i := range n {
		design.SetRow(i, system.Row(i)[:dim])
		target.SetVec(i, system.At(i, dim))
	}
	for i := range dim {
		design.Set(n+i, i, 1/gradientSD)
	}
	var svd mat.SVD
	if !svd.Factorize(design, mat.SVDThin) {
		return model{}, false
	}
	var g, residual mat.VecDense
	svd.SolveVecTo(&g, target, dim)
	residual.MulVec(design, &g)
	residual.SubVec(target, &residual)
	weights := residual.RawVector().Data[:n]
	scale := math.Sqrt((2 + floats.Dot(weights, weights)) / float64(2+max(n-dim, 0))) // the prior counts as two residuals
	factor.BackSubstitute(weights)

	var gradient mat.VecDense
	gradient.MulVec(u.T(), &g)
	var axes, spread, covariance mat.Dense
	svd.VTo(&axes)
	singular := svd.Values(nil)
	axes.Apply(func(_, j int, v float64) float64 { return scale * v / singular[j] }, &axes)
	spread.Mul(u.T(), &axes)
	covariance.Mul(&spread, spread.T())
	hessian, ok := updatedHessian(u, near, weights)
	return model{s.points[s.best], gradient.RawVector().Data, hessian, &covariance}, ok && !floats.HasNaN(gradient.RawVector().Data)
}

// updatedHessian returns Uᵀ(I + E)U for the posterior mean of E. No curvature
// changes by more than a factor of 4 at once, and a negative one is mirrored.
// Shrinking it instead would collapse z along that direction, step after step.
func updatedHessian(u *mat.TriDense, near []neighbour, weights []float64) (linalg.Matrix, bool) {
	dim, _ := u.Dims()
	change := mat.NewSymDense(dim, nil)
	for i, a := range near {
		change.SymRankOne(change, square(curvatureSD)/2*weights[i], mat.NewVecDense(dim, a.z))
	}
	var eigen mat.EigenSym
	if floats.HasNaN(change.RawSymmetric().Data) || !eigen.Factorize(change, true) {
		return linalg.Matrix{}, false
	}
	var axes, half mat.Dense
	eigen.VectorsTo(&axes)
	changes := eigen.Values(nil)
	axes.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(max(0.25, min(math.Abs(1+changes[j]), 4))) }, &axes)
	half.Mul(u.T(), &axes)
	hessian := linalg.NewMatrix(dim, dim)
	for i := range dim {
		for j := range dim {
			hessian.Set(i, j, floats.Dot(half.RawRowView(i), half.RawRowView(j)))
		}
	}
	return hessian, true
}

func square(x float64) float64 { return x * x }
