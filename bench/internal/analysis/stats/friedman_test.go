package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestRankMatchesSciPyAndDemšarsTable(t *testing.T) {
	r := Rank([][]float64{{3, 2, 1}, {3, 1, 1}, {2, 3, 1}, {5, 5, 0}, {9, 2, 3}})
	if !floats.EqualApprox(r.MeanRanks, []float64{1.3, 2, 2.7}, 1e-12) || math.Abs(r.P-0.06572852861653028) > 1e-12 {
		t.Errorf("%+v", r)
	}
	for k, q := range map[int]float64{2: 1.960, 3: 2.343, 5: 2.728, 10: 3.164} {
		r := Rank([][]float64{make([]float64, k)})
		if got := r.CriticalDifference / math.Sqrt(float64(k*(k+1))/6); math.Abs(got-q) > 1e-3 || r.P != 1 {
			t.Errorf("%d methods: q is %v, and p is %v", k, got, r.P)
		}
	}
}
