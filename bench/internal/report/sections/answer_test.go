package sections

import (
	"slices"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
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
	v.Ground = ground.Of(v.Study, runs, ground.Limit{})
	return v
}

func TestTheAnswerNamesTheLeaderAndHowSurely(t *testing.T) {
	for want, v := range map[string]*numbers.View{
		"b leads. It is clearly ahead of every other method.":                                                 made([2]float64{1e-3, 10}, [2]float64{1e-9, 90}),
		"a leads. It is clearly ahead of every other method, in steps where the regrets tie.":                 made([2]float64{9e-13, 10}, [2]float64{0, 90}),
		"a and b tie for the lead. The lead could be chance.":                                                 made([2]float64{0.0282, 10}, [2]float64{0.0282 - 1e-10, 10}),
		"a and c tie for the lead. It is clearly ahead of 1 of the 2 others, in steps where the regrets tie.": made([2]float64{0, 10}, [2]float64{1, 5}, [2]float64{0, 10}),
	} {
		if lines, _ := Answer(v, false); lines[0] != want {
			t.Errorf("%q, want %q", lines[0], want)
		}
	}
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
