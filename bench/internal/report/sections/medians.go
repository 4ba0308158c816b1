package sections

import (
	"math"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var mediansSection = Section{Parts: []Part{{Name: "medians", Table: medians, Scope: EachCell, Headline: true}}}

// medians also scores the best point evaluated, which is fair to a method that recommends no other.
func medians(v *numbers.View) table.Table {
	t := table.Table{Title: "Median regret", Header: methodHeader(v, "Problem"), Note: "The lowest of a row is marked." + ties(v)}
	addBlock(v, &t, "Of the recommended point", 1, medianRegret)
	addBlock(v, &t, "Of the best point evaluated", 1, func(cell trace.Cell) float64 {
		return stats.Median(cell.Values(func(run trace.Run) float64 { return run.BestRegret }))
	})
	addBlock(v, &t, "Runs that end above 1e-6", math.NaN(),
		func(cell trace.Cell) float64 { return float64(len(cell) - cell.CountWithin(trace.SuccessLevel)) })
	return t
}
