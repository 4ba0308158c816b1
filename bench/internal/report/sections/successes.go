package sections

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var successesSection = Section{Parts: []Part{{Name: "successes", Table: successes, Scope: EachMethod, Headline: true}}}

func successes(v *numbers.View) table.Table {
	shared := v.Ground.Across(v.Problems, ground.Rows)
	t := table.Table{Title: "Successes", Header: methodHeader(v, "Problem"), Note: "Runs that end with a regret of at most 1e-6." + shared.Note("In the last row")}
	all := make([]trace.Cell, len(v.Methods))
	add := func(first table.Cell, cells []trace.Cell) {
		row, misses := []table.Cell{first}, make([]float64, len(cells))
		for i, cell := range cells {
			found := cell.CountWithin(trace.SuccessLevel)
			row, misses[i] = append(row, outOf(found, cell)), 1-float64(found)/float64(len(cell))
		}
		table.Rank(row[1:], misses)
		t.Add(row...)
	}
	for _, problem := range v.Problems {
		cells := make([]trace.Cell, len(v.Methods))
		for i, method := range v.Methods {
			if cells[i] = v.Cell(problem, method); slices.Contains(shared.Problems, problem) && slices.Contains(shared.Methods, method) {
				all[i] = append(all[i], cells[i]...)
			}
		}
		add(problemCell(v, problem), cells)
	}
	add(table.Text("All"), all)
	return t
}
