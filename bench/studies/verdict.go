package studies

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/blossombench/blossombench/bench/internal/analysis/gate"
	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// Verdict is what a check found.
type Verdict struct {
	// Outcome is "identical", "pass" or "empty" for a check that passes, and "regression", "undecided" or "incomplete" for one
	// that does not. It is empty if the check could not be made.
	Outcome string

	compared *gate.Verdict
	study    *study.Study
}

// String gives the comparisons that differ, as a table, and the conclusion.
func (v Verdict) String() string {
	if v.compared == nil {
		return ""
	}
	return v.table(0) + report.Conclusion(*v.compared)
}

// Markdown gives the verdict for a pull request.
func (v Verdict) Markdown() string {
	if v.compared == nil {
		return ""
	}
	return report.VerdictMarkdown(*v.compared, *v.study)
}

// MarshalJSON gives every comparison, as "bench check --json" does.
func (v Verdict) MarshalJSON() ([]byte, error) { return json.Marshal(v.compared) }

func (v Verdict) table(columns int) string {
	if t := report.Comparisons(*v.compared, *v.study); len(t.Blocks) > 0 {
		return t.Terminal(columns) + "\n"
	}
	return ""
}

// announce prints the verdict, and returns its conclusion as an error if the check does not pass.
func (v Verdict) announce(c console.Console) error {
	fmt.Fprint(c.Out, v.table(progress.Columns(c.Out)))
	for _, missing := range v.compared.Missing {
		c.Warn("the baseline lacks runs of %s on %s: %d missing", missing.Method, missing.Problem, missing.Runs)
	}
	conclusion := report.Conclusion(*v.compared)
	switch v.compared.Outcome {
	case gate.Regression:
		return console.Failed(errors.New(conclusion))
	case gate.Incomplete, gate.Undecided:
		return console.WithStatus(errors.New(conclusion), console.StatusUndecided)
	}
	fmt.Fprintln(c.Out, conclusion)
	return nil
}
