package sections

import (
	"fmt"
	"strings"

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
	// roundings is the mean under which differences are rounding error, as a multiple of that in a regret.
	roundings float64
}

var measures = []measure{
	{"Regret", "regret", trace.Regret, 1},
	{"Steps", "steps", trace.Steps, 0},
	{"Steps × regret", "steps_x_regret", trace.Product, 100},
}

func (m measure) mean(cell trace.Cell) float64 { return stats.Mean(cell.Values(m.of)) }

// measuresOf gives so many, or only the regret if the steps say nothing.
func measuresOf(v *numbers.View, count int) []measure {
	if v.Stops || v.Complete {
		return measures[:count]
	}
	return measures[:1]
}

// means is the paper's Table 1.
func means(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Means", Header: methodHeader(v, "Problem"),
		Note: settings(v) + " The lowest of a row is marked." + ties(v),
	}
	if len(v.Methods) > maxColumns {
		return meansByRow(v, t)
	}
	for _, m := range measuresOf(v, 3) {
		addBlock(v, &t, m.title, m.roundings, m.mean)
	}
	return t
}

// maxColumns is the number of methods that fit across a page.
const maxColumns = 10

// meansByRow fills the table of means with a row for each cell.
func meansByRow(v *numbers.View, t table.Table) table.Table {
	t.Header = table.Texts("Problem", "Method", "Regret", "Steps", "Steps × regret", "Successes")
	t.Note = settings(v) + " A success ends with a regret of at most 1e-6."
	for key, cell := range v.Cells() {
		row := []table.Cell{problemCell(v, key.Problem), methodCell(v, key.Method)}
		for _, m := range measures {
			row = append(row, flagged(v, table.Number(m.mean(cell.Finished())), cell))
		}
		t.Add(append(row, outOf(cell.CountWithin(trace.SuccessLevel), cell))...)
	}
	return withoutSteps(v, t, "Steps", "Steps × regret")
}

// withoutSteps drops those columns, if they say nothing.
func withoutSteps(v *numbers.View, t table.Table, headings ...string) table.Table {
	if v.Stops || v.Complete {
		return t
	}
	return t.Without(headings)
}

func settings(v *numbers.View) string {
	if len(v.Runnable()) == 0 {
		return "Means over the runs."
	}
	text := fmt.Sprintf("Means over the repetitions (%d), with seed %d and a budget of %s", v.Reps, v.Seed, v.DescribeBudget())
	if v.Parts != nil {
		text = strings.Replace(text, "(", "(up to ", 1)
	}
	if v.Batch > 1 && v.Async {
		text += fmt.Sprint(", with up to ", v.Batch, " at once")
	} else if v.Batch > 1 {
		text += fmt.Sprint(", in rounds of up to ", v.Batch)
	}
	return text + "."
}
