package seed

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestTheDrawsAreThoseOfTheStandardLibrary(t *testing.T) {
	ours, theirs, inTail := New(1, 2), rand.New(rand.NewPCG(1, 2)), 0
	for i := range 200000 {
		got := []float64{ours.Float64(), ours.NormFloat64(), ours.ExpFloat64()}
		for k, want := range []float64{theirs.Float64(), theirs.NormFloat64(), theirs.ExpFloat64()} {
			if !(math.Abs(got[k]-want) <= 1e-12) {
				t.Fatalf("draw %d of kind %d is %v, want %v", i, k, got[k], want)
			}
		}
		if math.Abs(got[1]) > normalEdge || got[2] > exponentialEdge {
			inTail++
		}
	}
	if inTail < 150 {
		t.Errorf("only %d draws tried the tails", inTail)
	}
}
