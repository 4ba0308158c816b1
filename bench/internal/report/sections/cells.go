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

// meanCell keeps the columns in which a spreadsheet once had its limits.
func meanCell(values []float64) table.Cell {
	return table.Spelt(table.Format, stats.Mean(values), math.NaN(), math.NaN())
}

const noMeanIntervals = " A mean has no interval, since it is set by rare misses, which a few runs may not have met."

func outOf(count int, cell trace.Cell) table.Cell { return table.OutOf(count, len(cell)) }

// exact appends numbers at full precision.
func exact(row []table.Cell, values ...float64) []table.Cell {
	for _, value := range values {
		row = append(row, table.Cell{Text: trace.Number(value)})
	}
	return row
}

// addCells adds a row for each problem, with a cell for each method from the runs
// that finished. The lowest score is marked, unless its cell has a failed run.
func addCells(v *numbers.View, t *table.Table, title string,
	cellOf func(problem string, finished trace.Cell) (shown table.Cell, score float64)) {
	t.Begin(title)
	for _, problem := range v.Problems {
		row, scores := []table.Cell{problemCell(v, problem)}, make([]float64, len(v.Methods))
		for i, method := range v.Methods {
			cell := v.Cell(problem, method)
			shown, score := cellOf(problem, cell.Finished())
			if len(cell.Finished()) < len(cell) {
				score = math.NaN()
			}
			row, scores[i] = append(row, flagged(v, shown, cell)), score
		}
		table.Rank(row[1:], scores)
		t.Add(row...)
	}
}

// addBlock is addCells for a number. Those under so many times the problem's rounding error tie, and with NaN none is marked.
func addBlock(v *numbers.View, t *table.Table, title string, roundings float64, number func(finished trace.Cell) float64) {
	addCells(v, t, title, func(problem string, finished trace.Cell) (table.Cell, float64) {
		shown := number(finished)
		return table.Number(shown), max(table.Printed(shown), roundings*v.Targets[problem].Rounding)
	})
}

// ties says what rounding error is.
func ties(v *numbers.View) string {
	if len(v.Objectives) > 0 {
		return " Regrets under 1e-12 tie; on your own problems, that is in the unit of their targets."
	}
	return " Regrets under 1e-12 tie."
}
