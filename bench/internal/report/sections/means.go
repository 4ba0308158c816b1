package sections

import (
	"fmt"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var meansPart = Part{Name: "means", Table: means, Scope: EachCell, Headline: true}

// measure is one block of the paper's Table 1.
type measure struct {
	title, column string
	of            func(trace.Run) float64
	// floor is the mean under which differences are rounding error.
	floor float64
}

var measures = []measure{
	{"Regret", "regret", trace.Regret, trace.RoundingLevel},
	{"Steps", "steps", trace.Steps, 0},
	{"Steps × regret", "steps_x_regret", trace.Product, 100 * trace.RoundingLevel},
}

// score is the mean as it is printed.
func (m measure) score(cell trace.Cell) float64 {
	return max(table.Printed(stats.Mean(cell.Values(m.of))), m.floor)
}

// means is the paper's Table 1.
func means(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Means", Header: methodHeader(v, "Problem"),
		Note: settings(v) + " The lowest of a row is marked. Regrets under 1e-12 tie, and so do products under 1e-10.",
	}
	if len(v.Methods) > mostColumns {
		return meansByRow(v, t)
	}
	for _, m := range measures {
		addBlock(v, &t, m.title, func(cell trace.Cell) (shown, score float64) {
			return stats.Mean(cell.Values(m.of)), m.score(cell)
		})
	}
	return t
}

// mostColumns is the number of methods that fit across a page.
const mostColumns = 10

// meansByRow fills the table of means with a row for each cell.
func meansByRow(v *numbers.View, t table.Table) table.Table {
	t.Header = table.Texts("Problem", "Method", "Regret", "Steps", "Steps × regret", "Successes")
	t.Note = settings(v) + " A success ends with a regret of at most 1e-6."
	for key, cell := range v.Cells() {
		row := []table.Cell{problemCell(v, key.Problem), methodCell(v, key.Method)}
		for _, m := range measures {
			row = append(row, flagged(v, table.Number(stats.Mean(cell.Finished().Values(m.of))), cell))
		}
		t.Add(append(row, outOf(cell.CountWithin(trace.SuccessLevel), cell))...)
	}
	return t
}

func settings(v *numbers.View) string {
	if len(v.Runnable()) == 0 {
		return "Means over the runs."
	}
	if v.Batch > 1 {
		return fmt.Sprintf("Means over the repetitions (%d), with seed %d and a budget of %s, in rounds of up to %d.", v.Reps, v.Seed, v.DescribeBudget(), v.Batch)
	} else if v.Parts != nil {
		return fmt.Sprintf("Means over the repetitions (up to %d), with seed %d and a budget of %s.", v.Reps, v.Seed, v.DescribeBudget())
	}
	return fmt.Sprintf("Means over the repetitions (%d), with seed %d and a budget of %s.", v.Reps, v.Seed, v.DescribeBudget())
}
