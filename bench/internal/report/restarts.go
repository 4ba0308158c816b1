package report

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// restartsHorizon is a multiple of the dimension. The cost of the exact curve grows with it.
const restartsHorizon = 1000

func (r *results) restartsFigure() []figure.Figure {
	f := figure.Figure{Name: "restarts", Title: "Targets reached with simulated restarts", Caption: ecdfMeaning + " With COCO's simulated restarts, computed exactly: a run that misses a target " +
		"is followed by another from the same problem, perhaps on an easier instance. That flatters a method that stops early." + r.leftOutOfSuites()}
	for _, s := range r.suites() {
		f.Panels = append(f.Panels, r.ecdfPanel(s.title(), s, func(e entrant) (int, func(int) runtimes.Estimate) {
			curve := runtimes.WithRestarts(r.trials(s, e.method), restartsHorizon*s.dim)
			return len(curve) - 1, func(budget int) runtimes.Estimate {
				return runtimes.Estimate{Fraction: curve[budget], Low: math.NaN(), High: math.NaN()}
			}
		}))
	}
	shareHeight(f.Panels)
	return []figure.Figure{f}
}

// restartsFile is restarts.csv.
func (r *results) restartsFile() table.Table {
	t := table.Table{Header: table.Texts("method", "dim", "budget_per_dim", "fraction")}
	for _, s := range r.suites() {
		for _, e := range r.entrants(s) {
			curve := runtimes.WithRestarts(r.trials(s, e.method), restartsHorizon*s.dim)
			for _, multiple := range append(slices.Clone(tabledBudgets), 500, restartsHorizon) {
				t.Add(exact(table.Texts(e.method), float64(s.dim), float64(multiple), curve[multiple*s.dim])...)
			}
		}
	}
	return t
}

// trials are the runs from which restarts are drawn, for each problem.
func (r *results) trials(s suite, method string) (cells []trace.Cell) {
	for _, problem := range s.Problems {
		cells = append(cells, r.trialsOn(problem, method))
	}
	return cells
}
