package problems

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// maxGridPoints holds the search for one minimum to seconds.
const maxGridPoints = 3e7

// gridSide gives each axis 12/d points to a lengthscale, and never fewer than 2.
func (g process) gridSide() int {
	return max(9, 1+int(math.Ceil(2/g.lengthscale*12/float64(g.dim))))
}

// minimum descends from the lowest points of a grid. A grid point misses the
// bottom of its basin by more in higher dimensions, so there are more starts there.
func (f waves) minimum(side int) float64 {
	dim := len(f[0].frequency)
	lowest := math.Inf(1)
	settings := bfgs.Settings{FirstStep: 1 / float64(side), Tolerance: 2e-8, Iterations: 200}
	for _, start := range f.lowestOnGrid(side, 24*dim*dim) {
		end := bfgs.Minimize(bfgs.Smooth(f.valueAndGradient), gridPoint(start.index, side, dim), settings)
		lowest = min(lowest, end.Value)
	}
	return lowest
}

type gridValue struct {
	index int
	value float64
}

// lowestOnGrid splits the axes in two. Since cos(a + b) = cos a·cos b - sin a·sin b,
// the values on the whole grid are then one matrix product.
func (f waves) lowestOnGrid(side, count int) []gridValue {
	dim := len(f[0].frequency)
	split := dim / 2
	columns := int(elementary.Pow(float64(side), float64(split)))
	rows := int(elementary.Pow(float64(side), float64(dim-split)))
	right := linalg.NewMatrix(2*len(f), columns)
	for j := range columns {
		x := gridPoint(j, side, split)
		for k, w := range f {
			sin, cos := elementary.Sincos(linalg.Dot(w.frequency[:split], x) + w.phase)
			right.Set(2*k, j, -w.amplitude*cos) // negated for SubProduct
			right.Set(2*k+1, j, w.amplitude*sin)
		}
	}

	const block = 48
	left, values := linalg.NewMatrix(2*len(f), block), linalg.NewMatrix(block, columns)
	var kept []gridValue
	ceiling := math.Inf(1)
	for first := 0; first < rows; first += block {
		height := min(block, rows-first)
		for i := range height {
			x := gridPoint(first+i, side, dim-split)
			for k, w := range f {
				sin, cos := elementary.Sincos(linalg.Dot(w.frequency[split:], x))
				left.Set(2*k, i, cos)
				left.Set(2*k+1, i, sin)
			}
		}
		values.Zero()
		linalg.SubProduct(values, left, right)
		for i := range height {
			for j, value := range values.Row(i) {
				if value < ceiling {
					kept = append(kept, gridValue{(first+i)*columns + j, value})
				}
			}
		}
		if len(kept) > count {
			slices.SortStableFunc(kept, func(a, b gridValue) int { return cmp.Compare(a.value, b.value) })
			kept, ceiling = kept[:count], kept[count].value
		}
	}
	return kept
}

// gridPoint reads an index as digits in base side, the first axis lowest.
func gridPoint(index, side, dim int) []float64 {
	x := make([]float64, dim)
	for i := range x {
		x[i] = 2*float64(index%side)/float64(side-1) - 1
		index /= side
	}
	return x
}
