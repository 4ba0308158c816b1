package sections

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/analysis/verdict"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var statisticsSection = Section{Parts: []Part{
	{Name: "spread", Table: spread, Scope: EachCell},
	{Name: "tests", Table: pairedTests, Scope: EachProblem}, {Name: "ranks", Table: meanRanks},
}}

func medianWithQuartiles(values []float64) table.Cell {
	q := stats.QuartilesOf(values)
	return table.Spelt(table.Format, q.Median, q.Lower, q.Upper)
}

func spread(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Spread and success",
		Note: "Medians come with their quartiles." + noMeanIntervals + " A success ends with a regret of at most 1e-6. " +
			"The last columns are the expected evaluations for the recommended point to reach a regret, restarting until a run does.",
		Header: table.Texts("Problem", "Method", "Median regret", "Mean regret",
			"Median steps", "Mean steps", "Successes", "To 1e-2", "To 1e-6", "To 1e-10"),
	}
	for key, cell := range v.Cells() {
		regrets, steps := cell.Finished().Values(trace.Regret), cell.Finished().Values(trace.Steps)
		row := []table.Cell{
			problemCell(v, key.Problem), methodCell(v, key.Method), flagged(v, medianWithQuartiles(regrets), cell), meanCell(regrets),
			medianWithQuartiles(steps), meanCell(steps), outOf(cell.CountWithin(trace.SuccessLevel), cell),
		}
		for _, expected := range expectedSteps(cell) {
			row = append(row, table.Number(expected))
		}
		t.Add(row...)
	}
	return withoutSteps(v, t, "Median steps", "Mean steps")
}

// cost makes a paired test compare ratios of regrets. Runs that end in the same wrong basin agree to three digits, and so tie.
// COCO records no regret under its final target.
func (m measure) cost(v *numbers.View, imported bool) verdict.Cost {
	if m.column == "steps" {
		return verdict.Steps
	}
	return func(run trace.Run) float64 {
		floor := v.Targets[run.Problem].Rounding
		if imported {
			floor = study.Absolute.Hardest
		}
		return math.Log10(table.Printed(run.RegretAbove(floor)))
	}
}

// TooFewRuns warns if even a clean sweep of a problem could not be significant.
func TooFewRuns(v *numbers.View) string {
	needed := verdict.RunsNeeded(max(len(v.Methods)-1, 1))
	if len(v.Methods) < 2 || len(v.Runnable()) == 0 || v.Reps >= needed {
		return ""
	}
	return fmt.Sprintf("There are too few runs to test single problems: the paired tests need %d repetitions, not %d.", needed, v.Reps)
}

func pairedTests(v *numbers.View) table.Table {
	reference, others := v.Methods[0], v.Methods[1:]
	if len(others) == 0 {
		return table.Table{}
	}
	t := table.Table{
		Title: "Paired tests against " + v.Label(reference),
		Note: "Wilcoxon's signed-rank test, two-sided, with Holm's correction along each row. A method is called lower or higher than " +
			v.Label(reference) + " where p < 0.05, and ~ means that the difference could be chance. A repeated deterministic run counts once, " +
			"and a row that no result could have made significant is left out. Regrets are compared by ratio, to three digits." + ties(v),
		Header: append(table.Texts("Problem"), methodHeader(v, "")[2:]...),
	}
	if v.Imports != nil {
		t.Title = "Tests against " + v.Label(reference)
		t.Note += " An imported method shares no seeds, so it gets the unpaired test of Mann and Whitney, " +
			"in which regrets under 1e-8 count as equal."
	}
	for _, m := range measures[:2] {
		block := table.Block{Title: m.title}
		for _, problem := range v.Problems {
			if row, telling := testsOn(v, m, problem); telling || v.Complete {
				block.Rows = append(block.Rows, row)
			}
		}
		if block.Rows != nil {
			t.Blocks = append(t.Blocks, block)
		}
	}
	return t
}

// testsOn also reports whether any of them could have been significant.
func testsOn(v *numbers.View, m measure, problem string) (row []table.Cell, telling bool) {
	reference, others := v.Methods[0], v.Methods[1:]
	tests, p := make([]stats.Test, len(others)), make([]float64, len(others))
	for i, method := range others {
		tests[i] = verdict.TestRuns(v.Cell(problem, reference), v.Cell(problem, method), m.cost(v, v.Imported(reference) || v.Imported(method)))
		p[i] = tests[i].P
		telling = telling || tests[i].MinP*float64(len(others)) < verdict.Significance
	}
	row = []table.Cell{problemCell(v, problem)}
	for i, adjusted := range stats.Holm(p) {
		word, text := "~", pCell(adjusted).Text
		if significant := adjusted < verdict.Significance; significant && tests[i].Direction < 0 {
			word = "lower"
		} else if significant {
			word = "higher"
		}
		cell := table.Cell{Text: word + " (p=" + text + ")", Fields: []table.Field{{Text: word}, {Name: "p", Text: text}}}
		if len(v.Cell(problem, reference)) == 0 || len(v.Cell(problem, others[i])) == 0 {
			cell = table.Text("not run")
		}
		row = append(row, cell)
	}
	return row, telling
}

func meanRanks(v *numbers.View) table.Table {
	if len(v.Methods) < 2 || v.Imports != nil { // ranks within a repetition need pairs
		return table.Table{}
	}
	shared := v.Ground.Across(v.Problems, ground.Rows)
	t := table.Table{
		Title: "Mean ranks", Header: table.Texts("Ranked by"),
		Note: "Methods are ranked from 1 within each repetition of each problem that all of them ran. " +
			"Ties share a rank, and a failure is last." + shared.Note("Here"),
	}
	for _, method := range shared.Methods {
		t.Header = append(t.Header, methodCell(v, method))
	}
	for _, m := range measuresOf(v, 2) {
		row, means := table.Texts(m.title), verdict.MeanRanks(v.Ground, shared, m.cost(v, false))
		for i, mean := range means {
			means[i] = table.Printed(mean)
			row = append(row, table.Number(mean))
		}
		table.Rank(row[1:], means)
		t.Add(row...)
	}
	return t
}
