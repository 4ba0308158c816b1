package linalg

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Cholesky is the factorisation A = UᵀU. Its zero value is ready for use, and
// it keeps its storage from one factorisation to the next.
type Cholesky struct {
	// U is upper triangular. The entries below its diagonal are arbitrary.
	U Matrix
	// MinPivot is the value that each pivot, U(i, i)², must exceed.
	MinPivot float64

	inverse []float64 // 1/U(i, i)
}

// Cholesky returns a factorisation with room for an n × n matrix.
func (s *Scratch) Cholesky(n int) Cholesky {
	return Cholesky{U: s.Matrix(n, n), inverse: s.Floats(n)}
}

// resize makes U n × n and keeps its leading block of size keep.
func (c *Cholesky) resize(n, keep int) {
	if n > c.U.Stride || n*c.U.Stride > len(c.U.Data) || n > cap(c.inverse) {
		room := n + n/8
		u, inverse := NewMatrix(room, room), make([]float64, room)
		u.View(0, 0, keep, keep).Copy(c.U)
		copy(inverse, c.inverse[:keep])
		c.U, c.inverse = u, inverse
	}
	c.U.Rows, c.U.Cols, c.inverse = n, n, c.inverse[:n]
}

// Factorize factorises a + jitter·I from the upper triangle of a, and reports
// whether that matrix is positive definite.
func (c *Cholesky) Factorize(a Matrix, jitter float64) bool {
	return c.FactorizeRows(a.Rows, jitter, func(block Matrix, first int) {
		block.Copy(a.View(first, first, block.Rows, block.Cols))
	})
}

// FactorizePart factorises the rows and columns of a that the ascending indices pick.
func (c *Cholesky) FactorizePart(a Matrix, indices []int) bool {
	return c.FactorizeRows(len(indices), 0, func(block Matrix, first int) {
		for i := range block.Rows {
			from, to := a.Row(indices[first+i]), block.Row(i)
			for j, index := range indices[first:] {
				to[j] = from[index]
			}
		}
	})
}

// FactorizeRows is Factorize for an n × n matrix that is computed on demand, so
// that an early failure saves the rest. fill writes the block of a few rows
// that starts at entry (first, first) and runs to the last column.
func (c *Cholesky) FactorizeRows(n int, jitter float64, fill func(block Matrix, first int)) bool {
	c.resize(n, 0)
	data, stride := c.U.Data, c.U.Stride
	for i := 0; i < n; {
		rows := stripHeight(n - i)
		block := data[i*stride+i:]
		fill(Matrix{rows, n - i, stride, block}, i)
		for k := range rows {
			block[k*stride+k] += jitter
		}
		strip(block, stride, data[i:], stride, data[i:], stride, i, rows, rows, nil)
		if !c.factorDiagonalBlock(i, rows) {
			return false
		}
		if rest := n - i - rows; rest > 0 {
			strip(block[rows:], stride, data[i:], stride, data[i+rows:], stride, i, rows, rest, c.inverse[i:])
		}
		i += rows
	}
	return true
}

// factorDiagonalBlock follows stripPortable's order of operations, so that the
// result does not depend on the height of the strips.
func (c *Cholesky) factorDiagonalBlock(first, size int) bool {
	stride := c.U.Stride
	block := c.U.Data[first*stride+first:]
	for i := range size {
		row := block[i*stride:][i:size]
		if !c.setPivot(first+i, row[0]) {
			return false
		}
		for j := 1; j < len(row); j++ {
			row[j] *= c.inverse[first+i]
		}
		for k := 1; k < len(row); k++ {
			source := row[k:]
			factor, target := -source[0], block[(i+k)*(stride+1):][:len(source)]
			for j, value := range source {
				target[j] = math.FMA(factor, value, target[j])
			}
		}
	}
	return true
}

func (c *Cholesky) setPivot(i int, pivot float64) bool {
	root := math.Sqrt(pivot)
	c.U.Data[i*c.U.Stride+i] = root
	c.inverse[i] = 1 / root
	return pivot > c.MinPivot && pivot <= math.MaxFloat64
}

// Extend appends a row and a column to A in O(n²), with the same bits as a new
// factorisation. column is the new last column, diagonal entry included, and is
// overwritten. After a failure c must be factorised again.
func (c *Cholesky) Extend(column []float64, jitter float64) bool {
	n := c.U.Rows
	above := ColumnOf(column[:n])
	c.Whiten(above)
	column[n] += jitter
	SubColumnDots(column[n:], above, above)
	c.resize(n+1, n)
	c.U.SetColumn(n, column[:n])
	return c.setPivot(n, column[n])
}

// Whiten overwrites b with U⁻ᵀb.
func (c *Cholesky) Whiten(b Matrix) {
	n := c.U.Rows
	b.mustBe(n, b.Cols)
	for j := 0; j < b.Cols; j += panelWidth {
		cols := min(panelWidth, b.Cols-j)
		for i := 0; i < n; {
			rows := stripHeight(n - i)
			strip(b.Data[i*b.Stride+j:], b.Stride, c.U.Data[i:], c.U.Stride, b.Data[j:], b.Stride, i, rows, cols, c.inverse[i:])
			i += rows
		}
	}
}

// BackSubstitute overwrites x with U⁻¹x.
func (c *Cholesky) BackSubstitute(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = (x[i] - Dot(c.U.Row(i)[i+1:], x[i+1:])) * c.inverse[i]
	}
}

// Solve overwrites x with A⁻¹x.
func (c *Cholesky) Solve(x []float64) {
	c.Whiten(ColumnOf(x))
	c.BackSubstitute(x)
}

// SubColoured computes dst -= Uᵀz, which has covariance A if z is white noise.
func (c *Cholesky) SubColoured(dst, z Matrix) {
	const height = 24 // whole strips on every path
	for i := 0; i < c.U.Rows; i += height {
		rows := min(height, c.U.Rows-i)
		for k := i; k < i+rows; k++ {
			clear(c.U.Row(k)[i:k])
		}
		SubProduct(dst.View(i, 0, rows, dst.Cols), c.U.View(0, i, i+rows, rows), z.View(0, 0, i+rows, z.Cols))
	}
}

// SubInverse computes dst -= A⁻¹, for a symmetric dst.
func (c *Cholesky) SubInverse(scratch *Scratch, dst Matrix) {
	n := c.U.Rows
	// A⁻¹ = LᵀL for the lower triangle L = U⁻ᵀ. Working by panels of columns skips its zeros.
	const width = 24
	l := scratch.Matrix(n, n)
	l.Zero()
	for first := 0; first < n; first += width {
		rows, cols := n-first, min(width, n-first)
		panel := l.View(first, first, rows, cols)
		for j := range cols {
			panel.Set(j, j, 1)
		}
		(&Cholesky{U: c.U.View(first, first, rows, rows), inverse: c.inverse[first:]}).Whiten(panel)
		SubProduct(dst.View(first, 0, cols, first+cols), panel, l.View(first, 0, rows, first+cols))
	}
	for i := range n {
		for j, value := range dst.Row(i)[:i] {
			dst.Set(j, i, value)
		}
	}
}

// LogDet returns ln det A.
func (c *Cholesky) LogDet() float64 {
	// One logarithm serves many pivots, until their product nears the ends of the range.
	sum, product := 0.0, 1.0
	for _, inverse := range c.inverse {
		product *= inverse
		if product > 1e100 || product < 1e-100 {
			sum, product = sum+elementary.Log(product), 1
		}
	}
	return -2 * (sum + elementary.Log(product))
}
