package study

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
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

// Part is some methods on some problems, at one budget.
type Part struct {
	Methods []string `json:"methods"`
	// Budgets are by problem.
	Budgets map[string]int `json:"budgets"`
	Reps    int            `json:"reps"`
	// Budget gives them in words.
	Budget string `json:"budget"`
}

// AsParts returns the study's parts, or else the whole of it as one.
func (s Study) AsParts() []Part {
	if s.Parts != nil {
		return s.Parts
	}
	whole := Part{Methods: s.Runnable(), Budgets: map[string]int{}, Reps: s.Reps, Budget: s.DescribeBudget()}
	for _, problem := range s.Problems {
		whole.Budgets[problem] = s.BudgetOn(problem)
	}
	return []Part{whole}
}

// extent returns the repetitions of a run's cell, and the run's budget. Where parts overlap, the longest run serves for all.
func (s Study) extent(key trace.Key) (reps, budget int) {
	hasMethod, hasProblem := false, false
	for _, part := range s.Parts {
		listed, given := slices.Contains(part.Methods, key.Method), part.Budgets[key.Problem]
		hasMethod, hasProblem = hasMethod || listed, hasProblem || given > 0
		if listed && given > 0 {
			reps = max(reps, part.Reps)
			if key.Rep < part.Reps {
				budget = max(budget, given)
			}
		}
	}
	if !hasMethod || !hasProblem {
		return s.Reps, s.BudgetOn(key.Problem)
	}
	return reps, budget
}

// RepsOf is the number of runs that a cell should have.
func (s Study) RepsOf(problem, method string) int {
	if s.Imported(method) {
		return s.Imports[method].Runs[problem]
	}
	reps, _ := s.extent(trace.Key{Problem: problem, Method: method})
	return reps
}

// BudgetOf is the most evaluations that a run may make.
func (s Study) BudgetOf(key trace.Key) int {
	_, budget := s.extent(key)
	return budget
}

// Has reports whether the run belongs to the study.
func (s Study) Has(key trace.Key) bool {
	return 0 <= key.Rep && key.Rep < s.RepsOf(key.Problem, key.Method) &&
		(s.Imported(key.Method) || slices.Contains(s.Methods, key.Method) && slices.Contains(s.Problems, key.Problem))
}

// Cells yields the problem and the method of each cell that is not imported.
func (s Study) Cells() iter.Seq2[string, string] {
	return func(yield func(problem, method string) bool) {
		runnable := s.Runnable()
		for _, problem := range s.Problems {
			for _, method := range runnable {
				if s.RepsOf(problem, method) > 0 && !yield(problem, method) {
					return
				}
			}
		}
	}
}

// Size is the number of runs.
func (s Study) Size() (size int) {
	for problem, method := range s.Cells() {
		size += s.RepsOf(problem, method)
	}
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
		for problem, method := range s.Cells() {
			for rep := range s.RepsOf(problem, method) {
				if !yield(trace.Key{Problem: problem, Method: method, Rep: rep}) {
					return
				}
			}
		}
	}
}

// BudgetOn is the study's own budget on a problem.
func (s Study) BudgetOn(problem string) int {
	if s.BudgetPerDim != 0 {
		return s.BudgetPerDim * s.Dims[problem]
	}
	return s.Budget
}

// DescribeBudget gives it in words.
func (s Study) DescribeBudget() string {
	if s.Parts != nil {
		var budgets []string
		for _, part := range s.Parts {
			budgets = append(budgets, part.Budget)
		}
		return strings.Join(budgets, " or ")
	}
	if s.BudgetPerDim != 0 {
		return fmt.Sprintf("%d × dimension", s.BudgetPerDim)
	}
	return strconv.Itoa(s.Budget)
}

// ExportName is that of a method's folder in an export.
// It differs from the others' in more than case, as an imported DIRECT must from direct.
func (s Study) ExportName(method string) string {
	name := spec.FileName(method)
	clashes := func(other string) bool { return other != method && strings.EqualFold(spec.FileName(other), name) }
	if name != strings.ToLower(name) && slices.ContainsFunc(s.Methods, clashes) {
		return spec.WithDigest(method)
	}
	return name
}
