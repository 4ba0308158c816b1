package report

import (
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/gate"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// Comparisons lists those of a check that differ, under the study's labels. It has no rows if there are none.
func Comparisons(v gate.Verdict, s study.Study) table.Table {
	t := table.Table{
		Title: "Baseline against candidate", Header: table.Texts("Problem", "Method", "Measure", "Baseline", "Candidate", "Change", "Verdict"),
		Note: "Figures are geometric means. Regret is floored at 1e-12, and a success is at most 1e-6. The way down is the mean of the steps to " +
			"levels of regret between the first and the last. p is corrected for all rows. ~ is a change that is not significant, or too small " +
			"to matter, and ? one with too few runs to tell. Identical cells are not listed.",
	}
	for _, c := range slices.DeleteFunc(slices.Clone(v.Comparisons), func(c *gate.Comparison) bool { return c.Verdict == gate.Same }) {
		problem, change := s.Label(c.Problem), c.Change
		if c.Pooled > 0 {
			problem = fmt.Sprintf("%d problems together", c.Pooled)
		}
		before, after := table.Number(float64(c.Baseline)), table.Number(float64(c.Candidate))
		if c.Measure == gate.Successes {
			before.Text, after.Text = fmt.Sprint(c.Baseline, "/", c.Runs[0]), fmt.Sprint(c.Candidate, "/", c.Runs[1])
		}
		if c.P != nil {
			change += fmt.Sprintf(" (p=%.3f n=%d+%d)", *c.P, c.Runs[0], c.Runs[1])
		}
		verdict := map[gate.Judgement]string{gate.Worse: "REGRESSION", gate.Better: "better", gate.Alike: "~", gate.TooFew: "?"}[c.Verdict]
		t.Add(append(table.Texts(problem, s.Label(c.Method), c.Measure), before, after, table.Cell{Text: change}, table.Text(verdict))...)
	}
	return t
}
