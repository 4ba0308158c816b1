// Package study is what a user asks for, by name, file or flags, as plain data.
package study

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Study is every method on every problem, repeated.
type Study struct {
	Name     string   `toml:"name" json:"name"`
	Title    string   `toml:"title,omitempty" json:"title,omitempty"`
	Methods  []string `toml:"methods" json:"methods"`
	Problems []string `toml:"problems" json:"problems"`
	Reps     int      `toml:"reps" json:"reps"`
	Seed     uint64   `toml:"seed" json:"seed"`
	Budget   int      `toml:"budget,omitempty" json:"budget"`
	// BudgetPerDim takes the place of Budget if it is not 0. Dims then has the dimension of each problem, once the study is planned.
	BudgetPerDim int            `toml:"budget_per_dim,omitempty" json:"budget_per_dim,omitempty"`
	Dims         map[string]int `toml:"-" json:"dims,omitempty"`
	// Batch is the most evaluations of a round. Zero means 1.
	Batch int `toml:"batch,omitempty" json:"batch,omitempty"`
	// Async tells a method each result as it ends. Duration is as ParseDuration reads it, or empty.
	Async    bool   `toml:"async,omitempty" json:"async,omitempty"`
	Duration string `toml:"duration,omitempty" json:"duration,omitempty"`
	// Parts are set by a merge of studies with different budgets.
	// The study then has their runs, and Reps and the budget are for any method or problem that joins it.
	Parts []Part `toml:"-" json:"parts,omitempty"`
	// Show names the sections of the report that follow its table of means. Empty means the usual ones.
	Show []string `toml:"show,omitempty" json:"show,omitempty"`
	// ChosenTargets is as ParseTargets reads it. Empty means those that suit each problem.
	ChosenTargets string `toml:"targets,omitempty" json:"targets,omitempty"`
	// Labels replace specs in tables and figures.
	Labels map[string]string `toml:"labels,omitempty" json:"labels,omitempty"`
	// Renamed has the names that a report gives in their place. They are not stored.
	Renamed map[string]string `toml:"-" json:"-"`
	// Data is the file for a problem that reads one. A manifest keeps its digest, not its path.
	Data string `toml:"data,omitempty" json:"-"`
	// Solvers and Objectives are the user's own programs, by the names that specs use.
	Solvers    map[string]Solver    `toml:"solvers,omitempty" json:"solvers,omitempty"`
	Objectives map[string]Objective `toml:"objectives,omitempty" json:"objectives,omitempty"`
	// Imports are those of the methods whose runs another tool made.
	Imports map[string]Import `toml:"-" json:"imports,omitempty"`
	// Dir is where programs run: the study file's folder. A manifest keeps it relative to its own.
	Dir string `toml:"-" json:"dir,omitempty"`
	// Sources are the study's files. It has one unless it is built in, made of flags, or merged.
	Sources []Source `toml:"-" json:"sources,omitempty"`

	file *file
}

// Default holds the settings of a study that gives none.
func Default() Study { return Study{Name: "custom", Reps: 16, Seed: 1, Budget: 300} }

// Sections are those that the report shows.
func (s Study) Sections() []string {
	if len(s.Show) > 0 {
		return s.Show
	}
	if s.Large() {
		return []string{"ecdf", "ranks", "profiles", "scaling", "ert", "statistics"}
	}
	return []string{"statistics", "regret", "targets", "tradeoff", "phases", "ecdf", "ert"}
}

// InRounds reports whether a method may ask for several points at once.
func (s Study) InRounds() bool {
	return s.Batch > 1 || slices.ContainsFunc(s.Methods, func(method string) bool { return spec.Of(method).Keys["batch"] != "" })
}

// Large reports whether the problems are too many to look at one by one.
func (s Study) Large() bool { return len(s.Problems) > 12 }

// Diagnostics are those that the sections draw, and that a run's curves must therefore keep.
func (s Study) Diagnostics() []string {
	if slices.Contains(s.Show, "jitter") {
		return []string{"jitter", "condition"}
	}
	return nil
}

// Illustrates reports whether a run must keep the snapshots that a section draws.
func (s Study) Illustrates(key trace.Key) bool {
	return key.Rep == 0 && slices.Contains(s.Show, "illustration") && key.Problem == s.Problems[0] && key.Method == s.Methods[0]
}

// Label is how a spec appears in tables and figures.
func (s Study) Label(spec string) string { return cmp.Or(s.Renamed[spec], s.StoredLabel(spec)) }

// LabelsOf gives the label of each spec.
func (s Study) LabelsOf(specs []string) (labels []string) {
	for _, text := range specs {
		labels = append(labels, s.Label(text))
	}
	return labels
}

// LabelClashes yields each spec that has the label of an earlier one, after that one.
func (s Study) LabelClashes() iter.Seq2[string, string] {
	return func(yield func(earlier, later string) bool) {
		owners := map[string]string{}
		for _, text := range slices.Concat(s.Methods, s.Problems) {
			label := s.Label(text)
			if owner, taken := owners[label]; taken && !yield(owner, text) {
				return
			}
			owners[label] = text
		}
	}
}

// StoredLabel is the one that the study itself gives.
func (s Study) StoredLabel(spec string) string {
	label := OneLine(cmp.Or(s.Labels[spec], spec))
	if s.Imported(spec) {
		label += " (imported)"
	}
	return label
}

// OneLine turns control characters into spaces. They would break a table's rows,
// command a terminal, or make an SVG file invalid.
func OneLine(text string) string {
	blank := func(r rune) bool { return !unicode.IsGraphic(r) && r != '\u200d' || unicode.IsSpace(r) }
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "\ufffd"), blank), " ")
}

// Limits on the size of a study. Beyond them it would not fit in memory or in a lifetime.
const (
	maxRuns = 2_000_000
	// MaxSteps is the greatest budget.
	MaxSteps = 1_000_000
)

// CheckSizes holds the repetitions and the budget to their limits.
func (s Study) CheckSizes() error {
	within := func(key string, value, most int) error {
		if value >= 1 && value <= most {
			return nil
		}
		return s.Blame(key, strconv.Itoa(value), fmt.Errorf("%s is %d; it must be from 1 to %d", key, value, most))
	}
	if err := within("reps", s.Reps, maxRuns); err != nil {
		return err
	}
	if s.Size() > maxRuns {
		return s.Blame("reps", strconv.Itoa(s.Reps), fmt.Errorf("the study has %d runs; the limit is %d", s.Size(), maxRuns))
	}
	if err := within("batch", s.Batch, MaxSteps); s.Batch != 0 && err != nil {
		return err
	}
	if _, err := ParseDuration(s.Duration); err != nil {
		return s.Blame("duration", s.Duration, err)
	}
	if s.BudgetPerDim != 0 {
		return within("budget_per_dim", s.BudgetPerDim, MaxSteps)
	}
	return within("budget", s.Budget, MaxSteps)
}
