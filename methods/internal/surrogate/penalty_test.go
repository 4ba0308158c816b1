package surrogate

import (
	"math"
	"slices"
	"testing"
)

func TestOnlyAJumpIsTakenForAPenalty(t *testing.T) {
	spread, inf := [][]float64{{-1}, {-0.5}, {0}, {0.5}, {0.8}, {1}}, math.Inf(1)
	clustered := [][]float64{{0}, {1e-4}, {2e-4}, {3e-4}, {0.8}, {1}}
	for name, c := range map[string]struct {
		points       [][]float64
		values, want []float64
	}{
		"huge, and not all equal":   {spread, []float64{3, 1, 0, 2, 1e30, 2e30}, []float64{3, 1, 0, 2, inf, inf}},
		"modest, and repeated":      {spread, []float64{3, 1, 0, 2, 100, 100}, []float64{3, 1, 0, 2, inf, inf}},
		"the largest float":         {spread, []float64{-3, -1, 0, -2, 1, math.MaxFloat64}, []float64{-3, -1, 0, -2, 1, inf}},
		"a steep wall":              {spread, []float64{3, 1, 0, 2, 1e3, 1e6}, nil},
		"a cluster at a minimum":    {clustered, []float64{0, 1e-8, 4e-8, 9e-8, 0.64, 1}, nil},
		"two levels and nothing in": {spread, []float64{0, 0, 0, 0, 1, 1}, nil},
	} {
		if c.want == nil {
			c.want = slices.Clone(c.values)
		}
		if got := WithoutPenalties(c.points, c.values); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}
