package store

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// StaleCell is a cell that has runs to be made.
type StaleCell struct {
	Problem, Method, Why string
	// Outdated is set if today's code or inputs may not give its rows.
	Outdated bool
}

// Stale lists the cells of the folder's study that do not serve today's manifest.
func (f *Folder) Stale(today Manifest) (stale []StaleCell) {
	cells := trace.Cells(f.Runs())
	for problem, method := range f.Study.Cells() {
		cell, s := cells[[2]string{problem, method}], StaleCell{Problem: problem, Method: method}
		switch i := slices.IndexFunc(cell, today.outdated); {
		case i >= 0:
			s.Why, s.Outdated = "made by "+today.describeCode(cell[i]), true
		case slices.ContainsFunc(cell, func(run trace.Run) bool { return today.conflict(run) != "" }):
			s.Why, s.Outdated = "made with another program, or with one that has moved", true
			if file := cmp.Or(f.ChangedSource(today, spec.Name(method)), f.ChangedSource(today, spec.Name(problem))); file != "" {
				s.Why = "made with another program: " + file + " has changed or moved"
			}
		case len(cell.Finished()) < f.Study.RepsOf(problem, method):
			s.Why = "has runs that are missing or failed"
		case !cell.HasCurves():
			s.Why = "has only its rows, from which no curve can be drawn"
		}
		if s.Why != "" {
			stale = append(stale, s)
		}
	}
	return stale
}

// CheckWhole fails if damage to the records has cost a run or its curves, which a report in the folder would then make final.
func (f *Folder) CheckWhole() error {
	for key := range f.Study.Keys() {
		if run := f.stored[key]; f.damage != nil && (run == nil || run.Curves == nil) {
			return fmt.Errorf("%s is damaged, and runs are lost, so nothing is changed; "+
				"restore that file, run the study again, or report on the rest with --out", f.Path(recordsName))
		}
	}
	return nil
}
