package sections

import (
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var feasiblePart = Part{Name: "feasible", Table: feasible, Scope: EachCell, Headline: true}

func isConstrained(run trace.Run) bool { return run.Curves != nil && run.Curves.Constrained }

func countFeasible(cell trace.Cell) (count int) {
	for _, run := range cell {
		if run.Feasible() {
			count++
		}
	}
	return count
}

// feasible has a row for each problem that has constraints.
func feasible(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Runs that found a feasible point", Header: methodHeader(v, "Problem"),
		Note: "Only feasible points count towards regret and targets. " +
			"A run that found none, or that recommends an infeasible one, has an infinite regret.",
	}
	for _, problem := range v.ProblemsWhere(isConstrained) {
		row := []table.Cell{problemCell(v, problem)}
		for _, method := range v.Methods {
			row = append(row, outOf(countFeasible(v.Cell(problem, method)), v.Cell(problem, method)))
		}
		t.Add(row...)
	}
	return t
}
