// Package linalg holds the few dense operations on which a Gaussian process
// spends its time: the kernel fill, Cholesky, triangular solves and products.
//
// They run on AVX-512, AVX2 or NEON, or in portable Go, and give the same bits on
// each. So do the few other routines that a run needs. None starts a goroutine.
package linalg

//go:generate go run -C asmgen . -pkg linalg -out ../vector_amd64.s -stubs ../vector_amd64.go
//go:generate go run -C asmgen ./neon ../vector_arm64.s

// Matrix is a view of row-major data: entry (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	stride := paddedStride(cols)
	return Matrix{rows, cols, stride, make([]float64, rows*stride)}
}

// paddedStride is an odd number of cache lines, so that walking down a column
// uses every cache set instead of thrashing a few.
func paddedStride(cols int) int { return (cols+7)&^7 | 8 }

// ColumnOf views x as a matrix of one column.
func ColumnOf(x []float64) Matrix { return Matrix{len(x), 1, 1, x} }

// RowOf views x as a matrix of one row.
func RowOf(x []float64) Matrix { return Matrix{1, len(x), len(x), x} }

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set assigns entry (i, j).
func (m Matrix) Set(i, j int, value float64) { m.Data[i*m.Stride+j] = value }

// Row returns row i, sharing its storage.
func (m Matrix) Row(i int) []float64 {
	if m.Cols == 0 {
		return nil
	}
	return m.Data[i*m.Stride:][:m.Cols]
}

// Column copies column j into dst, and returns dst.
func (m Matrix) Column(dst []float64, j int) []float64 {
	for i := range m.Rows {
		dst[i] = m.At(i, j)
	}
	return dst
}

// SetColumn copies x into column j.
func (m Matrix) SetColumn(j int, x []float64) {
	for i, value := range x {
		m.Set(i, j, value)
	}
}

// View returns the rows × cols block whose first entry is (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if i < 0 || j < 0 || rows < 0 || cols < 0 || i+rows > m.Rows || j+cols > m.Cols {
		panic("linalg: view outside the matrix")
	}
	if rows == 0 || cols == 0 {
		return Matrix{rows, cols, m.Stride, nil}
	}
	return Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+j:]}
}

// Columns returns count whole columns, starting at column first.
func (m Matrix) Columns(first, count int) Matrix { return m.View(0, first, m.Rows, count) }

// Copy fills m from the leading block of src.
func (m Matrix) Copy(src Matrix) {
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// AddIdentity adds a multiple of the identity to a square m.
func (m Matrix) AddIdentity(multiple float64) {
	for i := range m.Rows {
		m.Row(i)[i] += multiple
	}
}

// Zero clears m.
func (m Matrix) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// mustBe guards the assembly, which checks no bounds itself.
func (m *Matrix) mustBe(rows, cols int) {
	if m.Rows != rows || m.Cols != cols {
		panic("linalg: shapes do not match")
	}
	if rows > 0 && cols > 0 && (m.Stride < cols || len(m.Data) < (rows-1)*m.Stride+cols) {
		panic("linalg: data is shorter than the shape")
	}
}
