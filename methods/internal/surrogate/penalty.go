package surrogate

import (
	"math"
	"slices"
)

// Heuristics by which a value is taken for a penalty.
// Each is a jump above the next lower value, relative to the range of all the lower ones.
const (
	anyJump      = 1e5
	repeatedJump = 3 // enough for the highest value, if it was returned more than once
	// minExtent is the share of the points' extent that the lower ones must span. A cluster at a minimum has a tiny range too.
	minExtent = 0.2
)

// WithoutPenalties returns the values with +Inf in place of those that only say that a point is
// forbidden. Beside such a jump, all that the other values say would be lost in a smooth model.
func WithoutPenalties(points [][]float64, values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(values)), func(y float64) bool { return math.IsInf(y, 1) })
	n := len(sorted)
	for i := 3; i < n; i++ {
		jump, below := sorted[i]-sorted[i-1], sorted[i-1]-sorted[0]
		repeated := i < n-1 && sorted[i] == sorted[n-1]
		if below > 0 && (jump/anyJump > below || repeated && jump/repeatedJump > below) &&
			extent(points, values, sorted[i]) >= minExtent*extent(points, values, math.Inf(1)) {
			cleaned := slices.Clone(values)
			for j, y := range values {
				if y >= sorted[i] {
					cleaned[j] = math.Inf(1)
				}
			}
			return cleaned
		}
	}
	return values
}

// extent is the longest side of the box around the points whose values are under a level.
func extent(points [][]float64, values []float64, level float64) (longest float64) {
	for axis := range points[0] {
		low, high := math.Inf(1), math.Inf(-1)
		for i, x := range points {
			if values[i] < level {
				low, high = min(low, x[axis]), max(high, x[axis])
			}
		}
		longest = max(longest, high-low)
	}
	return longest
}
