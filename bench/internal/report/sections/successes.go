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
	t := table.Table{Title: "Successes", Header: methodHeader(v, "Problem"), Note: "Runs that end with a regret of at most 1e-6."}
	noisy, all := v.ProblemsWhere(isNoisy(v.Traits)), make([]trace.Cell, len(v.Methods))
	if len(noisy) > 0 {
		t.Note += " Noise rules that out, so a noisy problem has its median regret instead, and is not in the last row."
	}
	t.Note += shared.Note("In the last row")
	add := func(first table.Cell, cells []trace.Cell, byMedian bool) {
		row, scores := []table.Cell{first}, make([]float64, len(cells))
		for i, cell := range cells {
			found := cell.CountWithin(trace.SuccessLevel)
			shown := outOf(found, cell)
			scores[i] = 1 - float64(found)/float64(len(cell))
			if byMedian {
				scores[i] = table.Printed(medianRegret(cell.Finished()))
				shown = flagged(v, table.Number(scores[i]).Remarked("median"), cell)
			}
			row = append(row, shown)
		}
		table.Rank(row[1:], scores)
		t.Add(row...)
	}
	for _, problem := range v.Problems {
		cells, byMedian := make([]trace.Cell, len(v.Methods)), slices.Contains(noisy, problem)
		for i, method := range v.Methods {
			cells[i] = v.Cell(problem, method)
			if !byMedian && slices.Contains(shared.Problems, problem) && slices.Contains(shared.Methods, method) {
				all[i] = append(all[i], cells[i]...)
			}
		}
		add(problemCell(v, problem), cells, byMedian)
	}
	add(table.Text("All"), all, false)
	return t
}
