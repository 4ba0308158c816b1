package problems

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// ofDim is onCube for a dimension that the user chose. The minimum is a sum over the axes.
func ofDim(dim, least int, lower, upper float64, minimumOn func(axis int) float64, f func([]float64) float64) (Problem, error) {
	const most = 100
	if dim < least || dim > most {
		return Problem{}, fmt.Errorf("dim is %d; it must be from %d to %d", dim, least, most)
	}
	minimum := 0.0
	for axis := range dim {
		minimum += minimumOn(axis)
	}
	return onCube(dim, lower, upper, minimum, f), nil
}

func zero(int) float64 { return 0 }

func square(x float64) float64 { return float64(x * x) }

// Rosenbrock is Rosenbrock's curved valley on [-5, 10]^dim.
func Rosenbrock(dim int) (Problem, error) {
	return ofDim(dim, 2, -5, 10, zero, func(x []float64) (sum float64) {
		for i, next := range x[1:] {
			sum += float64(100*square(next-square(x[i]))) + square(x[i]-1)
		}
		return sum
	})
}

// StyblinskiTang is the Styblinski-Tang function on [-5, 5]^dim, with 2^dim basins.
func StyblinskiTang(dim int) (Problem, error) {
	return ofDim(dim, 1, -5, 5, func(int) float64 { return -39.166165703771415464 }, func(x []float64) (sum float64) {
		for _, v := range x {
			sum += elementary.Polynomial(v, 0, 2.5, -8, 0, 0.5)
		}
		return sum
	})
}

// Levy is Levy's function on [-10, 10]^dim, a bowl with ripples.
func Levy(dim int) (Problem, error) {
	return ofDim(dim, 1, -10, 10, zero, func(x []float64) float64 {
		w := func(i int) float64 { return 1 + float64((x[i]-1)/4) }
		last := w(len(x) - 1)
		sum := square(elementary.Sin(math.Pi*w(0))) + float64(square(last-1)*(1+square(elementary.Sin(2*math.Pi*last))))
		for i := range len(x) - 1 {
			ripple := elementary.Sin(float64(math.Pi*w(i)) + 1)
			sum += float64(square(w(i)-1) * elementary.Polynomial(ripple, 1, 0, 10))
		}
		return sum
	})
}

// Ackley is Ackley's function on [-15, 30]^dim, a rippled funnel with a sharp tip.
// The usual box has the minimum at its centre, where DIRECT and CMA-ES start.
func Ackley(dim int) (Problem, error) {
	return ofDim(dim, 1, -15, 30, zero, func(x []float64) float64 {
		radial, ripple := 0.0, 0.0
		for _, v := range x {
			radial += v * v / float64(len(x))
			ripple += (elementary.Cos(2*math.Pi*v) - 1) / float64(len(x))
		}
		return float64(-20*elementary.Expm1(-0.2*math.Sqrt(radial))) - float64(math.E*elementary.Expm1(ripple))
	})
}

// Michalewicz is Michalewicz's function on [0, π]^dim, with steepness 10: narrow valleys in a plain.
func Michalewicz(dim int) (Problem, error) {
	return ofDim(dim, 1, 0, math.Pi, michalewiczMinimum, func(x []float64) (sum float64) {
		for axis, v := range x {
			sum += michalewiczTerm(axis, v)
		}
		return sum
	})
}

func michalewiczTerm(axis int, x float64) float64 {
	return -elementary.Sin(x) * elementary.Pow(elementary.Sin(float64(axis+1)*x*x/math.Pi), 20)
}

// michalewiczMinimum narrows down on each valley of one term. They lie between the zeros of its second sine.
func michalewiczMinimum(axis int) (lowest float64) {
	edge := func(valley int) float64 { return math.Pi * math.Sqrt(float64(valley)/float64(axis+1)) }
	for valley := range axis + 1 {
		left, right := edge(valley), edge(valley+1)
		for right-left > 1e-11 {
			if a, b := (2*left+right)/3, (left+2*right)/3; michalewiczTerm(axis, a) < michalewiczTerm(axis, b) {
				right = b
			} else {
				left = a
			}
		}
		lowest = min(lowest, michalewiczTerm(axis, left))
	}
	return lowest
}
