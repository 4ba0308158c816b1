package trace

import (
	"math"
	"slices"
)

const (
	// RoundingLevel is the regret under which differences are rounding error in the objective.
	RoundingLevel = 1e-12
	// SuccessLevel is the greatest final regret of a run that succeeded.
	SuccessLevel = 1e-6
)

// Cell is the repetitions of one method on one problem.
type Cell []Run

// Cells groups runs by their problem and their method, in that order. Runs that are in order are not copied.
func Cells(runs []Run) map[[2]string]Cell {
	cells := map[[2]string]Cell{}
	for len(runs) > 0 {
		key, end := [2]string{runs[0].Problem, runs[0].Method}, 1
		for end < len(runs) && key == [2]string{runs[end].Problem, runs[end].Method} {
			end++
		}
		if cells[key] == nil {
			cells[key] = runs[:end:end]
		} else {
			cells[key] = append(cells[key], runs[:end]...)
		}
		runs = runs[end:]
	}
	return cells
}

// HasCurves reports whether every run has its curves.
func (c Cell) HasCurves() bool {
	return !slices.ContainsFunc(c, func(run Run) bool { return run.Curves == nil })
}

// WithCurves returns the runs that have theirs.
func (c Cell) WithCurves() Cell {
	if c.HasCurves() {
		return c
	}
	return slices.DeleteFunc(slices.Clone(c), func(run Run) bool { return run.Curves == nil })
}

// Distinct counts a deterministic run once, however often it was repeated. Equal runs among others that differ are chance, and stay.
func (c Cell) Distinct() (distinct Cell) {
	groups := []Cell{c}
	if c.imported() {
		groups = c.ByInstance()
	}
	for _, runs := range groups {
		if len(runs) > 1 && !slices.ContainsFunc(runs[1:], func(run Run) bool { return !run.SameOutcome(runs[0]) }) {
			runs = runs[:1]
		}
		distinct = append(distinct, runs...)
	}
	return distinct
}

func (c Cell) imported() bool { return len(c) > 0 && c[0].Curves != nil && c[0].Curves.Instance != 0 }

// Evidence returns the runs by which two cells are tested, without repeats.
// They are paired if they share repetitions, which an import cannot.
func Evidence(a, b Cell) (first, second Cell, paired bool) {
	first, second = Paired(a, b)
	if len(first) == 0 || a.imported() || b.imported() {
		return a.Distinct(), b.Distinct(), false
	}
	if len(first.Distinct()) == 1 && len(second.Distinct()) == 1 {
		return first[:1], second[:1], true
	}
	return first, second, true
}

// ByInstance groups the trials of an import, which are in the order of their instances. Any other run is a group of its own.
func (c Cell) ByInstance() (groups []Cell) {
	for len(c) > 0 {
		end := 1
		for end < len(c) && c[0].Curves != nil && c[0].Curves.Instance != 0 && c[end].Curves.Instance == c[0].Curves.Instance {
			end++
		}
		groups, c = append(groups, c[:end]), c[end:]
	}
	return groups
}

// Finished returns the runs that did not fail.
func (c Cell) Finished() Cell {
	if !slices.ContainsFunc(c, Run.Failed) {
		return c
	}
	return slices.DeleteFunc(slices.Clone(c), Run.Failed)
}

// Values measures each run.
func (c Cell) Values(measure func(Run) float64) []float64 {
	values := make([]float64, len(c))
	for i, run := range c {
		values[i] = measure(run)
	}
	return values
}

// Dim is the dimension of the runs that have curves, or 0 if none made a step.
func (c Cell) Dim() (dim int) {
	for _, run := range c {
		if run.Curves != nil {
			dim = max(dim, run.Curves.Dim)
		}
	}
	return dim
}

// CountWithin is the number of runs that end with no more than the given regret.
func (c Cell) CountWithin(regret float64) int {
	count := 0
	for _, run := range c {
		if run.Regret <= regret {
			count++
		}
	}
	return count
}

// Paired returns the runs of two cells that share a repetition. Both must be in order.
func Paired(a, b Cell) (pairedA, pairedB Cell) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].Rep < b[0].Rep:
			a = a[1:]
		case a[0].Rep > b[0].Rep:
			b = b[1:]
		default:
			pairedA, pairedB, a, b = append(pairedA, a[0]), append(pairedB, b[0]), a[1:], b[1:]
		}
	}
	return pairedA, pairedB
}

// Regret measures a run by its final regret.
func Regret(r Run) float64 { return r.Regret }

// Steps measures a run by its evaluations.
func Steps(r Run) float64 { return float64(r.Steps) }

// Product measures a run by steps × regret.
func Product(r Run) float64 { return Steps(r) * r.Regret }

// RegretAbove measures a run for ranking: all regrets under the floor are equal, and a failure is the worst.
func (r Run) RegretAbove(floor float64) float64 {
	if r.Failed() {
		return math.Inf(1)
	}
	return max(r.Regret, floor)
}
