package sections

import (
	"math"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var valuesSection = Section{Parts: []Part{{Name: "values", Table: valuesTable, Scope: EachCell, Headline: true, Opens: true}}}

func valueOf(run trace.Run) float64 { return run.Value }

// valuesTable needs no minimum and no targets.
func valuesTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Final values", Header: methodHeader(v, "Problem"),
		Note: "The objective at the recommended point, as the mean ± the standard deviation of the runs. The lowest of a row is marked.",
	}
	addCells(v, &t, "", func(_ string, cell trace.Cell) (table.Cell, float64) {
		if len(cell) == 0 || v.Imported(cell[0].Method) { // which has only its regrets
			return table.Number(math.NaN()), math.NaN()
		}
		return table.WithError(stats.Mean(cell.Values(valueOf)), math.Sqrt(stats.Variance(cell.Values(valueOf))))
	})
	return t
}
