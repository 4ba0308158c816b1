// Package unportable has the faults that portable_test.go must find.
package unportable

import (
	"math"
	random "math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Fused has two products that a compiler may fuse, and two that it may not.
func Fused(a, b, c float64) [4]float64 {
	square := a * a
	return [4]float64{a*b + c, c - square, float64(b*c) + a, math.FMA(a, c, b)}
}

// Calls makes four that depend on the platform.
func Calls(x []float64) []float64 {
	slices.SortFunc(x, func(float64, float64) int { return 0 })
	return []float64{math.Exp(math.Sqrt(x[0])), random.NormFloat64(), floats.Sum(x)}
}
