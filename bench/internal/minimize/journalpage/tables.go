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
	t := table.Table{
		Name: "settings", Title: "The settings", Header: table.Texts("Axis", "Value", "Searched over"),
		Note: "Each value is given to its last digit, as your program got it.",
	}
	if len(h.feasible) == 0 {
		return t
	}
	if h.isPrediction() {
		t.Note = "This point is a model's prediction, and your program never got it. Digits that the noise leaves open may be left out."
	}
	x := h.toUse()
	for i, axis := range h.box {
		value := table.Cell{Text: minimize.Argument(axis, x[i])}
		axis.Name = ""
		if axis.Categories != nil {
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
		t.Add(table.Cell{Text: h.Constraints[j], Kind: table.Problem}, table.Number(g),
			table.Text(state), table.OutOf(len(broken), len(h.feasible)+len(h.infeasible)))
	}
	return t
}

func (h history) failures() table.Table {
	t := table.Table{
		Name: "failures", Title: "The points that failed",
		Header: slices.Concat(table.Texts("step"), h.axisHeadings(), table.Texts("why it failed")),
	}
	if len(h.failed) > maxShown {
		t.Note = fmt.Sprintf("These are the first %d. evaluations.csv has them all.", maxShown)
	}
	for _, e := range shown(h.failed) {
		t.Add(slices.Concat([]table.Cell{stepCell(e)}, h.pointCells(e.X, sevenDigits), []table.Cell{verbatim(e.WhyValueless())})...)
	}
	return t
}

func (h history) best() table.Table {
	t := h.evaluations(shown(h.feasible), sevenDigits)
	t.Name = "best"
	t.Title = "The evaluations"
	t.Note = "Those that have a value and break no constraint, the best first. evaluations.csv has them all, to the last digit."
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
func (h history) axisHeadings() (cells []table.Cell) {
	for i := range h.box {
		cells = append(cells, table.Text(h.box.Label(i)))
	}
	return cells
}

func (h history) pointCells(x []float64, spell func(float64) string) (cells []table.Cell) {
	for i, value := range x {
		cells = append(cells, table.Cell{Text: spell(value)})
		if h.box[i].Categories != nil {
			cells[i] = table.Cell{Text: minimize.Argument(h.box[i], value), Kind: table.Verbatim}
		}
	}
	return cells
}

// evaluations has the columns that --known reads.
func (h history) evaluations(entries []journal.Entry, spell func(float64) string) (t table.Table) {
	number := "step"
	for slices.Contains(slices.Concat(h.Names, h.Constraints), number) {
		number = "_" + number
	}
	t.Header = slices.Concat(table.Texts(number), h.axisHeadings(),
		table.Texts(h.box.ValueColumns(h.Objectives)...), table.Texts(h.Constraints...))
	faults := slices.ContainsFunc(entries, func(e journal.Entry) bool { return e.Fault != "" })
	if faults {
		t.Header = append(t.Header, table.Text("why it failed"))
	}
	for _, e := range entries {
		row := append([]table.Cell{{Text: strconv.Itoa(e.Step)}}, h.pointCells(e.X, spell)...)
		o := h.Observation(e)
		values := h.Minimised(o.Objectives)
		values[0] = float64(e.Y)
		for _, value := range append(values, o.Constraints...) {
			row = append(row, table.Cell{Text: spell(value)})
		}
		if faults {
			row = append(row, verbatim(e.Fault))
		}
		t.Add(row...)
	}
	return t
}
