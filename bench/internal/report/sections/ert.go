package sections

import (
	"fmt"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
)

var ertSection = Section{Parts: []Part{{Name: "ert", Table: ertTable, Scope: EachCell}}, File: ertFile}

const ertMeaning = "The expected running time (ERT) is the evaluations of all runs, each until its best point reaches the target, " +
	"divided by the runs that do. Each instance has the same weight."

// ertFile is ert.csv, whose targets are always absolute.
func ertFile(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("problem", "method", "dim", "target", "ert", "successes", "runs")}
	for key := range v.Cells() {
		cell := v.Trials(key.Problem, key.Method)
		if len(cell) == 0 {
			continue
		}
		for _, target := range runtimes.COCOTabled {
			ert, successes := runtimes.ERT(cell, target)
			t.Add(exact(table.Texts(key.Problem, key.Method), float64(cell.Dim()), target, ert, float64(successes), float64(len(cell)))...)
		}
	}
	return t
}

func ertTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Expected running times", Header: table.Texts("Problem", "Method"),
		Note: ertMeaning + " Each column is a target, and the lowest for a problem is marked." + v.Targets.Meaning(v.Problems),
	}
	targets := v.Targets.Tabled()
	for _, target := range targets {
		t.Header = append(t.Header, table.Text(runtimes.Spell(target)))
	}
	t.Header = append(t.Header, table.Text("Runs at "+runtimes.Spell(targets[len(targets)-1])))
	for _, s := range v.Suites() {
		t.Begin(fmt.Sprintf("%d-D", s.Dim))
		for _, problem := range s.All {
			for _, row := range ertRows(v, problem, targets) {
				t.Add(row...)
			}
		}
	}
	return t
}

func ertRows(v *numbers.View, problem string, targets []float64) (rows [][]table.Cell) {
	ran := v.Ran(problem)
	for _, method := range ran {
		rows = append(rows, []table.Cell{problemCell(v, problem), methodCell(v, method)})
	}
	successes := make([]int, len(ran))
	for _, target := range targets {
		column, erts := make([]table.Cell, len(ran)), make([]float64, len(ran))
		for i, method := range ran {
			erts[i], successes[i] = runtimes.ERT(v.Trials(problem, method), target*v.Targets[problem].Unit)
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
