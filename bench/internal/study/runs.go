package study

import (
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Import is a method whose runs another tool made. It keeps its own problems, repetitions and budgets.
type Import struct {
	// Source is the name of the archive, and Digest that of its runs.
	Source string `json:"source"`
	Digest string `json:"digest"`
	// Runs counts them by problem.
	Runs map[string]int `json:"runs"`
}

// Imported reports whether the method's runs came from another tool.
func (s Study) Imported(method string) bool {
	_, imported := s.Imports[method]
	return imported
}

// Runnable lists the methods that are not imported.
func (s Study) Runnable() []string { return slices.DeleteFunc(slices.Clone(s.Methods), s.Imported) }

// RepsOf is the number of runs that a cell should have.
func (s Study) RepsOf(problem, method string) int {
	if s.Imported(method) {
		return s.Imports[method].Runs[problem]
	}
	return s.Reps
}

// Has reports whether the run belongs to the study.
func (s Study) Has(key trace.Key) bool {
	return 0 <= key.Rep && key.Rep < s.RepsOf(key.Problem, key.Method) &&
		(s.Imported(key.Method) || slices.Contains(s.Methods, key.Method) && slices.Contains(s.Problems, key.Problem))
}

// Size is the number of runs.
func (s Study) Size() int {
	size := len(s.Problems) * len(s.Runnable()) * s.Reps
	for _, imported := range s.Imports {
		for _, runs := range imported.Runs {
			size += runs
		}
	}
	return size
}

// Keys yields the key of each run that is not imported.
func (s Study) Keys() iter.Seq[trace.Key] {
	return func(yield func(trace.Key) bool) {
		for _, problem := range s.Problems {
			for _, method := range s.Runnable() {
				for rep := range s.Reps {
					if !yield(trace.Key{Problem: problem, Method: method, Rep: rep}) {
						return
					}
				}
			}
		}
	}
}

// BudgetOn is the most evaluations that a run on the problem may make.
func (s Study) BudgetOn(problem string) int {
	if s.BudgetPerDim != 0 {
		return s.BudgetPerDim * s.Dims[problem]
	}
	return s.Budget
}

// DescribeBudget gives it in words.
func (s Study) DescribeBudget() string {
	if s.BudgetPerDim != 0 {
		return fmt.Sprintf("%d × dimension", s.BudgetPerDim)
	}
	return strconv.Itoa(s.Budget)
}
