package problems

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// Basins is a family of smooth functions on [-1, 1]^dim, each the soft minimum of 2 to 30 rotated bowls.
// Their floors differ by anything from a hundredth of the walls between them to as much as those, whatever their widths.
func Basins(dim int) (Family, error) {
	if dim < 2 || dim > 6 {
		return nil, fmt.Errorf("dim is %d; it must be from 2 to 6", dim)
	}
	return func(seed uint64) Problem {
		f := drawBowls(dim, seed)
		return onCube(dim, -1, 1, f.minimum(), func(x []float64) float64 { return f.valueAndGradient(make([]float64, dim), x) })
	}, nil
}

// bowl is floor + |rows·(x - centre)|².
type bowl struct {
	floor  float64
	centre []float64
	rows   [][]float64
}

type bowls []bowl

// softness is the height over which one bowl gives way to another. A wall has a height of about 1.
const softness = 0.05

func drawBowls(dim int, parent uint64) (f bowls) {
	rng := seed.Stream(parent, "basins", 0)
	count := int(2 * elementary.Pow(15.5, rng.Float64()))
	spread := elementary.Pow(0.01, rng.Float64())
	steepness := 1.5 * elementary.Pow(float64(count), 1/float64(dim)) / math.Sqrt(float64(dim))
	for len(f) < count {
		b := bowl{floor: spread * rng.Float64(), centre: cube.Uniform(rng, dim)}
		floats.Scale(0.9, b.centre)
		size := steepness * elementary.Pow(2, rng.Float64()-0.5)
		for i := range dim {
			row := cube.Direction(rng, dim)
			floats.Scale(0.6, row)
			row[i]++
			floats.Scale(size, row)
			b.rows = append(b.rows, row)
		}
		if slices.ContainsFunc(f, func(other bowl) bool { return b.swallows(other) || other.swallows(b) }) {
			steepness *= 1.002 // so that there is room at last
			continue
		}
		f = append(f, b)
	}
	return f
}

// swallows reports whether it leaves the other no minimum of its own.
func (b bowl) swallows(other bowl) bool {
	return b.valueAndGradient(make([]float64, len(b.centre)), other.centre) < other.floor+10*softness
}

func (b bowl) valueAndGradient(gradient, x []float64) float64 {
	clear(gradient)
	offset, value := floats.SubTo(make([]float64, len(x)), x, b.centre), b.floor
	for _, row := range b.rows {
		along := linalg.Dot(row, offset)
		value += square(along)
		linalg.AddScaled(gradient, 2*along, row)
	}
	return value
}

func (f bowls) valueAndGradient(gradient, x []float64) float64 {
	values, gradients := make([]float64, len(f)), linalg.NewMatrix(len(f), len(x))
	for k, b := range f {
		values[k] = b.valueAndGradient(gradients.Row(k), x)
	}
	clear(gradient)
	lowest, total := slices.Min(values), 0.0 // taken out, so that the weights cannot all underflow
	for k, value := range values {
		weight := elementary.Exp((lowest - value) / softness)
		total += weight
		linalg.AddScaled(gradient, weight, gradients.Row(k))
	}
	floats.Scale(1/total, gradient)
	return lowest - float64(softness*elementary.Log(total))
}

func (f bowls) minimum() float64 {
	lowest := math.Inf(1)
	for _, b := range f {
		end := bfgs.Minimize(bfgs.Smooth(f.valueAndGradient), b.centre, bfgs.Settings{FirstStep: 1e-4, Tolerance: 1e-10, Iterations: 100})
		lowest = min(lowest, end.Value)
	}
	return lowest
}
