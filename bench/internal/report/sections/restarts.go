package sections

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var restartsSection = Section{Parts: []Part{{Name: "restarts", Figures: restartsFigure, Scope: EachMethod}}, File: restartsFile}

// restartsHorizon is a multiple of the dimension. The cost of the exact curve grows with it.
const restartsHorizon = 1000

func restartsFigure(v *numbers.View) []figure.Figure {
	f := figure.Figure{Name: "restarts", Title: "Targets reached with simulated restarts",
		Caption: ecdfMeaning(v) + " With COCO's simulated restarts, computed exactly: a run that misses a target " +
			"is followed by another from the same problem, perhaps on an easier instance. That flatters a method that stops early." +
			leftOutOfSuites(v)}
	for _, s := range v.Suites() {
		f.Panels = append(f.Panels, ecdfPanel(v, suiteTitle(s), s, func(e numbers.Entrant) (int, func(int) runtimes.Estimate) {
			curve := v.Targets.WithRestarts(trials(v, s, e.Method), restartsHorizon*s.Dim)
			return len(curve) - 1, func(budget int) runtimes.Estimate {
				return runtimes.Estimate{Fraction: curve[budget], Interval: stats.NoInterval}
			}
		}))
	}
	shareHeight(f.Panels)
	return []figure.Figure{f}
}

// restartsFile is restarts.csv.
func restartsFile(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("method", "dim", "budget_per_dim", "fraction")}
	for _, s := range v.Suites() {
		for _, e := range v.Entrants(s) {
			curve := v.Targets.WithRestarts(trials(v, s, e.Method), restartsHorizon*s.Dim)
			for _, multiple := range append(slices.Clone(tabledBudgets), 500, restartsHorizon) {
				t.Add(exact(table.Texts(e.Method), float64(s.Dim), float64(multiple), curve[multiple*s.Dim])...)
			}
		}
	}
	return t
}

// trials are the runs from which restarts are drawn, for each problem.
func trials(v *numbers.View, s numbers.Suite, method string) (cells []trace.Cell) {
	for _, problem := range s.Problems {
		cells = append(cells, v.Trials(problem, method))
	}
	return cells
}
