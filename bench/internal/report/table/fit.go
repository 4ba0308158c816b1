package table

import (
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// ruler measures a table in some format, in characters.
type ruler struct {
	// room is for the whole table, and padding is what each column adds to its widest line.
	room, padding int
	width         func(Cell) int
}

// narrowestText is the width under which words are no longer wrapped to save room.
const narrowestText = 10

// fit wraps the words of a table until it fits. If that is not enough, it deals
// the columns out to several tables, each of which repeats those that name a row.
func (t Table) fit(r ruler) (parts []Table) {
	keys := 1
	for keys < min(len(t.Header)-1, 3) && !t.holdsFigures(keys) {
		keys++
	}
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

// columns keeps the first few, and a range of the rest.
func (t Table) columns(keys, from, to int) Table {
	return t.mapRows(func(row []Cell) []Cell { return slices.Concat(row[:keys], row[from:to]) })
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
				row[i].Text = wrap(cell.Text, limit)
			}
		}
		return row
	}
	wrapped := t
	for limit := r.room; limit >= narrowestText && wrapped.width(r) > r.room; limit = limit * 5 / 6 {
		wrapped = t.mapRows(func(row []Cell) []Cell { return wrapRow(row, 2*limit) })
		wrapped.Header = wrapRow(t.Header, limit)
	}
	if wrapped.width(r) > r.room && len(t.Header) <= 4 { // no column can be spared
		wrapped = t.mapRows(func(row []Cell) []Cell { return wrapRow(row, narrowestText) })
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

// wrap breaks text into lines of at most the given width, at a space or after a spec's colon if it can.
func wrap(text string, width int) string {
	var lines []string
	for twwidth.Width(text) > width {
		end, soft, used := 0, 0, 0
		for i, letter := range text {
			if i > 0 && (letter == ' ' || text[i-1] == ':') {
				soft = i
			}
			if end, used = i, used+twwidth.Width(string(letter)); used > width && i > 0 {
				break
			}
		}
		if soft > 0 {
			end = soft
		} else if end == 0 { // one wide letter
			break
		}
		lines, text = append(lines, strings.TrimSpace(text[:end])), strings.TrimSpace(text[end:])
	}
	return strings.Join(append(lines, text), "\n")
}
