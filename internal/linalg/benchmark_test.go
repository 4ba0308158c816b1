package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	benchDim        = 6
	benchRightSides = 512
)

var (
	matern       = Profile{1, 1, 1.0 / 3}
	benchWeights = []float64{3, 4, 5, 3, 4, 5}
)

// sideBySide times ours on every path, and each rival, at every size. It
// reports work(n) per nanosecond.
func sideBySide(b *testing.B, unit string, work func(n float64) float64, ours func(n int) func(), rivals map[string]func(n int) func()) {
	for _, n := range []int{50, 100, 200, 400} {
		measure := func(name string, prepare func(n int) func()) {
			b.Run(fmt.Sprintf("n=%d/by=%s", n, name), func(b *testing.B) {
				call := prepare(n)
				for b.Loop() {
					call()
				}
				b.ReportMetric(work(float64(n))*float64(b.N)/float64(b.Elapsed().Nanoseconds()), unit)
			})
		}
		for name, rival := range rivals {
			measure(name, rival)
		}
		onEveryPath(func() { measure(Path(), ours) })
	}
}

func benchPoints(n int) Matrix {
	rng := rand.New(rand.NewPCG(1, 2))
	points := NewMatrix(benchDim, n)
	for i := range points.Data {
		points.Data[i] = 2*rng.Float64() - 1
	}
	return points
}

func benchCovariance(n int) Matrix {
	points, k := benchPoints(n), NewMatrix(n, n)
	Radial(k, points, points, benchWeights, matern)
	return k
}

func BenchmarkFill(b *testing.B) {
	ours := func(n int) func() {
		points, k := benchPoints(n), NewMatrix(n, n)
		return func() { Radial(k, points, points, benchWeights, matern) }
	}
	scalar := func(n int) func() {
		columns, k := benchPoints(n), NewMatrix(n, n)
		points := make([][]float64, n)
		for j := range points {
			points[j] = columns.Column(make([]float64, benchDim), j)
		}
		return func() {
			for i, x := range points {
				row := k.Row(i)
				for j, y := range points {
					squared := 0.0
					for axis, weight := range benchWeights {
						gap := (x[axis] - y[axis]) * weight
						squared += gap * gap
					}
					s := math.Sqrt(squared)
					row[j] = (1 + s + squared*(1.0/3)) * math.Exp(-s)
				}
			}
		}
	}
	sideBySide(b, "entries/ns", func(n float64) float64 { return n * n }, ours, map[string]func(int) func(){"scalar": scalar})
}

// BenchmarkDistances shows why pairwise differences are not cached: reading
// them back is already a large part of the cost of a whole fill.
func BenchmarkDistances(b *testing.B) {
	fromCache := func(n int) func() {
		cache, squared := NewMatrix(benchDim, n*n), make([]float64, n*n)
		for i := range cache.Data {
			cache.Data[i] = 1
		}
		return func() { SubProduct(RowOf(squared), ColumnOf(benchWeights), cache) }
	}
	sideBySide(b, "entries/ns", func(n float64) float64 { return n * n }, fromCache, nil)
}

func BenchmarkCholesky(b *testing.B) {
	ours := func(n int) func() {
		k, c := benchCovariance(n), new(Cholesky)
		return func() { c.Factorize(k, 0) }
	}
	gonum := func(n int) func() {
		k, u := benchCovariance(n), NewMatrix(n, n)
		return func() {
			u.Copy(k)
			lapack64.Potrf(blas64.Symmetric{N: n, Stride: u.Stride, Data: u.Data, Uplo: blas.Upper})
		}
	}
	sideBySide(b, "GFLOP/s", func(n float64) float64 { return n * n * n / 3 }, ours, map[string]func(int) func(){"gonum": gonum})
}

func BenchmarkSolve(b *testing.B) {
	with := func(solve func(c *Cholesky, x Matrix)) func(n int) func() {
		return func(n int) func() {
			var c Cholesky
			c.Factorize(benchCovariance(n), 0)
			sides, x := NewMatrix(n, benchRightSides), NewMatrix(n, benchRightSides)
			Radial(sides, benchPoints(n), benchPoints(benchRightSides), benchWeights, matern)
			return func() {
				x.Copy(sides)
				solve(&c, x)
			}
		}
	}
	gonum := with(func(c *Cholesky, x Matrix) {
		u := blas64.Triangular{N: c.U.Rows, Stride: c.U.Stride, Data: c.U.Data, Uplo: blas.Upper, Diag: blas.NonUnit}
		blas64.Trsm(blas.Left, blas.Trans, 1, u, blas64.General{Rows: x.Rows, Cols: x.Cols, Stride: x.Stride, Data: x.Data})
	})
	sideBySide(b, "GFLOP/s", func(n float64) float64 { return n * n * benchRightSides },
		with((*Cholesky).Whiten), map[string]func(int) func(){"gonum": gonum})
}

// BenchmarkOnce is a product and a fill of 96 × 96, with d = 6, whose instructions scripts/instructions.sh counts.
func BenchmarkOnce(b *testing.B) {
	square, points := NewMatrix(96, 96), NewMatrix(6, 96)
	for b.Loop() {
		SubProduct(NewMatrix(96, 96), square, square)
		Radial(NewMatrix(96, 96), points, points, make([]float64, 6), Profile{1, 1, 1})
	}
}
