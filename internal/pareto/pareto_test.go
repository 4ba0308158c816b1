package pareto

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// cells counts the unit cells of a grid that some point dominates.
func cells(points [][]float64, cell []float64, objectives, side int) (count float64) {
	if len(cell) == objectives {
		if slices.ContainsFunc(points, func(point []float64) bool { return Covers(point, cell) }) {
			return 1
		}
		return 0
	}
	for i := range side {
		count += cells(points, append(cell, float64(i)), objectives, side)
	}
	return count
}

func TestHypervolumesAreThoseOfAGridWithTiesAndDuplicates(t *testing.T) {
	const side = 6
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		objectives := 2 + trial%3
		reference := slices.Repeat([]float64{side}, objectives)
		var points, front [][]float64
		sum := 0.0
		for range rng.IntN(25) {
			point := make([]float64, objectives)
			for k := range point {
				point[k] = float64(rng.IntN(side + 2)) // some lie on the reference, or beyond
			}
			sum += Gain(front, point, reference)
			points, front = append(points, point), Add(front, point)
		}
		want := cells(points, nil, objectives, side)
		if got := Hypervolume(points, reference); math.Abs(got-want) > 0 || sum != want || Hypervolume(front, reference) != want {
			t.Fatalf("%v: %v at once and %v step by step, not %v", points, got, sum, want)
		}
	}
}
