//go:build !amd64 && !arm64

package linalg

func availablePaths() []path { return []path{portable} }

func strip(c []float64, ldc int, a []float64, lda int, b []float64, ldb, depth, rows, cols int, inverse []float64) {
	stripPortable(c, ldc, a, lda, b, ldb, depth, rows, cols, inverse)
}

func radial(dst, a, b *Matrix, weights []float64, profile *Profile) {
	radialPortable(dst, a, b, weights, profile)
}

func columnDots(dst []float64, a, b *Matrix) { columnDotsPortable(dst, a, b) }
