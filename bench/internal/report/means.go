package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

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
func (r *results) means() table.Table {
	t := table.Table{
		Title: "Means", Header: r.methodHeader("Problem"),
		Note: r.settings() + " The lowest of a row is marked. Regrets under 1e-12 tie, and so do products under 1e-10.",
	}
	if len(r.Methods) > mostColumns {
		return r.meansByRow(t)
	}
	for _, m := range measures {
		r.addBlock(&t, m.title, func(cell trace.Cell) (shown, score float64) {
			return stats.Mean(cell.Values(m.of)), m.score(cell)
		})
	}
	return t
}

// mostColumns is the number of methods that fit across a page.
const mostColumns = 10

// meansByRow fills the table of means with a row for each cell.
func (r *results) meansByRow(t table.Table) table.Table {
	t.Header = table.Texts("Problem", "Method", "Regret", "Steps", "Steps × regret", "Successes")
	t.Note = r.settings() + " A success ends with a regret of at most 1e-6."
	r.eachCell(func(problem, method string, cell trace.Cell) {
		row := []table.Cell{r.problemCell(problem), r.methodCell(method)}
		for _, m := range measures {
			row = append(row, r.flagged(table.Number(stats.Mean(cell.Finished().Values(m.of))), cell))
		}
		t.Add(append(row, outOf(cell.CountWithin(trace.SuccessLevel), cell))...)
	})
	return t
}

func (r *results) settings() string {
	if len(r.Runnable()) == 0 {
		return "Means over the runs."
	}
	if r.Batch > 1 {
		return fmt.Sprintf("Means over the repetitions (%d), with seed %d and a budget of %s, in rounds of up to %d.", r.Reps, r.Seed, r.DescribeBudget(), r.Batch)
	} else if r.Parts != nil {
		return fmt.Sprintf("Means over the repetitions (up to %d), with seed %d and a budget of %s.", r.Reps, r.Seed, r.DescribeBudget())
	}
	return fmt.Sprintf("Means over the repetitions (%d), with seed %d and a budget of %s.", r.Reps, r.Seed, r.DescribeBudget())
}

// addBlock adds a row for each problem, with a figure for each method from the runs
// that finished. The lowest score is marked, unless its cell has a failed run.
func (r *results) addBlock(t *table.Table, title string, figure func(finished trace.Cell) (shown, score float64)) {
	t.Begin(title)
	for _, problem := range r.Problems {
		row, scores := []table.Cell{r.problemCell(problem)}, make([]float64, len(r.Methods))
		for i, method := range r.Methods {
			cell := r.cell(problem, method)
			shown, score := figure(cell.Finished())
			if len(cell.Finished()) < len(cell) {
				score = math.NaN()
			}
			row, scores[i] = append(row, r.flagged(table.Number(shown), cell)), table.Printed(score)
		}
		markBest(row[1:], scores)
		t.Add(row...)
	}
}

// medians also scores the best point evaluated, which is fair to a method that recommends no other.
func (r *results) medians() []table.Table {
	t := table.Table{Title: "Median regret", Header: r.methodHeader("Problem"), Note: "Regrets under 1e-12 count as equal."}
	add := func(title string, measure func(trace.Run) float64) {
		r.addBlock(&t, title, func(cell trace.Cell) (shown, score float64) {
			median := stats.Median(cell.Values(measure))
			return median, max(median, trace.RoundingLevel)
		})
	}
	add("Of the recommended point", trace.Regret)
	add("Of the best point evaluated", func(r trace.Run) float64 { return r.BestRegret })
	r.addBlock(&t, "Runs that end above 1e-6", func(cell trace.Cell) (shown, score float64) {
		return float64(len(cell) - cell.CountWithin(trace.SuccessLevel)), math.NaN()
	})
	return []table.Table{t}
}

func (r *results) successes() []table.Table {
	shared := r.ground.Across(r.Problems, ground.Rows)
	t := table.Table{Title: "Successes", Header: r.methodHeader("Problem"), Note: "Runs that end with a regret of at most 1e-6." + shared.Note("In the last row")}
	all := make([]trace.Cell, len(r.Methods))
	add := func(first table.Cell, cells []trace.Cell) {
		row, misses := []table.Cell{first}, make([]float64, len(cells))
		for i, cell := range cells {
			found := cell.CountWithin(trace.SuccessLevel)
			row, misses[i] = append(row, outOf(found, cell)), 1-float64(found)/float64(len(cell))
		}
		markBest(row[1:], misses)
		t.Add(row...)
	}
	for _, problem := range r.Problems {
		cells := make([]trace.Cell, len(r.Methods))
		for i, method := range r.Methods {
			if cells[i] = r.cell(problem, method); slices.Contains(shared.Problems, problem) && slices.Contains(shared.Methods, method) {
				all[i] = append(all[i], cells[i]...)
			}
		}
		add(r.problemCell(problem), cells)
	}
	add(table.Text("All"), all)
	return []table.Table{t}
}

// timing is not among the usual sections, because it differs each time.
func (r *results) timing() []table.Table {
	processors := slices.DeleteFunc(slices.Sorted(maps.Keys(r.processors)), func(name string) bool { return name == "" }) // an import has none
	t := table.Table{
		Title: "Seconds a step", Header: r.methodHeader("Problem"),
		Note: "The method's own time over all its steps, without its start-up, on " + strings.Join(processors, " and on ") + ".",
	}
	r.addBlock(&t, "", func(cell trace.Cell) (shown, score float64) {
		seconds := stats.Mean(cell.Values(func(r trace.Run) float64 { return r.Timing.Method })) / stats.Mean(cell.Values(trace.Steps))
		if len(cell) > 0 && r.Imported(cell[0].Method) {
			seconds = math.NaN()
		}
		return seconds, seconds
	})
	return []table.Table{t}
}
