package linalg

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
)

// SymmetricEigen returns the eigenvalues of a, rising, and a unit eigenvector for each as a row. It reads the
// upper triangle, and fails if that is not finite. The method is the symmetric QR algorithm of Golub and
// Van Loan, "Matrix Computations", 2013, section 8.3.
func SymmetricEigen(a Matrix) (values []float64, vectors Matrix, ok bool) {
	scratch := NewScratch()
	defer scratch.Release()
	n := a.Rows
	diagonal, beside, basis := tridiagonalise(scratch, a)
	if !(MaxNorm(diagonal)+MaxNorm(beside) <= math.MaxFloat64) {
		return nil, Matrix{}, false
	}
	negligible := func(k int) bool {
		return math.Abs(beside[k]) <= 0x1p-53*(math.Abs(diagonal[k])+math.Abs(diagonal[k+1]))
	}
	// An eigenvalue takes two or three steps. LAPACK too gives up after 30.
	for last, steps := n-1, 0; last > 0; {
		first := last
		for first > 0 && !negligible(first-1) {
			first--
		}
		if first == last {
			last--
			continue
		}
		steps++
		if steps > 30*n {
			return nil, Matrix{}, false
		}
		implicitQRStep(diagonal[first:last+1], beside[first:last], basis.View(first, 0, last+1-first, n))
	}

	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(diagonal[i], diagonal[j]) })
	values, vectors = make([]float64, n), Matrix{n, n, n, make([]float64, n*n)}
	for k, i := range order {
		values[k] = diagonal[i]
		copy(vectors.Row(k), basis.Row(i))
	}
	return values, vectors, true
}

// tridiagonalise returns T and Q with a = QᵀTQ, by Householder's reflections (Algorithm 8.3.1).
func tridiagonalise(scratch *Scratch, upper Matrix) (diagonal, beside []float64, q Matrix) {
	n := upper.Rows
	a, q := scratch.Matrix(n, n), scratch.Matrix(n, n)
	q.Zero()
	for i := range n {
		q.Set(i, i, 1)
		for j := range n {
			a.Set(i, j, upper.At(min(i, j), max(i, j)))
		}
	}
	diagonal, beside = scratch.Floats(n), scratch.Zeros(n)
	work, across := scratch.Floats(n), scratch.Floats(n)
	for k := range n {
		v := a.Row(k)[k+1:]
		diagonal[k] = a.At(k, k)
		if len(v) == 0 {
			break
		}
		beside[k] = v[0]
		if MaxNorm(v[1:]) == 0 {
			continue
		}
		beside[k] = -math.Copysign(Norm(v), v[0]) // the sign for which nothing cancels
		v[0] -= beside[k]
		floats.Scale(math.Sqrt2/Norm(v), v) // the reflection is now I - vvᵀ
		block, w := a.View(k+1, k+1, len(v), len(v)), work[:len(v)]
		clear(across)
		for i := range v {
			w[i] = Dot(block.Row(i), v)
			AddScaled(across, v[i], q.Row(k+1+i))
		}
		AddScaled(w, -Dot(v, w)/2, v)
		for i := range v {
			AddScaled(block.Row(i), -v[i], w)
			AddScaled(block.Row(i), -w[i], v)
			AddScaled(q.Row(k+1+i), -v[i], across)
		}
	}
	return diagonal, beside, q
}

// implicitQRStep chases Wilkinson's shift down an unreduced tridiagonal matrix (Algorithm 8.3.2).
func implicitQRStep(diagonal, beside []float64, basis Matrix) {
	last := len(beside)
	half, corner := float64((diagonal[last-1]-diagonal[last])/2), beside[last-1]
	shift := diagonal[last] - float64(corner*(corner/(half+math.Copysign(elementary.Hypot(half, corner), half))))
	x, bulge := diagonal[0]-shift, beside[0]
	for k := range last {
		cos, sin, length := givens(x, bulge)
		if k > 0 {
			beside[k-1] = length
		}
		t := float64(sin*(diagonal[k+1]-diagonal[k])) + float64(2*cos*beside[k])
		diagonal[k] += float64(sin * t)
		diagonal[k+1] -= float64(sin * t)
		beside[k] = float64(cos*t) - beside[k]
		if k+1 < last {
			x, bulge, beside[k+1] = beside[k], sin*beside[k+1], cos*beside[k+1]
		}
		rotate(basis.Row(k), basis.Row(k+1), cos, sin)
	}
}

// givens returns the rotation that turns (x, y) into (length, 0).
func givens(x, y float64) (cos, sin, length float64) {
	length = elementary.Hypot(x, y)
	if length == 0 {
		return 1, 0, 0
	}
	return x / length, y / length, length
}

func rotate(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	for i, value := range x {
		x[i], y[i] = float64(cos*value)+float64(sin*y[i]), float64(cos*y[i])-float64(sin*value)
	}
}
