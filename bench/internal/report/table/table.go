// Package table writes one table for a terminal, Markdown, LaTeX or a spreadsheet.
// Whatever a cell holds stays text in each.
package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Table is one or more blocks of rows under the same header.
type Table struct {
	// Name is that of its files, without an extension.
	Name, Title, Note string
	Header            []Cell
	Blocks            []Block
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
	// Verbatim is a program's output, in which a page sets no mathematics.
	Verbatim
)

// Cell is a piece of text.
type Cell struct {
	Text string
	Kind Kind
	// Rank is 1 for the best of the cells that it is compared with, and 0 if it has no place among them.
	Rank int
	// Fields, if not nil, give the parts of the text a column each in a spreadsheet.
	Fields []Field
}

// Field is a part of a cell. Its name follows the column's heading.
type Field struct{ Name, Text string }

// Best reports whether the cell is marked.
func (c Cell) Best() bool { return c.Rank == 1 }

// Rank orders cells by their scores, the lowest first, which must be rounded as they are printed. A score that is not finite has no place.
func Rank(cells []Cell, scores []float64) {
	for i, score := range scores {
		if len(cells) < 2 || !(score <= math.MaxFloat64) {
			continue
		}
		cells[i].Rank = 1
		for _, other := range scores {
			if other < score {
				cells[i].Rank++
			}
		}
	}
}

// Remarked adds a remark in brackets.
func (c Cell) Remarked(remark string) Cell {
	c.Text += " (" + remark + ")"
	if c.Fields != nil {
		c.Fields = slices.Clone(c.Fields)
		c.Fields[0].Text += " (" + remark + ")"
	}
	return c
}

// Text returns a cell of words.
func Text(text string) Cell { return Cell{Text: text, Kind: Words} }

// Value returns a user's text, which a spreadsheet may take for a number if it is one.
func Value(text string) Cell {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return Cell{Text: text}
	}
	return Text(text)
}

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

// Spelt returns the cell of a number with limits, which are left out if they are NaN.
func Spelt(spell func(float64) string, value, low, high float64) Cell {
	c := Cell{Text: spell(value), Fields: []Field{{"", spell(value)}, {Name: "low"}, {Name: "high"}}}
	if !math.IsNaN(low) {
		c.Fields[1].Text, c.Fields[2].Text = spell(low), spell(high)
		c.Text += " [" + spell(low) + ", " + spell(high) + "]"
	}
	return c
}

// WithError gives a value the digits that its error's first two reach, and returns it as it is printed. Without an error it has seven.
func WithError(value, err float64) (Cell, float64) {
	digits, margin := 7.0, fmt.Sprintf("%.2g", err)
	if err > 0 {
		digits = 2 + math.Floor(math.Log10(math.Abs(value))) - math.Floor(math.Log10(err))
	}
	text := fmt.Sprintf("%.*g", int(max(3, min(digits, 8))), value)
	printed, _ := strconv.ParseFloat(text, 64)
	if math.IsNaN(err) {
		return Cell{Text: text}, printed
	}
	return PlusMinus(text, margin), printed
}

// PlusMinus returns the cell of a figure with its margin.
func PlusMinus(figure, margin string) Cell {
	return Cell{Text: figure + " ± " + margin, Fields: []Field{{Text: figure}, {"±", margin}}}
}

// OutOf returns the cell of a count.
func OutOf(count, of int) Cell {
	return Cell{Text: fmt.Sprintf("%d/%d", count, of), Fields: []Field{{"", strconv.Itoa(count)}, {"of", strconv.Itoa(of)}}}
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

// ListsProblems reports whether its rows are problems.
func (t Table) ListsProblems() bool {
	return slices.ContainsFunc(t.Blocks, func(b Block) bool { return len(b.Rows) > 0 && b.Rows[0][0].Kind == Problem })
}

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
