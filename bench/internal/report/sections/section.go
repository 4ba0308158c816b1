// Package sections makes the tables, figures and sentences of a report. Each section is a file, and an entry in ByName.
package sections

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Section is what a study can ask for by name.
type Section struct {
	Parts []Part
	// File, if not nil, is saved under the section's name as CSV.
	File func(*numbers.View) table.Table
	// Needs says what a study must have for the section to show anything.
	Needs string
}

// Part is a table, or figures whose names begin with its own. It may come out empty.
type Part struct {
	Name    string
	Table   func(*numbers.View) table.Table
	Figures func(*numbers.View) []figure.Figure
	Scope   Scope
	// Headline tables are printed on the terminal too. One that Opens comes first on the page.
	Headline, Opens bool
	// OfOneProblem is set for a figure that pools problems, and that a page also draws for each one alone.
	OfOneProblem bool
}

// Scope says which of a part's numbers stay true when a reader hides others. With the zero value, none does.
type Scope int

// The scopes.
const (
	// EachProblem has rows or panels that depend on no other problem.
	EachProblem Scope = 1 << iota
	// EachMethod has rows, columns or curves that depend on no other method.
	EachMethod
	EachCell = EachProblem | EachMethod
)

// ByName has them all.
var ByName = map[string]Section{
	"outcome": outcomeSection, "statistics": statisticsSection,
	"medians": mediansSection, "successes": successesSection, "timing": timingSection,
	"values": valuesSection,
	"regret": regretSection, "overview": overviewSection, "targets": targetsSection, "tradeoff": tradeoffSection, "phases": phasesSection,
	"rounds": roundsSection, "clock": clockSection, "fronts": frontsSection, "sweep": sweepSection, "calibration": calibrationSection,
	"ecdf": ecdfSection, "restarts": restartsSection, "ert": ertSection,
	"scaling": scalingSection, "profiles": profilesSection, "ranks": ranksSection,
	"published": publishedSection, "misses": missesSection, "jitter": jitterSection, "illustration": illustrationSection,
}

// CalledFor are the sections that a study's fronts, its clock, its rounds, its noise or its
// lack of minima call for, whichever others it lists.
func CalledFor(v *numbers.View, whole study.Study, runs []trace.Run) (names []string) {
	if slices.ContainsFunc(runs, trace.Run.HasFront) {
		names = append(names, "fronts")
	}
	if slices.ContainsFunc(runs, trace.Run.Timed) {
		names = append(names, "clock")
	}
	if whole.InRounds() && !whole.Async {
		names = append(names, "rounds")
	}
	if slices.ContainsFunc(runs, isNoisy(v.Traits)) {
		names = append(names, "medians")
	}
	if v.Targets.LackMinima(whole.Problems) {
		names = append(names, "values")
	}
	return names
}

// Opening returns the section whose figure goes with the answer, if there is one, and the
// tables that every report has, before and after the rest.
// A study that is too large to be read problem by problem leads with the targets reached.
func Opening(v *numbers.View, whole study.Study, shown []string) (lead string, first []Part, last Part) {
	last = againstPart
	last.Headline = v.Against != ""
	if v.Large() && slices.Contains(shown, "ecdf") && v.Suites() != nil {
		targets, means, feasible := ecdfTablePart, meansPart, feasiblePart
		targets.Headline = !v.Targets.LackMinima(v.Problems)
		means.Headline = false
		feasible.Headline = false
		return "ecdf", []Part{claimsPart, targets, winsPart, means, feasible}, last
	}
	if !v.Large() && len(v.Methods) <= maxColumns && len(whole.Methods)*len(whole.Problems) > 1 { // else it would be too tall, or a single point
		lead = "outcome"
	}
	return lead, []Part{claimsPart, meansPart, feasiblePart}, last
}
