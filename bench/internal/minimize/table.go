package minimize

import (
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// Headings are those of the axes.
func (b Box) Headings() []table.Cell { return table.Texts(b.labels()...) }

// Cells spell a point.
func (b Box) Cells(x []float64, spell func(float64) string) (cells []table.Cell) {
	for i, value := range x {
		if cells = append(cells, table.Cell{Text: spell(value)}); b[i].Categories != nil {
			cells[i] = table.Cell{Text: Argument(b[i], value), Kind: table.Verbatim}
		}
	}
	return cells
}

// Evaluations has the columns that --known reads.
func (b Box) Evaluations(h journal.Header, entries []journal.Entry, spell func(float64) string) (t table.Table) {
	number := "step"
	for slices.Contains(slices.Concat(h.Names, h.Constraints), number) {
		number = "_" + number
	}
	t.Header = slices.Concat(table.Texts(number), b.Headings(), table.Texts(b.ValueColumns(h.Objectives)...), table.Texts(h.Constraints...))
	faults := slices.ContainsFunc(entries, func(e journal.Entry) bool { return e.Fault != "" })
	if faults {
		t.Header = append(t.Header, table.Text("why it failed"))
	}
	for _, e := range entries {
		row, o := append([]table.Cell{{Text: strconv.Itoa(e.Step)}}, b.Cells(e.X, spell)...), h.Observation(e)
		values := h.Minimised(o.Objectives)
		values[0] = float64(e.Y)
		for _, value := range append(values, o.Constraints...) {
			row = append(row, table.Cell{Text: spell(value)})
		}
		if faults {
			row = append(row, table.Cell{Text: study.OneLine(e.Fault), Kind: table.Verbatim})
		}
		t.Add(row...)
	}
	return t
}
