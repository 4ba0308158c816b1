package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/gate"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/internal/words"
)

// Comparisons lists those of a check that differ, under the study's labels. It has no rows if there are none.
func Comparisons(v gate.Verdict, s study.Study) table.Table {
	t := table.Table{
		Title: "Baseline against candidate", Header: table.Texts("Problem", "Method", "Measure", "Baseline", "Candidate", "Change", "Verdict"),
		Note: fmt.Sprintf("Figures are geometric means. Regret is floored at %g, and a success is at most %g. ",
			v.Floor, max(v.Floor, trace.SuccessLevel)) +
			"Runtime is the mean of the steps to targets between the baseline's first regret and its last. p is corrected for all rows. " +
			"~ is a change that is not significant, or too small to matter, and ? one that cannot be judged. Identical cells are not listed.",
	}
	if slices.ContainsFunc(v.Comparisons, func(c *gate.Comparison) bool { return c.Measure == gate.Time }) {
		t.Note += " Time is the method's seconds for a run, at the speed of the baseline's machine."
	}
	for _, c := range slices.DeleteFunc(slices.Clone(v.Comparisons), func(c *gate.Comparison) bool { return c.Verdict == gate.Same }) {
		problem, change := s.Label(c.Problem), c.Change
		if c.Pooled > 0 {
			problem = fmt.Sprintf("%d problems together", c.Pooled)
		}
		before, after := table.Number(float64(c.Baseline)), table.Number(float64(c.Candidate))
		if c.Measure == gate.Successes {
			before.Text = fmt.Sprint(c.Baseline, "/", c.Runs[0])
			after.Text = fmt.Sprint(c.Candidate, "/", c.Runs[1])
		}
		if c.Unit != "" {
			before.Text, after.Text = before.Text+" "+c.Unit, after.Text+" "+c.Unit
		}
		if c.P != nil {
			change += fmt.Sprintf(" (p=%.3f n=%d+%d)", *c.P, c.Runs[0], c.Runs[1])
		}
		verdict := map[gate.Judgement]string{gate.Worse: "REGRESSION", gate.Better: "better",
			gate.Alike: "~", gate.TooFew: "?", gate.Unsteady: "?"}[c.Verdict]
		t.Add(append(table.Texts(problem, s.Label(c.Method), gate.Title(c.Measure)),
			before, after, table.Cell{Text: change}, table.Text(verdict))...)
	}
	return t
}

// Conclusion gives a verdict in sentences.
func Conclusion(v gate.Verdict) string {
	switch v.Outcome {
	case gate.Identical:
		return fmt.Sprintf("No regression: all %d runs are identical.", v.IdenticalRuns)
	case gate.Empty:
		return "Nothing was compared, since none of these cells is current."
	case gate.Regression:
		return fmt.Sprintf("regressions: %d", v.Regressions)
	case gate.Incomplete:
		return "the baseline is incomplete; run its study again, or pick the cells that it has with --methods, --problems and --reps"
	case gate.Undecided:
		if v.RepetitionsNeeded == 0 {
			return fmt.Sprintf("time is undecided, since the calibration was unsteady: it took %.2g times its best, as on a busy machine; "+
				"measure both sides on a quiet one", v.Contention)
		}
		return fmt.Sprintf("the runs differ, but there are too few runs to tell whether for the worse; "+
			"the baseline and the candidate each need %d repetitions", v.RepetitionsNeeded)
	}
	var sizes []string
	for _, measure := range slices.Sorted(maps.Keys(v.Detectable)) {
		sizes = append(sizes, gate.Title(measure)+" "+gate.DescribeRatio(v.Detectable[measure]))
	}
	text := "No regression.\nA small one can be missed. In the least sensitive cell, " +
		"this check would have caught these changes about four times in five:\n" + words.List(sizes) + "."
	if v.Improvements > 0 {
		text += fmt.Sprintf("\nThe candidate is better in %d of the comparisons. To make it the baseline, check again with --accept.",
			v.Improvements)
	}
	return text
}

// VerdictMarkdown is a verdict for a pull request. It shows what was found, and folds the other comparisons away.
func VerdictMarkdown(v gate.Verdict, s study.Study) string {
	heading := map[gate.Outcome]string{
		gate.Regression: "Regression", gate.Incomplete: "Incomplete baseline", gate.Undecided: "Undecided",
		gate.Pass: "No regression found", gate.Identical: "Identical", gate.Empty: "Nothing compared",
	}[v.Outcome]
	text := "## " + table.MarkdownText(study.OneLine(s.Name)) + ": " + heading + "\n\n"
	for line := range strings.Lines(strings.NewReplacer("No regression.\n", "", ":\n", ": ").Replace(Conclusion(v))) {
		text += table.MarkdownText(strings.ToUpper(line[:1])+strings.TrimRight(line[1:], ".\n")) + ".\n\n"
	}
	for _, found := range []bool{true, false} {
		part := v
		part.Comparisons = slices.DeleteFunc(slices.Clone(v.Comparisons),
			func(c *gate.Comparison) bool { return (c.Verdict == gate.Worse || c.Verdict == gate.Better) != found })
		switch t := Comparisons(part, s); {
		case len(t.Blocks) == 0:
		case found:
			text += t.Markdown()
		default:
			t.Title = "Other comparisons"
			text += "<details><summary>Other comparisons</summary>\n\n" + t.Markdown() + "</details>\n"
		}
	}
	return text
}
