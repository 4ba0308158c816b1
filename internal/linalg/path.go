package linalg

import (
	"os"
	"unsafe"
)

// path is one implementation of the three kernels.
type path string

const (
	portable path = "portable"
	avx2     path = "avx2"
	avx512   path = "avx512"
	neon     path = "neon"
)

// pathVariable is the environment variable that overrides the choice of kernels.
const pathVariable = "BENCH_KERNELS"

var active = choosePath(os.Getenv(pathVariable))

// choosePath returns the wanted path if this processor has it, else the fastest.
func choosePath(wanted string) path {
	paths := availablePaths()
	for _, p := range paths {
		if string(p) == wanted {
			return p
		}
	}
	return paths[len(paths)-1]
}

// Path names the kernels in use: "portable", "avx2", "avx512" or "neon".
func Path() string { return string(active) }

// stripHeight is the tallest strip, of at most rows rows, that the active path takes.
func stripHeight(rows int) int {
	switch {
	case rows >= 6 && active == avx2:
		return 6
	case rows >= 8:
		return 8
	case rows >= 4:
		return 4
	}
	return min(rows, 2)
}

// first is &x[0], but allows the empty slices that a depth of zero never reads.
func first(x []float64) *float64 { return unsafe.SliceData(x) }
