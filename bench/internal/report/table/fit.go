package table

import (
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
)

// ruler measures a table in some format, in characters.
type ruler struct {
	// room is for the whole table, and padding is what each column adds to its widest line.
	room, padding int
	width         func(Cell) int
	// wholeWords keeps each word on one line, unless it alone would take half of the room.
	wholeWords bool
}

// narrowestText is the width under which words are no longer wrapped to save room.
const narrowestText = 10

// fit wraps the words of a table until it fits. If that is not enough, it deals
// the columns out to several tables, each of which repeats those that name a row.
func (t Table) fit(r ruler) (parts []Table) {
	keys := t.keyColumns()
	for from := keys; from < len(t.Header); {
		to := from + 1
		for to < len(t.Header) && t.columns(keys, from, to+1).fitted(r).width(r) <= r.room {
			to++
		}
		parts, from = append(parts, t.columns(keys, from, to).fitted(r)), to
	}
	if parts == nil {
		return []Table{t.fitted(r)}
	}
	return parts
}

// keyColumns counts those that name a row.
func (t Table) keyColumns() int {
	keys := 1
	for keys < min(len(t.Header)-1, 3) && !t.holdsFigures(keys) {
		keys++
	}
	return keys
}

// columns keeps the first few, and a range of the rest.
func (t Table) columns(keys, from, to int) Table {
	return t.mapRows(func(row []Cell) []Cell { return slices.Concat(row[:keys], row[from:to]) })
}

// Without drops the columns that have these headings.
func (t Table) Without(headings []string) Table {
	return t.mapRows(func(row []Cell) (kept []Cell) {
		for i, cell := range row {
			if !slices.Contains(headings, t.Header[i].Text) {
				kept = append(kept, cell)
			}
		}
		return kept
	})
}

func (t Table) mapRows(change func([]Cell) []Cell) Table {
	t.Header, t.Blocks = change(t.Header), slices.Clone(t.Blocks)
	for b, block := range t.Blocks {
		t.Blocks[b].Rows = make([][]Cell, len(block.Rows))
		for i, row := range block.Rows {
			t.Blocks[b].Rows[i] = change(row)
		}
	}
	return t
}

// fitted wraps the headings as little as it can, and then the rows' own words.
func (t Table) fitted(r ruler) Table {
	wrapRow := func(row []Cell, limit int) []Cell {
		row = slices.Clone(row)
		for i, cell := range row {
			if cell.Kind != Figure {
				row[i].Text = wrap(cell.Text, r.lineWidth(cell.Text, limit))
			}
		}
		return row
	}
	wrapped := t
	for limit := r.room; limit >= narrowestText && wrapped.width(r) > r.room; limit = limit * 5 / 6 {
		wrapped = t.mapRows(func(row []Cell) []Cell { return wrapRow(row, 2*limit) })
		wrapped.Header = wrapRow(t.Header, limit)
	}
	if wrapped.width(r) > r.room && len(t.Header) <= t.keyColumns()+1 { // no column can be spared
		wrapped = t.mapRows(func(row []Cell) []Cell {
			row = wrapRow(row, narrowestText)
			for i, cell := range row {
				if cell.Kind == Figure {
					row[i].Text = strings.Replace(cell.Text, " [", "\n[", 1)
				}
			}
			return row
		})
	}
	return wrapped
}

func (t Table) width(r ruler) (total int) {
	widths := make([]int, len(t.Header))
	t.mapRows(func(row []Cell) []Cell {
		for i, cell := range row {
			for line := range strings.SplitSeq(cell.Text, "\n") {
				cell.Text = line
				widths[i] = max(widths[i], r.width(cell))
			}
		}
		return row
	})
	for _, width := range widths {
		total += width + r.padding
	}
	return total
}

// lineWidth is the limit, or more if a word needs it.
func (r ruler) lineWidth(text string, limit int) int {
	if !r.wholeWords {
		return limit
	}
	word := 0
	for _, part := range maths.Unbreakable(text) {
		if part != " " {
			word += partWidth(part)
		}
		limit = max(limit, min(word, r.room/2))
		if part == " " || part == ":" {
			word = 0
		}
	}
	return limit
}

func partWidth(part string) int { return twwidth.Width(maths.Plain(part)) }

func wrap(text string, width int) string {
	if partWidth(text) <= width {
		return text
	}
	return strings.Join(maths.Wrap(text, func(line string) bool { return partWidth(line) <= width }), "\n")
}
