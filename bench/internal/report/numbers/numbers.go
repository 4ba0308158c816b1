// Package numbers is all that a section of a report may know: the runs that are in view, on their common ground.
package numbers

import (
	"iter"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// View is some methods on some problems. Its study lists only those.
type View struct {
	study.Study
	Ground  *ground.Ground
	Targets runtimes.Targets
	// Against is the method that the others are set against. If it is empty, that is the leader.
	Against string
	// Stops is set if some run ended before its budget, without which the steps say nothing.
	Stops bool
	// Complete keeps the rows and columns that say nothing, for the files that programs read.
	Complete bool
	// Traits are by spec, and Styles by method.
	Traits map[string]study.Traits
	Styles map[string]figure.Style
	// Coloured has the colours that the user chose, by method.
	Coloured map[string]study.Colour
	// Lacking is set when a section has asked for something that was not kept of a run.
	Lacking bool
}

// Cell is a method's runs on a problem.
func (v *View) Cell(problem, method string) trace.Cell { return v.Ground.Cell(problem, method) }

// Key names a cell.
type Key struct{ Problem, Method string }

// Cells yields those that have runs, in the study's order.
func (v *View) Cells() iter.Seq2[Key, trace.Cell] {
	return func(yield func(Key, trace.Cell) bool) {
		for _, problem := range v.Problems {
			for _, method := range v.Methods {
				if cell := v.Cell(problem, method); len(cell) > 0 && !yield(Key{problem, method}, cell) {
					return
				}
			}
		}
	}
}

// WithCurves returns those of the runs that have their convergence curves.
func (v *View) WithCurves(cell trace.Cell) trace.Cell {
	v.Lacking = v.Lacking || !cell.HasCurves()
	return cell.WithCurves()
}

// Drawable is the runs of a cell that have their curves.
func (v *View) Drawable(problem, method string) trace.Cell {
	return v.WithCurves(v.Cell(problem, method))
}

// Trials is Drawable with an import's restarts as separate runs.
func (v *View) Trials(problem, method string) trace.Cell {
	return v.WithCurves(v.Ground.Trials(problem, method))
}

// Ran lists the methods that have a curve on the problem.
func (v *View) Ran(problem string) []string {
	return slices.DeleteFunc(slices.Clone(v.Methods), func(method string) bool { return len(v.Drawable(problem, method)) == 0 })
}

// ProblemsWhere lists the problems that have a run of which something is true.
func (v *View) ProblemsWhere(holds func(trace.Run) bool) []string {
	return slices.DeleteFunc(slices.Clone(v.Problems), func(problem string) bool {
		return !slices.ContainsFunc(v.Methods, func(method string) bool { return slices.ContainsFunc(v.Cell(problem, method), holds) })
	})
}
