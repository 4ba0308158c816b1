package bbob

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// COCO has no running stream. Each of these starts afresh from its seed.

// uniforms come from the generator of Park and Miller, with the shuffle of Bays and Durham.
func uniforms(n int, seed int64) []float64 {
	const modulus, slots, warmUp = 1<<31 - 1, 32, 40
	state := seed
	step := func() int64 {
		state = 16807 * state % modulus
		return state
	}
	var table [slots]int64
	for k := warmUp - 1; k >= 0; k-- {
		if next := step(); k < slots {
			table[k] = next
		}
	}
	drawn, last := make([]float64, n), table[0]
	for i := range drawn {
		slot := last / (1<<26 + 1)
		last, table[slot] = table[slot], step()
		drawn[i] = float64(last) / modulus
	}
	return drawn
}

// normals are Box and Muller's, with the two uniforms of a pair n apart.
func normals(n int, seed int64) []float64 {
	u, drawn := uniforms(2*n, seed), make([]float64, n)
	for i := range drawn {
		drawn[i] = math.Sqrt(-2*elementary.Log(u[i])) * elementary.Cos(2*math.Pi*u[n+i])
	}
	return drawn
}

// rotation is an orthogonal matrix, by rows.
type rotation [][]float64

// newRotation orthonormalises random columns, by the modified method of Gram and Schmidt.
func newRotation(dim int, seed int64) rotation {
	columns := slices.Collect(slices.Chunk(normals(dim*dim, seed), dim))
	rows := rotation(slices.Collect(slices.Chunk(make([]float64, dim*dim), dim)))
	for c, column := range columns {
		for _, earlier := range columns[:c] {
			linalg.AddScaled(column, -dot(column, earlier), earlier)
		}
		length := math.Sqrt(dot(column, column))
		for i := range column {
			column[i] /= length
			rows[i][c] = column[i]
		}
	}
	return rows
}

// dot adds in order, as COCO does. f19 and f23 amplify the rounding of any other order a millionfold.
func dot(a, b []float64) (sum float64) {
	for i, value := range a {
		sum += float64(value * b[i])
	}
	return sum
}

func (r rotation) of(x []float64) []float64 {
	return each(x, func(i int, _ float64) float64 { return dot(r[i], x) })
}

// order returns the indices that sort the values upwards.
func order(values []float64) []int {
	indices := make([]int, len(values))
	for i := range indices {
		indices[i] = i
	}
	slices.SortStableFunc(indices, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	return indices
}
