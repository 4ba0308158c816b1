// Package ground decides the common ground of a comparison: the problems that the methods share, at a budget that all of them
// were given. Every number across methods is taken from its cells. A method that stopped by itself counts at its full budget.
package ground

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// Limit is a budget at which every run is cut: so many evaluations, or so many for each dimension. The zero value cuts none.
type Limit struct{ Budget, PerDim int }

// In is the limit on a problem of the dimension.
func (l Limit) In(dim int) int {
	if budget := l.Budget + l.PerDim*dim; budget > 0 {
		return budget
	}
	return math.MaxInt
}

// Of is the limit on a run. It is known only from the curves, if it depends on the dimension.
func (l Limit) Of(run trace.Run) int { return l.In(trace.Cell{run}.Dim()) }

// StopEarly reports whether any of the runs ended before its budget, or before the limit.
func StopEarly(runs []trace.Run, limit Limit) bool {
	return slices.ContainsFunc(runs, func(run trace.Run) bool {
		return run.Stop != methods.Budget && run.Steps < limit.Of(run)
	})
}

// entry is one method on one problem.
type entry struct {
	// whole are the runs within the budget that they were given, and cut within the problem's common one.
	// trials are cut too, and are not chained.
	whole, cut, trials trace.Cell
	// given is their budget, or math.MaxInt for an import that never came to the end of its own. longest then stands in where one is needed.
	given, longest int
}

// Ground holds the runs of a study's methods on its problems, ready to be compared.
type Ground struct {
	study   study.Study
	entries map[[2]string]*entry
	budgets map[string]int
	// Notes say which runs were cut, or left out because they could not be.
	Notes []string
}

// Of takes the runs in the order of runs.csv. They may include those of other methods and problems.
func Of(s study.Study, runs []trace.Run, limit Limit) *Ground {
	g := &Ground{study: s, entries: map[[2]string]*entry{}, budgets: map[string]int{}}
	cells := trace.Cells(runs)
	for _, method := range s.Methods {
		var imported map[string]*entry
		if s.Imported(method) {
			imported = importedEntries(cells, method)
		}
		for _, problem := range s.Problems {
			key := [2]string{problem, method}
			if e := imported[problem]; e != nil {
				g.entries[key] = e
			} else if cell := cells[key]; len(cell) > 0 {
				g.entries[key] = &entry{whole: cell, trials: cell, given: int(slices.Min(cell.Values(budgetOf)))}
			}
		}
	}
	var owners, cuts []string
	budgets := map[string][]string{}
	for _, problem := range s.Problems {
		if budget, whose := g.settle(problem, limit); whose != "" {
			owners = study.Union(owners, []string{whose})
			budgets[whose] = study.Union(budgets[whose], []string{budget})
		}
	}
	for _, whose := range owners {
		cuts = append(cuts, fmt.Sprintf("%s had %s", whose, strings.Join(budgets[whose], " and ")))
	}
	if cuts != nil {
		g.Notes = append(g.Notes, "The methods were given different budgets, so each problem's runs are cut at the least: "+
			strings.Join(cuts, "; ")+". A cut run's regret is known to three digits.")
	}
	return g
}

func budgetOf(run trace.Run) float64 { return float64(run.Origin.Budget) }

// settle cuts a problem's runs at their common budget. If some were given more, it says what that budget is, and whose.
func (g *Ground) settle(problem string, limit Limit) (budget, whose string) {
	dim, longest, greatestOwn := g.study.Dims[problem], 1, 0
	var ran []string
	for _, method := range g.study.Methods {
		if e := g.entries[[2]string{problem, method}]; e != nil {
			ran, dim = append(ran, method), max(dim, e.whole.Dim())
			if !g.study.Imported(method) {
				greatestOwn = max(greatestOwn, int(slices.Max(e.whole.Values(budgetOf))))
			}
			longest = max(longest, e.reach())
		}
	}
	ceiling := min(limit.In(dim), cmp.Or(greatestOwn, longest)) // an import is shown no further than the runs beside it
	common := ceiling
	for _, method := range ran {
		e := g.entries[[2]string{problem, method}]
		e.given = min(e.given, ceiling)
		if e.given < common {
			common, whose = e.given, g.study.Label(method)
		}
	}
	g.budgets[problem] = common
	for _, method := range ran {
		e := g.entries[[2]string{problem, method}]
		if !e.whole.HasCurves() && (slices.Max(e.whole.Values(trace.Steps)) > float64(common) || limit.PerDim*dim == 0 && limit.PerDim > 0) {
			delete(g.entries, [2]string{problem, method})
			g.Notes = study.Union(g.Notes, []string{
				g.study.Label(method) + " is left out where only its rows were kept, since they cannot be cut at a budget.",
			})
			continue
		}
		e.whole = until(e.whole, e.given)
		e.cut, e.trials = until(e.whole, common), until(e.trials, common)
	}
	return fmt.Sprintf("%d evaluations in %d-D", common, dim), whose
}

// reach is the budget, or for want of one the longest run.
func (e *entry) reach() int {
	if e.given < math.MaxInt {
		return e.given
	}
	return e.longest
}

// until copies a cell only if it has a run to cut.
func until(cell trace.Cell, budget int) trace.Cell {
	if !slices.ContainsFunc(cell, func(run trace.Run) bool { return run.Steps > budget || run.Origin.Budget > budget }) {
		return cell
	}
	cut := make(trace.Cell, len(cell))
	for i, run := range cell {
		cut[i] = run.Until(budget)
	}
	return cut
}

func (g *Ground) entry(problem, method string) entry {
	if e := g.entries[[2]string{problem, method}]; e != nil {
		return *e
	}
	return entry{}
}

// DescribeBudget begins a sentence with the budget at which the methods are compared.
func (g *Ground) DescribeBudget() string {
	var budgets, multiples []float64
	for key, e := range g.entries {
		budget := float64(g.budgets[key[0]])
		budgets = append(budgets, budget)
		if dim := e.whole.Dim(); dim > 0 {
			multiples = append(multiples, budget/float64(dim))
		}
	}
	allEqual := func(values []float64) bool { return values != nil && slices.Min(values) == slices.Max(values) }
	switch {
	case allEqual(budgets):
		return fmt.Sprintf("Within %.0f evaluations", budgets[0])
	case allEqual(multiples):
		return fmt.Sprintf("Within %.6g × dimension evaluations", multiples[0])
	}
	return "Within each problem's common budget"
}

// Cell returns a method's runs on a problem, within the budget that every method on that problem was given.
func (g *Ground) Cell(problem, method string) trace.Cell { return g.entry(problem, method).cut }

// Trials is Cell with an import's restarts as separate runs, which is how COCO takes them for its expected running times.
func (g *Ground) Trials(problem, method string) trace.Cell { return g.entry(problem, method).trials }

// Whole returns a method's runs on a problem, and the budget that they were given.
// They may be compared only at a stated budget within that.
func (g *Ground) Whole(problem, method string) (trace.Cell, int) {
	e := g.entry(problem, method)
	return e.whole, e.given
}
