package table

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// CSV returns the table as it is printed, with a first column for the block if there are several.
func (t Table) CSV() []byte {
	return t.csv(t.mapRows(func(row []Cell) []Cell {
		return Texts(spell(row, func(c Cell) string { return c.csvFields(c.Text) })...)
	}))
}

// SplitCSV is CSV with a column for each field, so that a spreadsheet finds numbers.
func (t Table) SplitCSV() []byte { return t.csv(t.Split()) }

// Split returns the table with each cell's text as its fields of a line of CSV.
func (t Table) Split() Table {
	fields := make([][]Field, len(t.Header))
	t.mapRows(func(row []Cell) []Cell {
		for i, cell := range row {
			if cell.Fields != nil {
				fields[i] = cell.Fields
			}
		}
		return row
	})
	split := t.mapRows(func(row []Cell) []Cell {
		row = slices.Clone(row)
		for i, cell := range row {
			texts := make([]string, max(len(fields[i]), 1))
			texts[0] = cell.Text
			for j, field := range cell.Fields {
				texts[j] = field.Text
			}
			row[i].Text = cell.csvFields(texts...)
		}
		return row
	})
	for i, heading := range t.Header {
		names := []string{heading.Text}
		for j := 1; j < len(fields[i]); j++ {
			names = append(names, heading.Text+" "+fields[i][j].Name)
		}
		split.Header[i].Text = heading.csvFields(names...)
	}
	return split
}

// BlockFields are what the lines of CSV begin with: the header's, and each block's. They are empty for a single block.
func (t Table) BlockFields() (header string, blocks []string) {
	if len(t.Blocks) < 2 {
		return "", make([]string, len(t.Blocks))
	}
	for _, block := range t.Blocks {
		blocks = append(blocks, Text("").csvFields(block.Title)+",")
	}
	return "Measure,", blocks
}

// csv joins the cells of the table, given with their fields as their texts.
func (t Table) csv(fields Table) []byte {
	line := func(start string, cells []Cell) string {
		return start + strings.Join(spell(cells, func(c Cell) string { return c.Text }), ",") + "\n"
	}
	header, starts := t.BlockFields()
	out := []byte(line(header, fields.Header))
	for b, block := range fields.Blocks {
		for _, row := range block.Rows {
			out = append(out, line(starts[b], row)...)
		}
	}
	return out
}

// csvFields quotes texts of the cell, and keeps a spreadsheet from taking words for a formula.
func (c Cell) csvFields(texts ...string) string {
	for i, text := range texts {
		if c.Kind != Figure {
			texts[i] = textfile.SpreadsheetText(text)
		}
	}
	if len(texts) == 1 && !strings.ContainsAny(texts[0], ", \t\"\r\n\\") { // most are so, and a writer is dear
		return texts[0]
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll([][]string{texts}) // a buffer takes every write
	return strings.TrimSuffix(out.String(), "\n")
}
