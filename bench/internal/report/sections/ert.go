package sections

import (
	"fmt"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
)

var ertSection = Section{Parts: []Part{{Name: "ert", Table: ertTable, Scope: EachCell}}, File: ertFile}

// tabledTargets are those of COCO's tables, and its final one.
var tabledTargets = []float64{1e1, 1, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-8}

const ertMeaning = "The expected running time (ERT) is the evaluations of all runs, each until its best point reaches the target, divided by the runs that do. Each instance has the same weight."

// ertFile is ert.csv.
func ertFile(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("problem", "method", "dim", "target", "ert", "successes", "runs")}
	for key := range v.Cells() {
		cell := v.Trials(key.Problem, key.Method)
		for i := 0; i < len(tabledTargets) && len(cell) > 0; i++ {
			ert, successes := runtimes.ERT(cell, tabledTargets[i])
			t.Add(exact(table.Texts(key.Problem, key.Method), float64(cell.Dim()), tabledTargets[i], ert, float64(successes), float64(len(cell)))...)
		}
	}
	return t
}

func ertTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Expected running times", Header: table.Texts("Problem", "Method"),
		Note: ertMeaning + " Each column is a target of regret, and the lowest for a problem is marked.",
	}
	for _, target := range tabledTargets {
		t.Header = append(t.Header, table.Text(targetName(target)))
	}
	t.Header = append(t.Header, table.Text("Runs at 1e-8"))
	for _, s := range v.Suites() {
		t.Begin(fmt.Sprintf("%d-D", s.Dim))
		for _, problem := range s.All {
			for _, row := range ertRows(v, problem) {
				t.Add(row...)
			}
		}
	}
	return t
}

func ertRows(v *numbers.View, problem string) (rows [][]table.Cell) {
	ran := v.Ran(problem)
	for _, method := range ran {
		rows = append(rows, []table.Cell{problemCell(v, problem), methodCell(v, method)})
	}
	successes := make([]int, len(ran))
	for _, target := range tabledTargets {
		column, erts := make([]table.Cell, len(ran)), make([]float64, len(ran))
		for i, method := range ran {
			erts[i], successes[i] = runtimes.ERT(v.Trials(problem, method), target)
			column[i], erts[i] = table.Number(erts[i]), table.Printed(erts[i])
		}
		table.Rank(column, erts)
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	for i, method := range ran {
		rows[i] = append(rows[i], outOf(successes[i], v.Trials(problem, method)))
	}
	return rows
}
