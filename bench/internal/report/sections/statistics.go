package sections

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var statisticsSection = Section{Parts: []Part{
	{Name: "spread", Table: spread, Scope: EachCell}, {Name: "tests", Table: pairedTests, Scope: EachProblem}, {Name: "ranks", Table: meanRanks},
}}

func medianWithQuartiles(values []float64) table.Cell {
	q := stats.QuartilesOf(values)
	return table.Range(q.Median, q.Lower, q.Upper)
}

func spread(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Spread and success",
		Note: "Medians come with their quartiles, and means with 95% bootstrap intervals. A success ends with a regret of at most 1e-6. " +
			"The last columns are the expected evaluations for the recommended point to reach a regret, restarting until a run does.",
		Header: table.Texts("Problem", "Method", "Median regret", "Mean regret", "Median steps", "Mean steps", "Successes", "To 1e-2", "To 1e-6", "To 1e-10"),
	}
	for key, cell := range v.Cells() {
		regrets, steps := cell.Finished().Values(trace.Regret), cell.Finished().Values(trace.Steps)
		row := []table.Cell{
			problemCell(v, key.Problem), methodCell(v, key.Method), flagged(v, medianWithQuartiles(regrets), cell), meanWithInterval(regrets),
			medianWithQuartiles(steps), meanWithInterval(steps), outOf(cell.CountWithin(trace.SuccessLevel), cell),
		}
		for _, expected := range expectedSteps(cell) {
			row = append(row, table.Number(expected))
		}
		t.Add(row...)
	}
	return t
}

const significance = 0.05

// rankedSteps makes a failed run the longest, since it stopped for no good reason.
func rankedSteps(run trace.Run) float64 {
	if run.Failed() {
		return math.Inf(1)
	}
	return trace.Steps(run)
}

// testedMeasure is what runs are ranked by.
type testedMeasure struct {
	title  string
	ranked func(trace.Run) float64
}

var testedMeasures = []testedMeasure{{"Regret", logRegret}, {"Steps", rankedSteps}}

// TooFewRuns warns if even a clean sweep could not be significant. It counts every pair of methods, as the strictest of the report's tests does.
func TooFewRuns(v *numbers.View) string {
	if len(v.Methods) < 2 || len(v.Runnable()) == 0 {
		return ""
	}
	needed := int(math.Floor(math.Log2(2*float64(pairs(v.Methods))/significance))) + 1
	if v.Reps >= needed {
		return ""
	}
	return fmt.Sprintf("There are too few runs to tell all these methods apart: the paired tests need %d repetitions, not %d.", needed, v.Reps)
}

func pairs(methods []string) int { return len(methods) * (len(methods) - 1) / 2 }

// rankTest is unpaired if a side is imported. Regrets under 1e-8 then tie, since COCO stops recording there.
func rankTest(v *numbers.View, m testedMeasure, problem, reference, method string) stats.Test {
	a, b := v.Cell(problem, reference), v.Cell(problem, method)
	if !v.Imported(reference) && !v.Imported(method) {
		a, b = trace.Paired(a, b)
		return stats.SignedRank(a.Values(m.ranked), b.Values(m.ranked))
	}
	floored := func(run trace.Run) float64 {
		run.Regret = max(run.Regret, runtimes.Targets[0])
		return m.ranked(run)
	}
	if len(a) == 0 || len(b) == 0 {
		return stats.Test{P: 1}
	}
	return stats.StratifiedRankSum([]stats.Stratum{{A: a.Values(floored), B: b.Values(floored)}})
}

func pairedTests(v *numbers.View) table.Table {
	reference, others := v.Methods[0], v.Methods[1:]
	if len(others) == 0 {
		return table.Table{}
	}
	t := table.Table{
		Title: "Paired tests against " + v.Label(reference),
		Note: "Wilcoxon's signed-rank test, two-sided, with Holm's correction along each row. A method is called lower or higher than " +
			v.Label(reference) + " where p < 0.05, and ~ means that the difference could be chance. Regrets are compared by ratio, to three digits, and count as equal under 1e-12. " + TooFewRuns(v),
		Header: append(table.Texts("Problem"), methodHeader(v, "")[2:]...),
	}
	if v.Imports != nil {
		t.Title = "Tests against " + v.Label(reference)
		t.Note += " An imported method shares no seeds, so it gets the unpaired test of Mann and Whitney, in which regrets under 1e-8 count as equal."
	}
	for _, m := range testedMeasures {
		t.Begin(m.title)
		for _, problem := range v.Problems {
			tests, p := make([]stats.Test, len(others)), make([]float64, len(others))
			for i, method := range others {
				tests[i] = rankTest(v, m, problem, reference, method)
				p[i] = tests[i].P
			}
			row := []table.Cell{problemCell(v, problem)}
			for i, adjusted := range stats.Holm(p) {
				if len(v.Cell(problem, reference)) == 0 || len(v.Cell(problem, others[i])) == 0 {
					row = append(row, table.Text("not run"))
					continue
				}
				verdict := "~"
				if adjusted < significance {
					verdict = map[bool]string{true: "lower", false: "higher"}[tests[i].Direction < 0]
				}
				row = append(row, table.Cell{Text: fmt.Sprintf("%s (p=%.2g)", verdict, adjusted), Fields: []table.Field{{Text: verdict}, {Name: "p", Text: fmt.Sprintf("%.2g", adjusted)}}})
			}
			t.Add(row...)
		}
	}
	return t
}

func meanRanks(v *numbers.View) table.Table {
	if len(v.Methods) < 2 || v.Imports != nil { // ranks within a repetition need pairs
		return table.Table{}
	}
	shared := v.Ground.Across(v.Problems, ground.Rows)
	t := table.Table{
		Title: "Mean ranks", Header: table.Texts("Ranked by"),
		Note: "Methods are ranked from 1 within each repetition of each problem that all of them ran. Ties share a rank, and a failure is last." + shared.Note("Here"),
	}
	for _, method := range shared.Methods {
		t.Header = append(t.Header, methodCell(v, method))
	}
	for _, m := range testedMeasures {
		ranks := make([][]float64, len(shared.Methods))
		for _, problem := range shared.Problems {
			byRep := make([][]float64, v.Reps)
			for _, method := range shared.Methods {
				for _, run := range v.Cell(problem, method) {
					byRep[run.Rep] = append(byRep[run.Rep], m.ranked(run))
				}
			}
			for _, values := range byRep {
				for i, rank := range stats.Ranks(values) {
					if len(values) == len(shared.Methods) {
						ranks[i] = append(ranks[i], rank)
					}
				}
			}
		}
		row, means := table.Texts(m.title), make([]float64, len(ranks))
		for i := range ranks {
			means[i] = table.Printed(stats.Mean(ranks[i]))
			row = append(row, table.Number(means[i]))
		}
		table.Rank(row[1:], means)
		t.Add(row...)
	}
	return t
}

// logRegret makes a paired test compare ratios. Runs that end in the same wrong basin agree to three digits, and so tie.
func logRegret(run trace.Run) float64 { return math.Log10(table.Printed(trace.RankedRegret(run))) }
