package linalg

import "math"

// These stand in for gonum's, whose order of summation and fusing depend on the processor.

// Dot is Σ aᵢbᵢ.
func Dot(a, b []float64) float64 {
	if len(a) != len(b) {
		panic("linalg: lengths do not match")
	}
	var s0, s1, s2, s3 float64 // four sums overlap their additions
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += float64(a[0] * b[0])
		s1 += float64(a[1] * b[1])
		s2 += float64(a[2] * b[2])
		s3 += float64(a[3] * b[3])
	}
	for i, value := range a {
		s0 += float64(value * b[i])
	}
	return (s0 + s1) + (s2 + s3)
}

// AddScaled adds scale·x to dst.
func AddScaled(dst []float64, scale float64, x []float64) { AddScaledTo(dst, dst, scale, x) }

// AddScaledTo sets dst to y + scale·x, and returns it.
func AddScaledTo(dst, y []float64, scale float64, x []float64) []float64 {
	if len(dst) != len(x) || len(y) != len(x) {
		panic("linalg: lengths do not match")
	}
	for i, value := range x {
		dst[i] = y[i] + float64(scale*value)
	}
	return dst
}

// AddOuter adds scale·xxᵀ to the upper triangle of m.
func AddOuter(m Matrix, scale float64, x []float64) {
	for i, value := range x {
		AddScaled(m.Row(i)[i:], scale*value, x[i:])
	}
}

// MaxNorm is the greatest |xᵢ|.
func MaxNorm(x []float64) (greatest float64) {
	for _, value := range x {
		greatest = max(greatest, math.Abs(value))
	}
	return greatest
}

// Norm is the Euclidean length.
func Norm(x []float64) float64 {
	if squared := Dot(x, x); squared > 1e-280 && squared < 1e280 {
		return math.Sqrt(squared)
	}
	// The squares have left the range of a float, so the entries are rescaled first.
	size, squared := MaxNorm(x), 0.0
	if size == 0 || math.IsInf(size, 0) {
		return size
	}
	for _, value := range x {
		squared += float64((value / size) * (value / size))
	}
	return size * math.Sqrt(squared)
}

// Distance is the Euclidean one, for points of moderate size.
func Distance(a, b []float64) float64 {
	squared := 0.0
	for i, value := range a {
		squared += float64((value - b[i]) * (value - b[i]))
	}
	return math.Sqrt(squared)
}
