package report

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func (r *results) constrained(problem string) bool {
	return slices.ContainsFunc(r.Methods, func(method string) bool {
		return slices.ContainsFunc(r.cell(problem, method), func(run trace.Run) bool { return run.Course != nil && run.Course.Constrained })
	})
}

func countFeasible(cell trace.Cell) (count int) {
	for _, run := range cell {
		if run.Feasible() {
			count++
		}
	}
	return count
}

// feasible has a row for each problem that has constraints.
func (r *results) feasible() table.Table {
	t := table.Table{
		Title: "Runs that found a feasible point", Header: r.methodHeader("Problem"),
		Note: "Only feasible points count towards regret and targets. A run that found none, or that recommends an infeasible one, has an infinite regret.",
	}
	for _, problem := range r.Problems {
		if r.constrained(problem) {
			row := []table.Cell{r.problemCell(problem)}
			for _, method := range r.Methods {
				row = append(row, outOf(countFeasible(r.cell(problem, method)), r.cell(problem, method)))
			}
			t.Add(row...)
		}
	}
	return t
}
