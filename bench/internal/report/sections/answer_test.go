package sections

import (
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// made gives each method, a to c, twelve equal runs on one problem, from its regret and its steps.
func made(ends ...[2]float64) *numbers.View {
	v := &numbers.View{Study: study.Study{Problems: []string{"p"}, Reps: 12}}
	var runs []trace.Run
	for i, end := range ends {
		key := [2]string{"p", string(rune('a' + i))}
		v.Methods = append(v.Methods, key[1])
		for rep := range v.Reps {
			run := trace.Run{Key: trace.Key{Problem: key[0], Method: key[1], Rep: rep}, Origin: trace.Origin{Budget: 300}}
			run.Regret, run.Steps = end[0], int(end[1])
			runs = append(runs, run)
		}
	}
	v.Ground, v.Targets, v.Stops = ground.Of(v.Study, runs, ground.Limit{}), runtimes.TargetsOf(v.Study, runs), true
	return v
}

func TestTheAnswerNamesTheLeaderAndHowSurely(t *testing.T) {
	for want, regrets := range map[string]map[string][][]float64{
		"Within 100 evaluations, ei leads with 60.8% of the targets. Against random, ei wins on 1 problem, loses on 0 and ties on 0. " +
			"Its lead is 39.2 points. ei is clearly ahead of random.": {"ei": falls(8, 9e-7), "random": falls(8, 9e-3)},
		"Within 100 evaluations, random leads with 60.8% of the targets. Against ei, random wins on 1 problem, loses on 0 and ties on 0. " +
			"Its lead is 39.2 points. Too few distinct runs differ for a test to tell random from ei.": {"ei": falls(5, 9e-3), "random": falls(5, 9e-7)},
		"Within 100 evaluations, ei and random tie at 100.0% of the targets. ei ties throughout with random. " +
			"random stops soonest, after 1 steps on average, against 2 for ei.": {"ei": falls(1, 1e-11), "random": {{0}}},
	} {
		if got := strings.Join(Answer(viewOf(regrets)).Lines, " "); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

// falls are runs that go from a regret of 1 to nearly the same one.
func falls(count int, regret float64) (runs [][]float64) {
	for rep := range count {
		runs = append(runs, []float64{1, regret * (1 - float64(rep)/100)})
	}
	return runs
}

func TestWhatIsMarkedAgreesWithWhatIsPrinted(t *testing.T) {
	for _, c := range []struct {
		v     *numbers.View
		block int
		want  []bool
	}{
		{made([2]float64{0.0282, 10}, [2]float64{0.0282 - 1e-10, 10}, [2]float64{0.0283, 10}), 0, []bool{true, true, false}},
		{made([2]float64{3.6e-14, 30}, [2]float64{5e-19, 300}, [2]float64{9e-13, 300}), 2, []bool{true, true, false}},
	} {
		var marks []bool
		for _, cell := range means(c.v).Blocks[c.block].Rows[0][1:] {
			marks = append(marks, cell.Best())
		}
		if !slices.Equal(marks, c.want) {
			t.Errorf("%v", means(c.v).Blocks[c.block])
		}
	}
}

func TestMissesShowAfterAMethodHasStopped(t *testing.T) {
	v := made([2]float64{1e-14, 10})
	cell := v.Cell("p", "a")
	cell[0].Regret, cell[1].Regret, cell[2].Regret = 0.12, 0.12, 0.12
	if s := finalRegrets(v.Styles["a"], cell, 1); !slices.Equal(s.Y, []float64{1e-14, 0.12}) || !slices.Equal(s.Shares, []float64{0.75, 0.25}) {
		t.Errorf("%+v", s)
	}
}
