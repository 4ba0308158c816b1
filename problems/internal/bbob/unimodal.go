package bbob

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
)

var suite = [Functions]func(instance) function{
	sphere, separableEllipsoid, separableRastrigin, buecheRastrigin, linearSlope,
	attractiveSector, stepEllipsoid, rosenbrock, rotatedRosenbrock,
	ellipsoid, discus, bentCigar, sharpRidge, differentPowers,
	rastrigin, weierstrass, schaffers(10), schaffers(1000), griewankRosenbrock,
	schwefel, gallagher(101, 5, math.Sqrt(1000)), gallagher(21, 4.9, 1000), katsuura, lunacek,
}

func squaredLength(z []float64) float64 { return dot(z, z) }

func weightedSquares(weights, z []float64) float64 {
	return sumOf(z, func(i int, v float64) float64 { return weights[i] * v * v })
}

func sphere(in instance) function {
	return func(x []float64) float64 { return squaredLength(in.shift(x)) }
}

func separableEllipsoid(in instance) function {
	weights := in.ramp(1e6)
	return func(x []float64) float64 { return weightedSquares(weights, oscillated(in.shift(x))) }
}

// linearSlope is flat beyond the corner where its minimum is.
func linearSlope(in instance) function {
	slopes := in.ramp(10)
	return func(x []float64) float64 {
		return sumOf(x, func(i int, v float64) float64 {
			return slopes[i] * max(0, 5-float64(math.Copysign(1, in.optimum[i])*v))
		})
	}
}

func attractiveSector(in instance) function {
	stretch := in.stretch(10)
	return func(x []float64) float64 {
		return elementary.Pow(oscillate(sumOf(in.r.of(stretch(in.q.of(in.shift(x)))), func(i int, z float64) float64 {
			if z*in.optimum[i] > 0 {
				return square(100 * z)
			}
			return square(z)
		})), 0.9)
	}
}

func stepEllipsoid(in instance) function {
	stretch, weights := in.stretch(10), in.ramp(100)
	return func(x []float64) float64 {
		smooth := stretch(in.q.of(in.shift(x)))
		stepped := each(smooth, func(_ int, v float64) float64 {
			if math.Abs(v) > 0.5 {
				return round(v)
			}
			return round(10*v) / 10
		})
		return float64(0.1*max(1e-4*math.Abs(smooth[0]), weightedSquares(weights, in.r.of(stepped)))) + penalty(1, x)
	}
}

// valleys are Rosenbrock's terms at x + offset. The report scales x too, but only beyond 64 dimensions.
func valleys(x []float64, offset float64) []float64 {
	return each(x[1:], func(i int, next float64) float64 {
		z := x[i] + offset
		return float64(100*square(square(z)-(next+offset))) + square(z-1)
	})
}

func itself(_ int, v float64) float64 { return v }

func rosenbrock(in instance) function {
	floats.Scale(0.75, in.optimum)
	return func(x []float64) float64 { return sumOf(valleys(in.shift(x), 1), itself) }
}

func rotatedRosenbrock(in instance) function {
	return func(x []float64) float64 { return sumOf(valleys(in.q.of(x), 0.5), itself) }
}

func ellipsoid(in instance) function {
	weights := in.ramp(1e6)
	return func(x []float64) float64 { return weightedSquares(weights, oscillated(in.r.of(in.shift(x)))) }
}

func discus(in instance) function {
	return func(x []float64) float64 {
		z := oscillated(in.r.of(in.shift(x)))
		return float64(1e6*square(z[0])) + squaredLength(z[1:])
	}
}

func bentCigar(in instance) function {
	in.optimum = randomOptimum(in.dim, in.seed+secondSeed)
	return func(x []float64) float64 {
		z := in.r.of(in.asymmetric(0.5, in.r.of(in.shift(x))))
		return square(z[0]) + float64(1e6*squaredLength(z[1:]))
	}
}

func sharpRidge(in instance) function {
	stretch := in.stretch(10)
	return func(x []float64) float64 {
		z := in.r.of(stretch(in.q.of(in.shift(x))))
		return square(z[0]) + float64(100*math.Sqrt(squaredLength(z[1:])))
	}
}

func differentPowers(in instance) function {
	return func(x []float64) float64 {
		return math.Sqrt(sumOf(in.r.of(in.shift(x)),
			func(i int, z float64) float64 { return elementary.Pow(math.Abs(z), 2+float64(4*in.place(i))) }))
	}
}
