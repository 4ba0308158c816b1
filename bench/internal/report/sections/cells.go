package sections

import (
	"fmt"
	"math"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func problemCell(v *numbers.View, problem string) table.Cell {
	return table.Cell{Text: v.Label(problem), Kind: table.Problem}
}

func methodCell(v *numbers.View, method string) table.Cell {
	return table.Cell{Text: v.Label(method), Kind: table.Method}
}

// methodHeader is a first column, then a column for each method.
func methodHeader(v *numbers.View, first string) []table.Cell {
	header := table.Texts(first)
	for _, method := range v.Methods {
		header = append(header, methodCell(v, method))
	}
	return header
}

// expected is the number of runs that a cell should have.
func expected(v *numbers.View, cell trace.Cell) int {
	if len(cell) == 0 {
		return v.Reps
	} else if v.Imported(cell[0].Method) {
		return len(cell)
	}
	return v.RepsOf(cell[0].Problem, cell[0].Method)
}

// shortfall says how a cell lacks runs, or is empty if it is whole.
func shortfall(v *numbers.View, cell trace.Cell) string {
	var lacks []string
	if failed := len(cell) - len(cell.Finished()); failed > 0 {
		lacks = append(lacks, fmt.Sprint(failed, " failed"))
	}
	if missing := expected(v, cell) - len(cell); missing > 0 {
		lacks = append(lacks, fmt.Sprint(missing, " missing"))
	}
	return strings.Join(lacks, ", ")
}

// flagged shows a cell's shortfall beside its figure.
func flagged(v *numbers.View, figure table.Cell, cell trace.Cell) table.Cell {
	switch lacks := shortfall(v, cell); {
	case len(cell) == 0 && (v.Imports != nil || v.Parts != nil):
		figure = table.Cell{Text: "not run"}
	case len(cell.Finished()) == 0:
		figure = table.Cell{Text: lacks}
	case lacks != "":
		figure = figure.Remarked(lacks)
	}
	return figure
}

func meanWithInterval(values []float64) table.Cell {
	interval := stats.MeanInterval(values)
	return table.Range(stats.Mean(values), interval.Low, interval.High)
}

func outOf(count int, cell trace.Cell) table.Cell { return table.OutOf(count, len(cell)) }

// exact appends numbers at full precision.
func exact(row []table.Cell, values ...float64) []table.Cell {
	for _, value := range values {
		row = append(row, table.Cell{Text: trace.Number(value)})
	}
	return row
}

// addBlock adds a row for each problem, with a figure for each method from the runs
// that finished. The lowest score is marked, unless its cell has a failed run.
func addBlock(v *numbers.View, t *table.Table, title string, figure func(finished trace.Cell) (shown, score float64)) {
	t.Begin(title)
	for _, problem := range v.Problems {
		row, scores := []table.Cell{problemCell(v, problem)}, make([]float64, len(v.Methods))
		for i, method := range v.Methods {
			cell := v.Cell(problem, method)
			shown, score := figure(cell.Finished())
			if len(cell.Finished()) < len(cell) {
				score = math.NaN()
			}
			row, scores[i] = append(row, flagged(v, table.Number(shown), cell)), table.Printed(score)
		}
		table.Rank(row[1:], scores)
		t.Add(row...)
	}
}
