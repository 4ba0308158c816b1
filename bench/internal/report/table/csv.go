package table

import (
	"bytes"
	"encoding/csv"

	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// CSV returns the table with a first column for the block, if there are several.
func (t Table) CSV() []byte {
	var out bytes.Buffer
	writer := csv.NewWriter(&out)
	write := func(block string, cells []Cell) {
		if len(t.Blocks) > 1 {
			cells = append(Texts(block), cells...)
		}
		_ = writer.Write(spell(cells, func(c Cell) string { // a buffer takes every write
			if c.Kind == Figure {
				return c.Text
			}
			return textfile.SpreadsheetText(c.Text)
		}))
	}
	write("Measure", t.Header)
	for _, block := range t.Blocks {
		for _, row := range block.Rows {
			write(block.Title, row)
		}
	}
	writer.Flush()
	return out.Bytes()
}
