package linalg

// availablePaths lists what this processor can run, slowest first. Every arm64 has NEON.
func availablePaths() []path { return []path{portable, neon} }

//go:noescape
func stripNEON(c *float64, ldc int, a *float64, lda int, b *float64, ldb, depth, rows, cols int, inverse *float64)

//go:noescape
func radialNEON(dst *float64, ldd int, a *float64, lda int, b *float64,
	ldb int, weights *float64, dim, rows, cols int, profile, table *float64)

//go:noescape
func columnDotsNEON(dst, a *float64, lda int, b *float64, ldb, depth, cols int)

func strip(c []float64, ldc int, a []float64, lda int, b []float64, ldb, depth, rows, cols int, inverse []float64) {
	if active == neon {
		stripNEON(first(c), ldc, first(a), lda, first(b), ldb, depth, rows, cols, first(inverse))
	} else {
		stripPortable(c, ldc, a, lda, b, ldb, depth, rows, cols, inverse)
	}
}

func radial(dst, a, b *Matrix, weights []float64, profile *Profile) {
	if active == neon {
		radialNEON(first(dst.Data), dst.Stride, first(a.Data), a.Stride, first(b.Data), b.Stride,
			first(weights), len(weights), dst.Rows, dst.Cols, &profile[0], &expTable[0])
	} else {
		radialPortable(dst, a, b, weights, profile)
	}
}

func columnDots(dst []float64, a, b *Matrix) {
	if active == neon {
		columnDotsNEON(first(dst), first(a.Data), a.Stride, first(b.Data), b.Stride, a.Rows, len(dst))
	} else {
		columnDotsPortable(dst, a, b)
	}
}
