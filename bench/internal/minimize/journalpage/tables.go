package journalpage

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/minimize"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
)

func sevenDigits(x float64) string { return fmt.Sprintf("%.7g", x) }

func verbatim(text string) table.Cell {
	return table.Cell{Text: study.OneLine(text), Kind: table.Verbatim}
}

func (h history) settings() table.Table {
	t := table.Table{Name: "settings", Title: "The settings", Header: table.Texts("Axis", "Value", "Searched over"), Note: "Each value is given to its last digit, as your program got it."}
	if len(h.feasible) == 0 {
		return t
	}
	if h.isPrediction() {
		t.Note = "This point is a model's prediction, and your program never got it. Digits that the noise leaves open may be left out."
	}
	x := h.toUse()
	for i, axis := range h.box {
		value := table.Cell{Text: minimize.Argument(axis, x[i])}
		if axis.Name = ""; axis.Categories != nil {
			value = verbatim(value.Text)
		}
		t.Add(table.Cell{Text: h.box.Label(i), Kind: table.Problem}, value, verbatim(axis.String()))
	}
	return t
}

func (h history) constraints() table.Table {
	t := table.Table{
		Name: "constraints", Title: "The constraints", Header: table.Texts("Constraint", "At the best point", "State", "Points that broke it"),
		Note: "A constraint holds where its value is at most 0. An active one is at its limit, so loosening it may give a better value.",
	}
	for j := 0; j < len(h.Constraints) && h.answer.X != nil; j++ {
		g, state := float64(h.answer.G[j]), "has room"
		if !(g <= 0) {
			state = "broken"
		} else if slices.Contains(h.answer.Binding, h.Constraints[j]) {
			state = "active"
		}
		broken := slices.DeleteFunc(slices.Clone(h.infeasible), func(e journal.Entry) bool { return e.G[j] <= 0 })
		t.Add(table.Cell{Text: h.Constraints[j], Kind: table.Problem}, table.Number(g), table.Text(state), table.OutOf(len(broken), len(h.feasible)+len(h.infeasible)))
	}
	return t
}

func (h history) failures() table.Table {
	t := table.Table{Name: "failures", Title: "The points that failed", Header: slices.Concat(table.Texts("step"), h.box.Headings(), table.Texts("why it failed"))}
	if len(h.failed) > mostShown {
		t.Note = fmt.Sprintf("These are the first %d. evaluations.csv has them all.", mostShown)
	}
	for _, e := range shown(h.failed) {
		t.Add(slices.Concat([]table.Cell{stepCell(e)}, h.box.Cells(e.X, sevenDigits), []table.Cell{verbatim(e.WhyValueless())})...)
	}
	return t
}

func (h history) best() table.Table {
	t := h.box.Evaluations(h.Header, shown(h.feasible), sevenDigits)
	t.Name, t.Title, t.Note = "best", "The evaluations", "Those that have a value and break no constraint, the best first. evaluations.csv has them all, to the last digit."
	for i, e := range shown(h.feasible) {
		t.Blocks[0].Rows[i][0] = stepCell(e)
	}
	return t
}

func stepCell(e journal.Entry) table.Cell {
	if e.Step == 0 {
		return table.Cell{Text: "known"}
	}
	return table.Cell{Text: strconv.Itoa(e.Step)}
}
