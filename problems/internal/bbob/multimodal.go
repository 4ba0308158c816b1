package bbob

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// ripples are Rastrigin's, which vanish at whole numbers.
func ripples(z []float64) float64 {
	return float64(10 * (float64(len(z)) - sumOf(z, func(_ int, v float64) float64 { return elementary.Cos(2 * math.Pi * v) })))
}

func rippledBowl(z []float64) float64 { return ripples(z) + squaredLength(z) }

func separableRastrigin(in instance) function {
	stretch := in.stretch(10)
	return func(x []float64) float64 { return rippledBowl(stretch(in.asymmetric(0.2, oscillated(in.shift(x))))) }
}

func buecheRastrigin(in instance) function {
	for i := 0; i < in.dim; i += 2 {
		in.optimum[i] = math.Abs(in.optimum[i])
	}
	stretch := in.stretch(10)
	return func(x []float64) float64 {
		z := stretch(oscillated(in.shift(x)))
		for i := 0; i < in.dim; i += 2 {
			if z[i] > 0 {
				z[i] *= 10
			}
		}
		return rippledBowl(z) + penalty(100, x)
	}
}

func rastrigin(in instance) function {
	stretch := in.stretch(10)
	return func(x []float64) float64 {
		return rippledBowl(in.r.of(stretch(in.q.of(in.asymmetric(0.2, oscillated(in.r.of(in.shift(x))))))))
	}
}

func weierstrass(in instance) function {
	waves := func(_ int, v float64) (sum float64) {
		for height, frequency := 1.0, 1.0; height >= 0x1p-11; height, frequency = height/2, frequency*3 {
			sum += float64(height * elementary.Cos(2*math.Pi*(v+0.5)*frequency))
		}
		return sum
	}
	stretch, n, lowest := in.stretch(0.01), float64(in.dim), waves(0, 0)
	return func(x []float64) float64 {
		z := in.r.of(stretch(in.q.of(oscillated(in.r.of(in.shift(x))))))
		return float64(10*elementary.Pow(sumOf(z, waves)/n-lowest, 3)) + penalty(10/n, x)
	}
}

func schaffers(condition float64) func(instance) function {
	return func(in instance) function {
		stretch := in.stretch(condition)
		return func(x []float64) float64 {
			z := stretch(in.q.of(in.asymmetric(0.5, in.r.of(in.shift(x)))))
			sum := sumOf(z[1:], func(i int, next float64) float64 {
				squared := square(z[i]) + square(next)
				return elementary.Pow(squared, 0.25) * (1 + square(elementary.Sin(50*elementary.Pow(squared, 0.1))))
			})
			return square(sum/float64(in.dim-1)) + penalty(10, x)
		}
	}
}

func griewankRosenbrock(in instance) function {
	return func(x []float64) float64 {
		return 10 + 10*sumOf(valleys(in.q.of(x), 0.5), func(_ int, v float64) float64 { return v/4000 - elementary.Cos(v) })/float64(in.dim-1)
	}
}

// mirror doubles each coordinate, with the sign of an offset.
func mirror(offsets, x []float64) []float64 {
	return each(x, func(i int, v float64) float64 { return float64(math.Copysign(2, offsets[i]) * v) })
}

func schwefel(in instance) function {
	// These are where x·sin √x is greatest under 500, in hundreds, and its value there.
	const peak, height = 4.2096874637, 418.9828872724339
	signs, stretch := uniforms(in.dim, in.seed), in.stretch(10)
	floats.AddConst(-0.5, signs)
	return func(x []float64) float64 {
		a := mirror(signs, x)
		floats.AddConst(-peak, a)
		b := slices.Clone(a)
		linalg.AddScaled(b[1:], 0.25, a[:in.dim-1])
		z := each(stretch(b), func(_ int, v float64) float64 { return float64(100 * (v + peak)) })
		beyond := sumOf(z, func(_ int, v float64) float64 { return square(max(0, math.Abs(v)-500)) })
		return float64(0.01 * (beyond + height - sumOf(z,
			func(_ int, v float64) float64 { return v * elementary.Sin(math.Sqrt(math.Abs(v))) })/float64(in.dim)))
	}
}

// gallagher is Gaussian peaks, turned over. The first is the highest.
func gallagher(peaks int, halfWidth, firstCondition float64) func(instance) function {
	return func(in instance) function {
		centres := slices.Collect(slices.Chunk(uniforms(in.dim*peaks, in.seed), in.dim))
		weights := make([][]float64, peaks)
		heights, conditions := []float64{10}, []float64{firstCondition}
		for p, rank := range order(uniforms(peaks-1, in.seed)) {
			heights = append(heights, 1.1+8*float64(p)/float64(peaks-2))
			conditions = append(conditions, elementary.Pow(1000, float64(rank)/float64(peaks-2)))
		}
		for p := range peaks {
			for _, rank := range order(uniforms(in.dim, in.seed+1000*int64(p))) {
				weights[p] = append(weights[p], elementary.Pow(conditions[p], in.place(rank)-0.5))
			}
			centres[p] = in.q.of(each(centres[p], func(_ int, u float64) float64 { return float64(2*halfWidth*u) - halfWidth }))
		}
		floats.Scale(0.8, centres[0])
		return func(x []float64) float64 {
			turned, offset, highest := in.q.of(x), make([]float64, in.dim), 0.0
			for p, centre := range centres {
				highest = max(highest, heights[p]*elementary.Exp(-weightedSquares(weights[p], floats.SubTo(offset, turned, centre))/float64(2*in.dim)))
			}
			return square(oscillate(10-highest)) + penalty(1, x)
		}
	}
}

func katsuura(in instance) function {
	stretch, n := in.stretch(100), float64(in.dim)
	power := 10 / elementary.Pow(n, 1.2)
	return func(x []float64) float64 {
		product := 1.0
		for i, z := range in.r.of(stretch(in.q.of(in.shift(x)))) {
			teeth := 0.0
			for scale := 2.0; scale <= 0x1p32; scale *= 2 {
				teeth += math.Abs(float64(scale*z)-round(scale*z)) / scale
			}
			product *= 1 + float64(float64(i+1)*teeth)
		}
		return float64(10/(n*n)*(elementary.Pow(product, power)-1)) + penalty(1, x)
	}
}

// lunacek has two funnels under Rastrigin's ripples. The wider is the higher.
func lunacek(in instance) function {
	const near = 2.5
	signs, stretch, n := normals(in.dim, in.seed), in.stretch(100), float64(in.dim)
	flatness := 1 - 1/(2*math.Sqrt(n+20)-8.2)
	far := -math.Sqrt((near*near - 1) / flatness)
	return func(x []float64) float64 {
		fromNear, fromFar := mirror(signs, x), mirror(signs, x)
		floats.AddConst(-near, fromNear)
		floats.AddConst(-far, fromFar)
		funnel := min(squaredLength(fromNear), n+float64(flatness*squaredLength(fromFar)))
		return funnel + ripples(in.r.of(stretch(in.q.of(fromNear)))) + penalty(1e4, x)
	}
}
