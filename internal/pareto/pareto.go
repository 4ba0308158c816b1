// Package pareto has dominance and the exact hypervolume, for objectives that are minimised.
package pareto

import (
	"cmp"
	"slices"
)

// MaxObjectives keeps the hypervolume cheap enough to update at each step.
const MaxObjectives = 4

// Covers reports whether a is at least as good as b in every objective.
func Covers(a, b []float64) bool {
	for k, value := range a {
		if value > b[k] {
			return false
		}
	}
	return true
}

// Inside reports whether a point is better than the reference in every objective.
func Inside(point, reference []float64) bool {
	for k, value := range reference {
		if !(point[k] < value) {
			return false
		}
	}
	return true
}

// Insert adds an item to a front, and removes those that it dominates, unless one of them covers it. So of equals, the first stays.
func Insert[T any](front []T, item T, objectives func(T) []float64) (_ []T, added bool) {
	values := objectives(item)
	if slices.ContainsFunc(front, func(other T) bool { return Covers(objectives(other), values) }) {
		return front, false
	}
	return append(slices.DeleteFunc(front, func(other T) bool { return Covers(values, objectives(other)) }), item), true
}

// Add is Insert for a front of plain values.
func Add(front [][]float64, point []float64) [][]float64 {
	front, _ = Insert(front, point, func(values []float64) []float64 { return values })
	return front
}

// Gain is the hypervolume that a point adds to some others: its own box, less what they cover of that
// (While, Bradstreet and Barone, "A fast way of calculating exact hypervolumes", 2012).
func Gain(others [][]float64, point, reference []float64) float64 {
	if !Inside(point, reference) || slices.ContainsFunc(others, func(other []float64) bool { return Covers(other, point) }) {
		return 0
	}
	box := 1.0
	for k, value := range point {
		box *= reference[k] - value
	}
	return max(float64(box)-Hypervolume(Limit(others, point), reference), 0) // rounding can leave it below 0
}

// Limit returns points that cover as much of a point's box as some others do. That is all that matters to the gain of any point in it.
// It thins out only those that it has moved onto the box's faces, since a large box may hold a whole front.
func Limit(others [][]float64, point []float64) [][]float64 {
	var corner [MaxObjectives]float64
	var within [][]float64
	limit, onFaces := corner[:len(point)], make([][]float64, 0, 8)
	for _, other := range others {
		if Covers(point, other) {
			within = append(within, other)
			continue
		}
		for k := range limit {
			limit[k] = max(other[k], point[k])
		}
		if !slices.ContainsFunc(onFaces, func(kept []float64) bool { return Covers(kept, limit) }) {
			onFaces = Add(onFaces, slices.Clone(limit))
		}
	}
	return append(onFaces, within...)
}

// Hypervolume is the volume that the points dominate, up to the reference. It sweeps along the last objective.
func Hypervolume(points [][]float64, reference []float64) (volume float64) {
	last := len(reference) - 1
	points = slices.DeleteFunc(slices.Clone(points), func(point []float64) bool { return !Inside(point, reference) })
	slices.SortStableFunc(points, func(a, b []float64) int { return cmp.Compare(a[last], b[last]) })
	var section [][]float64
	area := 0.0
	for _, point := range points {
		var added float64
		if last == 1 {
			added = max(reference[0]-point[0]-area, 0)
		} else {
			added, section = Gain(section, point[:last], reference[:last]), Add(section, point[:last])
		}
		area += added
		volume += float64(added * (reference[last] - point[last]))
	}
	return volume
}
