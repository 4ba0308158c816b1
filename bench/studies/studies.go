// Package studies runs, loads and checks studies from Go, as the command bench does. A study may have methods and
// problems of your own beside the built-in ones, and its folder is one that the command can report on, merge and export.
package studies

import (
	"math"

	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// Study is every method on every problem, repeated. A field that is set overrides the File.
type Study struct {
	// File is a built-in study's name, or the path of a study file or a manifest. It may be empty.
	// Name is that of the study, and of its default folder.
	File, Name string
	// Methods and Problems are specs, such as "cmaes:sigma=0.2" and "bbob:dim=5:f=1..24". "bench list" shows them all.
	Methods, Problems []string
	// Reps is the number of runs of each method on each problem; 16 by default.
	Reps int
	// Seed is that from which every run's is derived; 1 by default.
	Seed *uint64
	// Budget is the most evaluations of a run; 300 by default. BudgetPerDim gives it as a multiple of the dimension instead.
	Budget, BudgetPerDim int
	// Batch is the most evaluations that a method may ask for before it is told any; 1 by default.
	Batch int
	// Data is the file for the problem demand.
	Data string

	// OwnMethods and OwnProblems are yours, by name. They come first, unless Methods and Problems list them.
	// Give a problem a Minimum of NaN if it is not known. Regret is then against the best value in the study.
	OwnMethods  map[string]methods.Method
	OwnProblems map[string]problems.Problem
	// Versions names the present state of your own methods and problems. Nothing here can see an edit to Go code,
	// so the runs of one that has no version are made again each time. With a version they are kept until it changes.
	Versions map[string]string

	// Async, if it is true, tells a method each result as it ends, on a simulated clock.
	Async *bool
	// Duration gives the times on that clock: "equal", "exponential" or "lognormal=SD". By default they are the problem's own.
	Duration string
}

// Run is the outcome of one method on one problem, as in runs.csv.
type Run struct {
	Problem, Method string
	// Rep counts from 0, and Steps counts the evaluations.
	Rep, Steps int
	// Regret and Value are those of the last recommendation, and BestRegret that of the best point evaluated. They are NaN if the run failed.
	Regret, Value, BestRegret float64
	Stop                      methods.Stop
	// Detail says which rule ended the run, or why it failed.
	Detail string

	curves *trace.Curves
}

// RegretAt is that of the recommendation after a step, to three digits, and exactly from the last step on.
// It is NaN if only the run's row was kept.
func (r Run) RegretAt(step int) float64 {
	if r.curves == nil {
		return math.NaN()
	}
	return r.curves.RegretAt(step)
}

// Load returns the runs in a study's folder, by problem, method and repetition. It changes nothing.
func Load(dir string) ([]Run, error) {
	folder, err := store.Open(dir, store.Reading, func(string, ...any) {})
	if err == nil {
		err = folder.CheckWhole()
	}
	if err != nil {
		return nil, err
	}
	return published(folder.Runs()), nil
}

func published(stored []trace.Run) []Run {
	runs := make([]Run, len(stored))
	for i, r := range stored {
		runs[i] = Run{r.Problem, r.Method, r.Rep, r.Steps, r.Regret, r.Value, r.BestRegret, r.Stop, r.Detail, r.Curves}
	}
	return runs
}
