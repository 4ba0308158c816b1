package linalg

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func TestVectorRoutinesMatchGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := drawSize(t)
		a, b := drawMatrix(t, 1, n, false).Row(0), drawMatrix(t, 1, n, false).Row(0)
		got := append(AddScaledTo(make([]float64, n), a, 0.3, b), Dot(a, b), Distance(a, b), MaxNorm(a))
		want := append(floats.AddScaledTo(make([]float64, n), a, 0.3, b), floats.Dot(a, b), floats.Distance(a, b, 2), floats.Norm(a, math.Inf(1)))
		floats.Scale(rapid.SampledFrom([]float64{1, 1e-200, 1e200, 0}).Draw(t, "scale"), a)
		if !floats.EqualApprox(got, want, 1e-14) || !scalar.EqualWithinRel(Norm(a), floats.Norm(a, 2), 1e-14) {
			t.Fatal(got, want, Norm(a))
		}
	})
}

func TestEigenMatchesGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 25).Draw(t, "n")
		a, symmetric := drawMatrix(t, n, n, false), mat.NewSymDense(n, nil)
		shape := rapid.SampledFrom([]func(i, j int) float64{
			a.At, func(i, j int) float64 { return a.At(i, j) * math.Pow(10, -float64(i+j)) }, // graded
			func(i, j int) float64 { return a.At(0, i) * a.At(0, j) }, func(i, j int) float64 { return math.Round(0.6 * a.At(i, j)) }, // of rank 1; sparse
			func(i, j int) float64 { return 1e150 * a.At(i, j) }, func(int, int) float64 { return 0 },
		}).Draw(t, "shape")
		upper := NewMatrix(n, n)
		for i := range n {
			for j := i; j < n; j++ {
				upper.Set(i, j, shape(i, j))
				symmetric.SetSym(i, j, shape(i, j))
			}
		}
		var eigen mat.EigenSym
		values, vectors, ok := SymmetricEigen(upper)
		if !ok || !eigen.Factorize(symmetric, false) {
			t.Fatal("it failed")
		}
		tolerance := 1e-13 * MaxNorm(values)
		mustMatch(t, RowOf(values), tolerance, func(_, j int) float64 { return eigen.Values(nil)[j] })
		var gram, images mat.Dense
		gram.Mul(dense(vectors), dense(vectors).T())
		images.Mul(dense(vectors), symmetric)
		for k, value := range values {
			mustMatch(t, RowOf(images.RawRowView(k)), tolerance, func(_, j int) float64 { return value * vectors.At(k, j) })
			gram.Set(k, k, gram.At(k, k)-1)
		}
		if !(mat.Norm(&gram, 1) < 1e-13) {
			t.Fatal("the vectors are not orthonormal")
		}
		upper.Set(0, n-1, rapid.SampledFrom([]float64{math.NaN(), math.Inf(1)}).Draw(t, "bad"))
		if _, _, ok := SymmetricEigen(upper); ok {
			t.Fatal("it accepted an entry that is not finite")
		}
	})
}

func TestSubInverseMatchesGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 60).Draw(t, "n")
		root := dense(drawMatrix(t, 3*n+5, n, false))
		var a, want mat.Dense
		a.Mul(root.T(), root)
		if err := want.Inverse(&a); err != nil {
			t.Fatal(err)
		}
		positive, got := NewMatrix(n, n), NewMatrix(n, n)
		positive.Copy(Matrix{n, n, n, a.RawMatrix().Data})
		floats.AddConst(2, got.Data)
		var factor Cholesky
		factor.Factorize(positive, 0)
		scratch := NewScratch()
		defer scratch.Release()
		factor.SubInverse(scratch, got)
		mustMatch(t, got, 1e-12, func(i, j int) float64 { return 2 - want.At(i, j) })
	})
}
