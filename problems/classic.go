package problems

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Branin is the Branin-Hoo function on [-5, 10] × [0, 15], with three equal minima.
func Branin() Problem {
	return Problem{Lower: []float64{-5, 0}, Upper: []float64{10, 15}, F: branin, Minimum: braninMinimum}
}

// AuthorsBranin is Branin on [-5, 10]², the box of BLOSSOM's authors, which holds two of the minima.
func AuthorsBranin() Problem { return onCube(2, -5, 10, braninMinimum, branin) }

const braninMinimum = 10 / (8 * math.Pi)

func branin(x []float64) float64 {
	valley := x[1] - float64(5.1/(4*math.Pi*math.Pi)*x[0]*x[0]) + float64(5/math.Pi*x[0]) - 6
	return float64(valley*valley) + float64((10-braninMinimum)*elementary.Cos(x[0])) + 10
}

// Camel3 is the three-hump camel on [-5, 5]².
func Camel3() Problem { return onCube(2, -5, 5, 0, camel3) }

// AuthorsCamel3 is Camel3 on [-0.2, 0.2]², the box of BLOSSOM's authors, where it is a convex bowl.
func AuthorsCamel3() Problem { return onCube(2, -0.2, 0.2, 0, camel3) }

func camel3(x []float64) float64 {
	return elementary.Polynomial(x[0]*x[0], 0, 2, -1.05, 1.0/6) + float64(x[0]*x[1]) + square(x[1])
}

// Camel6 is the six-hump camel on [-3, 3] × [-2, 2], with two equal minima.
func Camel6() Problem {
	return Problem{Lower: []float64{-3, -2}, Upper: []float64{3, 2}, Minimum: -1.031628453489877350, F: func(x []float64) float64 {
		return elementary.Polynomial(x[0]*x[0], 0, 4, -2.1, 1.0/3) + float64(x[0]*x[1]) + elementary.Polynomial(x[1]*x[1], 0, -4, 4)
	}}
}

// GoldsteinPrice is the Goldstein-Price function on [-2, 2]², whose values span six decades.
func GoldsteinPrice() Problem {
	return onCube(2, -2, 2, 3, func(x []float64) float64 {
		// The usual polynomials depend on these two sums alone.
		u, v := x[0]+x[1], float64(2*x[0])-float64(3*x[1])
		return (1 + float64(square(u+1)*elementary.Polynomial(u, 19, -14, 3))) * elementary.Polynomial(v, 30, 0, 18, -16, 3)
	})
}
