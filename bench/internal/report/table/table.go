// Package table writes one table for a terminal, Markdown, LaTeX or a spreadsheet.
// Whatever a cell holds stays text in each.
package table

import (
	"math"
	"strconv"
)

// Table is one or more blocks of rows under the same header.
type Table struct {
	// Name, if not empty, is the file in which the table is also saved as CSV.
	Name        string
	Title, Note string
	Header      []Cell
	Blocks      []Block
}

// Block is a group of rows. Its title may be empty if it is the only one.
type Block struct {
	Title string
	Rows  [][]Cell
}

// Kind says what a cell holds.
type Kind int

// The kinds. The report's page filters by problems and methods.
const (
	Figure Kind = iota
	Words
	Problem
	Method
)

// Cell is a piece of text.
type Cell struct {
	Text string
	Kind Kind
	Best bool
}

// Text returns a cell of words.
func Text(text string) Cell { return Cell{Text: text, Kind: Words} }

// Texts returns a cell of words for each text.
func Texts(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i] = Text(text)
	}
	return cells
}

// Format gives a number three significant digits, as the paper's tables do.
func Format(value float64) string {
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return "-"
	case math.IsInf(value, 1):
		return "inf"
	case size >= 999.5 && size < 1e7:
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}

// Printed is a number as Format rounds it, so that two which look equal compare as equal.
func Printed(value float64) float64 {
	printed, err := strconv.ParseFloat(Format(value), 64)
	if err != nil {
		return value
	}
	return printed
}

// Number returns the cell of a number.
func Number(value float64) Cell { return Cell{Text: Format(value)} }

// Range returns the cell of a number with limits.
func Range(value, low, high float64) Cell {
	if math.IsNaN(value) {
		return Number(value)
	}
	return Cell{Text: Format(value) + " [" + Format(low) + ", " + Format(high) + "]"}
}

// Add appends a row to the last block.
func (t *Table) Add(cells ...Cell) {
	if len(t.Blocks) == 0 {
		t.Blocks = []Block{{}}
	}
	last := &t.Blocks[len(t.Blocks)-1]
	last.Rows = append(last.Rows, cells)
}

// Begin starts a block.
func (t *Table) Begin(title string) { t.Blocks = append(t.Blocks, Block{Title: title}) }

// holdsFigures reports whether a column is aligned to the right.
func (t Table) holdsFigures(column int) bool {
	return len(t.Blocks) > 0 && len(t.Blocks[0].Rows) > 0 && t.Blocks[0].Rows[0][column].Kind == Figure
}

func spell(cells []Cell, as func(Cell) string) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = as(cell)
	}
	return texts
}
