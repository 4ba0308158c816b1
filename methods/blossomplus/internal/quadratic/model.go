package quadratic

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	covariance       linalg.Matrix
}

// neighbour is an evaluation in z, with what the known curvature leaves of its rise above the centre.
type neighbour struct {
	z            []float64
	length, rest float64
}

// root returns U, or false if rounding has left the matrix indefinite.
func root(hessian linalg.Matrix) (linalg.Matrix, bool) {
	var factor linalg.Cholesky
	ok := factor.Factorize(hessian, 0)
	for i := range factor.U.Rows {
		clear(factor.U.Row(i)[:i])
	}
	return factor.U, ok
}

// transposedProduct is aᵀb.
func transposedProduct(a, b linalg.Matrix) linalg.Matrix {
	product := linalg.NewMatrix(a.Cols, b.Cols)
	linalg.SubProduct(product, a, b)
	floats.Scale(-1, product.Data)
	return product
}

// neighbours returns the nearest evaluations: about twice as many as a quadratic
// has terms, but no more than keep the fit cheap.
func (s *search) neighbours(u linalg.Matrix) []neighbour {
	dim := len(s.points[s.best])
	var all []neighbour
	for i, x := range s.points {
		offset, z := floats.SubTo(make([]float64, dim), x, s.points[s.best]), make([]float64, dim)
		for k := range z {
			z[k] = linalg.Dot(u.Row(k), offset)
		}
		if length := linalg.Norm(z); length > 0 && !math.IsInf(s.values[i], 0) {
			all = append(all, neighbour{z, length, s.values[i] - s.values[s.best] - float64(length*length/2)})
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
	errors, system := linalg.NewMatrix(n, n), linalg.NewMatrix(n+dim, dim+1)
	for i, a := range near {
		for j, b := range near {
			errors.Set(i, j, square(curvatureSD/2*linalg.Dot(a.z, b.z)))
		}
		errors.Set(i, i, errors.At(i, i)+square(cubic*a.length*a.length*a.length)+square(s.noise()))
		copy(system.Row(i), a.z)
		system.Set(i, dim, a.rest)
	}
	var factor linalg.Cholesky
	if !factor.Factorize(errors, 0) {
		return model{}, false
	}
	factor.Whiten(system.View(0, 0, n, dim+1))
	for i := range dim {
		system.Set(n+i, i, 1/gradientSD)
	}
	g, precision := linalg.LeastSquares(system)
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = system.At(i, dim) - linalg.Dot(system.Row(i)[:dim], g)
	}
	scale := math.Sqrt((2 + linalg.Dot(weights, weights)) / float64(2+max(n-dim, 0))) // the prior counts as two residuals
	factor.BackSubstitute(weights)

	gradient, spread := transposedProduct(linalg.ColumnOf(g), u).Row(0), linalg.NewMatrix(dim, dim)
	spread.Copy(u)
	floats.Scale(scale, spread.Data)
	precision.Whiten(spread)
	hessian, ok := updatedHessian(u, near, weights)
	return model{s.points[s.best], gradient, hessian, transposedProduct(spread, spread)}, ok && !floats.HasNaN(gradient)
}

// updatedHessian returns Uᵀ(I + E)U for the posterior mean of E. No curvature
// changes by more than a factor of 4 at once, and a negative one is mirrored.
// Shrinking it instead would collapse z along that direction, step after step.
func updatedHessian(u linalg.Matrix, near []neighbour, weights []float64) (linalg.Matrix, bool) {
	change := linalg.NewMatrix(u.Rows, u.Rows)
	for i, a := range near {
		linalg.AddOuter(change, square(curvatureSD)/2*weights[i], a.z)
	}
	changes, axes, ok := linalg.SymmetricEigen(change)
	if !ok {
		return linalg.Matrix{}, false
	}
	half := linalg.NewMatrix(u.Rows, u.Rows)
	for k, change := range changes {
		length := math.Sqrt(max(0.25, min(math.Abs(1+change), 4)))
		floats.ScaleTo(half.Row(k), length, transposedProduct(linalg.ColumnOf(axes.Row(k)), u).Row(0))
	}
	return transposedProduct(half, half), true
}

func square(x float64) float64 { return float64(x * x) }
