package problems

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/seed"
)

// Wells is a family of functions on [-1, 1]^dim, each a sum of six Gaussian wells.
// Depth and width are independent, so the deepest well is often not the easiest to find.
func Wells(dim int) (Family, error) {
	if dim < 1 || dim > 10 {
		return nil, fmt.Errorf("dim is %d; it must be from 1 to 10", dim)
	}
	return func(seed uint64) Problem { return drawWells(dim, seed) }, nil
}

const wellCount = 6

type well struct {
	depth          float64
	centre, widths []float64
}

type wellSum []well

// drawWells gives a well a depth from 0.5 to 1, and a width from 0.1√d to 0.3√d,
// stretched by up to √2 either way on each axis.
func drawWells(dim int, parent uint64) Problem {
	rng := seed.Stream(parent, "wells", 0)
	f := make(wellSum, wellCount)
	for k := range f {
		f[k] = well{depth: (1 + rng.Float64()) / 2, centre: cube.Uniform(rng, dim)}
		floats.Scale(0.9, f[k].centre)
		width := 0.1 * math.Sqrt(float64(dim)) * elementary.Pow(3, rng.Float64())
		for range dim {
			f[k].widths = append(f[k].widths, width*elementary.Pow(2, rng.Float64()-0.5))
		}
	}
	return onCube(dim, -1, 1, f.minimum(), func(x []float64) float64 { return f.valueAndGradient(make([]float64, len(x)), x) })
}

func (f wellSum) valueAndGradient(gradient, x []float64) (sum float64) {
	clear(gradient)
	for _, w := range f {
		exponent := 0.0
		for i, width := range w.widths {
			exponent += float64(square((x[i]-w.centre[i])/width) / 2)
		}
		drop := float64(w.depth * elementary.Exp(-exponent))
		sum -= drop
		for i, width := range w.widths {
			gradient[i] += drop * (x[i] - w.centre[i]) / (width * width)
		}
	}
	return sum
}

// minimum descends from each centre, and from between each pair, where two wells may add up to a deeper one.
func (f wellSum) minimum() (lowest float64) {
	for k, a := range f {
		for _, b := range f[k:] {
			start := floats.AddTo(make([]float64, len(a.centre)), a.centre, b.centre)
			floats.Scale(0.5, start)
			end := bfgs.Minimize(bfgs.Smooth(f.valueAndGradient), start, bfgs.Settings{FirstStep: 0.02, Tolerance: 2e-8, Iterations: 200})
			lowest = min(lowest, end.Value)
		}
	}
	return lowest
}
