package linalg

// LeastSquares minimises |Ax - b| for the system [A b], where A has full rank. It also returns the factor of AᵀA.
// Givens rotations take in one row at a time, so rows that differ in size by many decades keep their accuracy.
func LeastSquares(system Matrix) (x []float64, factor Cholesky) {
	n := system.Cols - 1
	r, row := NewMatrix(n, n+1), make([]float64, n+1)
	for i := range system.Rows {
		copy(row, system.Row(i))
		for k := range n {
			cos, sin, _ := givens(r.At(k, k), row[k])
			rotate(r.Row(k)[k:], row[k:], cos, sin)
		}
	}
	factor = Cholesky{U: r.Columns(0, n), inverse: make([]float64, n)}
	for k := range n {
		factor.inverse[k] = 1 / r.At(k, k)
	}
	x = r.Column(make([]float64, n), n)
	factor.BackSubstitute(x)
	return x, factor
}
