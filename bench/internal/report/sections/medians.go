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
	t := table.Table{Title: "Median regret", Header: methodHeader(v, "Problem"), Note: "Regrets under 1e-12 count as equal."}
	add := func(title string, measure func(trace.Run) float64) {
		addBlock(v, &t, title, func(cell trace.Cell) (shown, score float64) {
			median := stats.Median(cell.Values(measure))
			return median, max(median, trace.RoundingLevel)
		})
	}
	add("Of the recommended point", trace.Regret)
	add("Of the best point evaluated", func(run trace.Run) float64 { return run.BestRegret })
	addBlock(v, &t, "Runs that end above 1e-6", func(cell trace.Cell) (shown, score float64) {
		return float64(len(cell) - cell.CountWithin(trace.SuccessLevel)), math.NaN()
	})
	return t
}
