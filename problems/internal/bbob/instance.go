// Package bbob is the noiseless suite of Hansen, Finck, Ros and Auger, "Real-parameter black-box
// optimization benchmarking 2009: noiseless functions definitions", INRIA report 6829, with the
// instances of COCO. Where COCO's code and that report differ, it follows the code.
package bbob

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
)

const (
	// Functions is the size of the suite.
	Functions = 24
	// MaxInstances keeps every seed below the generator's modulus, beyond which COCO's own overflows.
	MaxInstances = 214_000
)

type function = func(x []float64) float64

// instance has what the functions are made of.
type instance struct {
	dim  int
	seed int64
	// optimum is the minimiser of most of them.
	optimum []float64
	r, q    rotation
}

// New returns a function, numbered from 1, and its minimum.
func New(number, dim, instanceNumber int) (f func([]float64) float64, minimum float64) {
	seed := int64(number)
	if number == 4 || number == 18 { // these vary the one before
		seed--
	}
	seed += 10000 * int64(instanceNumber)
	in := instance{dim: dim, seed: seed, optimum: randomOptimum(dim, seed), r: newRotation(dim, seed+secondSeed), q: newRotation(dim, seed)}
	raw := suite[number-1](in)
	minimum = max(-1000, min(round(10000*normals(1, seed)[0]/normals(1, seed+1)[0])/100, 1000))
	return func(x []float64) float64 { return raw(x) + minimum }, minimum
}

const secondSeed = 1_000_000

func randomOptimum(dim int, seed int64) []float64 {
	return each(uniforms(dim, seed), func(_ int, u float64) float64 {
		if x := 8*math.Floor(10000*u)/10000 - 4; x != 0 {
			return x
		}
		return -1e-5
	})
}

// round takes a half upwards.
func round(x float64) float64 { return math.Floor(float64(x) + 0.5) }

func square(x float64) float64 { return float64(x * x) }

// each maps the coordinates.
func each(x []float64, f func(i int, v float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(i, v)
	}
	return y
}

func sumOf(x []float64, term func(i int, v float64) float64) (sum float64) {
	for i, v := range x {
		sum += float64(term(i, v))
	}
	return sum
}

// place runs from 0 to 1 along the axes.
func (in instance) place(i int) float64 { return float64(i) / float64(in.dim-1) }

// ramp rises geometrically from 1 to last along the axes.
func (in instance) ramp(last float64) []float64 {
	return each(in.optimum, func(i int, _ float64) float64 { return elementary.Pow(last, in.place(i)) })
}

// stretch returns the report's Λ, which gives a sphere the condition number.
func (in instance) stretch(condition float64) func([]float64) []float64 {
	factors := in.ramp(math.Sqrt(condition))
	return func(x []float64) []float64 { return floats.MulTo(make([]float64, len(x)), factors, x) }
}

func (in instance) shift(x []float64) []float64 {
	return floats.SubTo(make([]float64, len(x)), x, in.optimum)
}

// oscillate is the report's T_osz, which makes small, smooth ripples at every scale.
func oscillate(v float64) float64 {
	if v == 0 {
		return 0
	}
	h, fast, slow := elementary.Log(math.Abs(v)), 10.0, 7.9
	if v < 0 {
		fast, slow = 5.5, 3.1
	}
	return math.Copysign(elementary.Exp(h+float64(0.049*(elementary.Sin(fast*h)+elementary.Sin(slow*h)))), v)
}

func oscillated(x []float64) []float64 {
	return each(x, func(_ int, v float64) float64 { return oscillate(v) })
}

// asymmetric is the report's T_asy.
func (in instance) asymmetric(beta float64, x []float64) []float64 {
	return each(x, func(i int, v float64) float64 {
		if v > 0 {
			return elementary.Pow(v, 1+float64(beta*in.place(i)*math.Sqrt(v)))
		}
		return v
	})
}

// penalty is zero inside the box.
func penalty(weight float64, x []float64) float64 {
	return float64(weight * sumOf(x, func(_ int, v float64) float64 { return square(max(0, math.Abs(v)-5)) }))
}
