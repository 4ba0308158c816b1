package linalg

import (
	"golang.org/x/sys/cpu"
)

// availablePaths lists what this processor can run, slowest first.
func availablePaths() []path {
	paths := []path{portable}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		paths = append(paths, avx2)
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		paths = append(paths, avx512)
	}
	return paths
}

func strip(c []float64, ldc int, a []float64, lda int, b []float64, ldb, depth, rows, cols int, inverse []float64) {
	switch active {
	case avx512:
		stripAVX512(first(c), ldc, first(a), lda, first(b), ldb, depth, rows, cols, first(inverse))
	case avx2:
		stripAVX2(first(c), ldc, first(a), lda, first(b), ldb, depth, rows, cols, first(inverse))
	default:
		stripPortable(c, ldc, a, lda, b, ldb, depth, rows, cols, inverse)
	}
}

func radial(dst, a, b *Matrix, weights []float64, profile *Profile) {
	switch active {
	case avx512:
		radialAVX512(first(dst.Data), dst.Stride, first(a.Data), a.Stride, first(b.Data), b.Stride,
			first(weights), len(weights), dst.Rows, dst.Cols, &profile[0], &expTable[0])
	case avx2:
		radialAVX2(first(dst.Data), dst.Stride, first(a.Data), a.Stride, first(b.Data), b.Stride,
			first(weights), len(weights), dst.Rows, dst.Cols, &profile[0], &expTable[0])
	default:
		radialPortable(dst, a, b, weights, profile)
	}
}

func columnDots(dst []float64, a, b *Matrix) {
	switch active {
	case avx512:
		columnDotsAVX512(first(dst), first(a.Data), a.Stride, first(b.Data), b.Stride, a.Rows, len(dst))
	case avx2:
		columnDotsAVX2(first(dst), first(a.Data), a.Stride, first(b.Data), b.Stride, a.Rows, len(dst))
	default:
		columnDotsPortable(dst, a, b)
	}
}
