package report

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func meanWithInterval(values []float64) table.Cell {
	interval := stats.MeanInterval(values)
	return table.Range(stats.Mean(values), interval.Low, interval.High)
}

func medianWithQuartiles(values []float64) table.Cell {
	q := stats.QuartilesOf(values)
	return table.Range(q.Median, q.Lower, q.Upper)
}

func outOf(count int, cell trace.Cell) table.Cell {
	return table.Cell{Text: fmt.Sprintf("%d/%d", count, len(cell))}
}

func (r *results) spread() table.Table {
	t := table.Table{
		Title: "Spread and success",
		Note: "Medians come with their quartiles, and means with 95% bootstrap intervals. A success ends with a regret of at most 1e-6. " +
			"The last columns are the expected evaluations for the recommended point to reach a regret, restarting until a run does.",
		Header: table.Texts("Problem", "Method", "Median regret", "Mean regret", "Median steps", "Mean steps", "Successes", "To 1e-2", "To 1e-6", "To 1e-10"),
	}
	r.eachCell(func(problem, method string, cell trace.Cell) {
		regrets, steps := cell.Finished().Values(trace.Regret), cell.Finished().Values(trace.Steps)
		row := []table.Cell{
			r.problemCell(problem), r.methodCell(method), r.flagged(medianWithQuartiles(regrets), cell), meanWithInterval(regrets),
			medianWithQuartiles(steps), meanWithInterval(steps), outOf(cell.CountWithin(trace.SuccessLevel), cell),
		}
		for _, expected := range expectedSteps(cell) {
			row = append(row, table.Number(expected))
		}
		t.Add(row...)
	})
	return t
}

const significance = 0.05

// rankedSteps makes a failed run the longest, since it stopped for no good reason.
func rankedSteps(r trace.Run) float64 {
	if r.Failed() {
		return math.Inf(1)
	}
	return trace.Steps(r)
}

// testedMeasure is what runs are ranked by.
type testedMeasure struct {
	title  string
	ranked func(trace.Run) float64
}

var testedMeasures = []testedMeasure{{"Regret", logRegret}, {"Steps", rankedSteps}}

// tooFewRuns warns if even a clean sweep could not be significant, among so many tests.
func (r *results) tooFewRuns(tests int) string {
	needed := int(math.Floor(math.Log2(2*float64(tests)/significance))) + 1
	if tests < 1 || len(r.Runnable()) == 0 || r.Reps >= needed {
		return ""
	}
	return fmt.Sprintf("There are too few runs to tell these methods apart: a paired test needs %d repetitions, not %d.", needed, r.Reps)
}

// test is unpaired if a side is imported. Regrets under 1e-8 then tie, since COCO stops recording there.
func (r *results) test(m testedMeasure, problem, reference, method string) stats.Test {
	a, b := r.cell(problem, reference), r.cell(problem, method)
	if !r.Imported(reference) && !r.Imported(method) {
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

func (r *results) pairedTests() table.Table {
	reference, others := r.Methods[0], r.Methods[1:]
	t := table.Table{
		Title: "Paired tests against " + r.Label(reference),
		Note: "Wilcoxon's signed-rank test, two-sided, with Holm's correction along each row. A method is called lower or higher than " +
			r.Label(reference) + " where p < 0.05. Regrets are compared by ratio, to three digits, and count as equal under 1e-12. " + r.tooFewRuns(len(others)),
		Header: append(table.Texts("Problem"), r.methodHeader("")[2:]...),
	}
	if r.Imports != nil {
		t.Title = "Tests against " + r.Label(reference)
		t.Note += " An imported method shares no seeds, so it gets the unpaired test of Mann and Whitney, in which regrets under 1e-8 count as equal."
	}
	for _, m := range testedMeasures {
		t.Begin(m.title)
		for _, problem := range r.Problems {
			tests, p := make([]stats.Test, len(others)), make([]float64, len(others))
			for i, method := range others {
				tests[i] = r.test(m, problem, reference, method)
				p[i] = tests[i].P
			}
			row := []table.Cell{r.problemCell(problem)}
			for i, adjusted := range stats.Holm(p) {
				if len(r.cell(problem, reference)) == 0 || len(r.cell(problem, others[i])) == 0 {
					row = append(row, table.Text("not run"))
					continue
				}
				verdict := "~"
				if adjusted < significance {
					verdict = map[bool]string{true: "lower", false: "higher"}[tests[i].Direction < 0]
				}
				row = append(row, table.Cell{Text: fmt.Sprintf("%s (p=%.2g)", verdict, adjusted)})
			}
			t.Add(row...)
		}
	}
	return t
}

func (r *results) meanRanks() table.Table {
	shared := r.ground.Across(r.Problems, ground.Rows)
	t := table.Table{
		Title: "Mean ranks", Header: table.Texts("Ranked by"),
		Note: "Methods are ranked from 1 within each repetition of each problem that all of them ran. Ties share a rank, and a failure is last." + shared.Note("Here"),
	}
	for _, method := range shared.Methods {
		t.Header = append(t.Header, r.methodCell(method))
	}
	for _, m := range testedMeasures {
		ranks := make([][]float64, len(shared.Methods))
		for _, problem := range shared.Problems {
			byRep := make([][]float64, r.Reps)
			for _, method := range shared.Methods {
				for _, run := range r.cell(problem, method) {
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
		markBest(row[1:], means)
		t.Add(row...)
	}
	return t
}

func (r *results) statistics() []table.Table {
	if len(r.Methods) < 2 {
		return []table.Table{r.spread()}
	}
	if r.Imports != nil { // ranks within a repetition need pairs
		return []table.Table{r.spread(), r.pairedTests()}
	}
	return []table.Table{r.spread(), r.pairedTests(), r.meanRanks()}
}

// logRegret makes a paired test compare ratios. Runs that end in the same wrong basin agree to three digits, and so tie.
func logRegret(r trace.Run) float64 { return math.Log10(table.Printed(trace.RankedRegret(r))) }
