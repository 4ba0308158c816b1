// Package cube is the geometry of [-1, 1]^d, to which every box is mapped.
package cube

import (
	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// Uniform returns a uniformly random point.
func Uniform(rng *seed.Rand, dim int) []float64 {
	x := make([]float64, dim)
	for i := range x {
		x[i] = 2*rng.Float64() - 1
	}
	return x
}

// Direction returns a uniformly random unit vector.
func Direction(rng *seed.Rand, dim int) []float64 {
	u := make([]float64, dim)
	for i := range u {
		u[i] = rng.NormFloat64()
	}
	floats.Scale(1/linalg.Norm(u), u)
	return u
}

// Clamp moves x to the nearest point of the cube, and returns it.
func Clamp(x []float64) []float64 {
	for i, value := range x {
		x[i] = max(-1, min(1, value))
	}
	return x
}

// Step returns the point of the cube nearest to x + length·direction.
func Step(x []float64, length float64, direction []float64) []float64 {
	return Clamp(linalg.AddScaledTo(make([]float64, len(x)), x, length, direction))
}

// Within reports whether two points are closer than distance.
func Within(a, b []float64, distance float64) bool {
	squared := 0.0
	for i, value := range a {
		squared += float64((value - b[i]) * (value - b[i]))
	}
	return squared < distance*distance
}

// ToInterval maps a coordinate onto [lower, upper]. The ends map exactly, and
// rounding never leaves the interval.
func ToInterval(u, lower, upper float64) float64 {
	switch {
	case u <= -1:
		return lower
	case u >= 1:
		return upper
	}
	half := float64((upper - lower) / 2)
	return max(lower, min(upper, lower+half+float64(half*u)))
}

// FromInterval is the inverse of ToInterval.
func FromInterval(x, lower, upper float64) float64 { return (x-lower)/(upper-lower)*2 - 1 }
