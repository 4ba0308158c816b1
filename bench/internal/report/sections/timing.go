package sections

import (
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var timingSection = Section{Parts: []Part{{Name: "timing", Table: timing, Scope: EachCell, Headline: true}}}

// timing is not among the usual sections, because it differs each time.
func timing(v *numbers.View) table.Table {
	var processors []string
	for _, cell := range v.Cells() {
		for _, run := range cell {
			if run.Origin.CPU != "" && !slices.Contains(processors, run.Origin.CPU) { // an import has none
				processors = append(processors, run.Origin.CPU)
			}
		}
	}
	slices.Sort(processors)
	t := table.Table{
		Title: "Seconds a step", Header: methodHeader(v, "Problem"),
		Note: "The method's own time over all its steps, without its start-up, on " + strings.Join(processors, " and on ") + ".",
	}
	addBlock(v, &t, "", 0, func(cell trace.Cell) float64 {
		if len(cell) > 0 && v.Imported(cell[0].Method) {
			return math.NaN()
		}
		return stats.Mean(cell.Values(func(run trace.Run) float64 { return run.Timing.Method })) / measures[1].mean(cell)
	})
	return t
}
