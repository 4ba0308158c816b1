package blossomplus

import (
	"reflect"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

func TestRoundsAreFullAndFewerAndTheRunStillStops(t *testing.T) {
	p, _ := problems.BBOB(10, 3, 2001)
	single := solve(t, p, methods.Task{Budget: 2000})
	for _, batch := range []int{4, 16} {
		result := solve(t, p, methods.Task{Budget: 2000, Batch: batch})
		if result.Stop != methods.Converged || result.Best.Y-p.Minimum > 1e-6 || 2*result.Rounds > single.Rounds || 4*len(result.History) < 3*batch*result.Rounds {
			t.Errorf("batch %d: %g after %d steps in %d rounds, against %d (%s)", batch, result.Best.Y-p.Minimum, len(result.History), result.Rounds, single.Rounds, result.Stop)
		}
		for i, e := range result.History {
			if slices.ContainsFunc(result.History[:i], func(earlier methods.Evaluation) bool { return slices.Equal(earlier.X, e.X) }) {
				t.Errorf("batch %d: step %d is a repeat", batch, i+1)
			}
		}
		if short := solve(t, p, methods.Task{Budget: 101, Batch: batch}); !reflect.DeepEqual(short.History, result.History[:101]) {
			t.Errorf("batch %d: a run that is cut within a round is no prefix", batch)
		}
	}
}
