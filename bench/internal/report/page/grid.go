package page

import (
	"html/template"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/maths"
	"github.com/blossombench/blossombench/bench/internal/report/table"
)

// grid is a table as the template takes it.
type grid struct {
	Header row
	Blocks []block
	// Long is set for a table that a reader can fold, and Folded if it would bury what follows it.
	Long, Folded bool
}

type block struct {
	Title string
	Rows  []row
}

type row struct {
	Cells []cell
	// CSV is what its line begins with.
	CSV string
}

type cell struct {
	Class string
	Rank  int
	Text  template.HTML
	// Limits go on a line of their own, to keep the table narrow.
	Limits string
	// Label and CSV are empty where they equal the text that is shown.
	Label, CSV string
}

func gridOf(t *table.Table) grid {
	const maxPlain, maxUnfolded = 20, 60
	split := t.Split()
	headerStart, starts := t.BlockFields()
	g, rows := grid{Header: rowOf(t.Header, split.Header, headerStart)}, 0
	for b, own := range t.Blocks {
		shown := block{Title: own.Title}
		for i, cells := range own.Rows {
			shown.Rows = append(shown.Rows, rowOf(cells, split.Blocks[b].Rows[i], starts[b]))
		}
		g.Blocks, rows = append(g.Blocks, shown), rows+len(own.Rows)
	}
	g.Long, g.Folded = rows > maxPlain, rows > maxUnfolded
	return g
}

func rowOf(cells, fields []table.Cell, start string) row {
	r := row{CSV: start}
	for i, c := range cells {
		shown := cell{
			Class: map[table.Kind]string{table.Words: "words", table.Verbatim: "words", table.Problem: "problem", table.Method: "method"}[c.Kind],
			Rank:  c.Rank,
		}
		text, formula := c.Text, maths.Plain(c.Text) != c.Text
		if figure, limits, has := strings.Cut(text, " ["); has && c.Kind == table.Figure {
			text, shown.Limits = figure, " ["+limits
		}
		shown.Text = template.HTML(template.HTMLEscapeString(text))
		if c.Kind != table.Figure && c.Kind != table.Verbatim {
			shown.Text = typeset(text)
		}
		if formula {
			shown.Label = c.Text
		}
		if c.Best() {
			shown.Class = "best"
		}
		if fields[i].Text != c.Text || formula {
			shown.CSV = fields[i].Text
		}
		r.Cells = append(r.Cells, shown)
	}
	return r
}
