package sections

import (
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// table1 gives BLOSSOM and its rivals the same regrets on each of the six problems, with one miss at the loose target.
func table1(blossom, rivals float64, stop methods.Stop) *numbers.View {
	s := study.Study{Problems: sixProblems, Methods: sixMethods, Reps: 3, Budget: 300}
	var runs []trace.Run
	for key := range s.Keys() {
		run := trace.Run{Key: key, Origin: trace.Origin{Budget: 300}, Stop: stop, Steps: 50, Regret: rivals}
		if slices.Contains(twoTargets, key.Method) {
			run.Regret = blossom
		}
		if key.Method == twoTargets[0] && key.Rep == 0 {
			run.Regret = 0.2
		}
		runs = append(runs, run)
	}
	return &numbers.View{Study: s, Ground: ground.Of(s, runs, ground.Limit{})}
}

func TestVerdictsFollowTheRuns(t *testing.T) {
	for i, c := range []struct {
		v    *numbers.View
		want []string
	}{
		{table1(1e-14, 1e-6, methods.Converged), []string{holds, holds, holds, holds, holds, holds}},
		{table1(1e-14, 1e-13, methods.Converged), []string{holds, holds, holdsInPart, holdsInPart, notReproduced, holds}},
		{table1(0.5, 1e-6, methods.Budget), slices.Repeat([]string{notReproduced}, 6)},
	} {
		var verdicts []string
		for _, row := range claimsTable(c.v).Blocks[0].Rows {
			verdicts = append(verdicts, row[2].Text)
		}
		if !slices.Equal(verdicts, c.want) {
			t.Errorf("case %d: %q", i, verdicts)
		}
	}
	if rows := claimsTable(made([2]float64{0, 1})).Blocks; rows != nil {
		t.Errorf("another study has %v", rows)
	}
}

func TestAClaimThatDoesNotHoldNamesOurDepartures(t *testing.T) {
	for _, row := range claimsTable(table1(1e-14, 1e-13, methods.Converged)).Blocks[0].Rows {
		if strings.Contains(row[1].Text, "departures from the paper") == (row[2].Text == holds) {
			t.Error(row)
		}
	}
}
