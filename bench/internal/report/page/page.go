// Package page writes one HTML file, which needs no other file and no network.
package page

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/table"
)

var (
	//go:embed page.html
	source string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	layout = template.Must(template.New("page").Funcs(template.FuncMap{"kind": kindName, "long": isLong, "split": splitRange}).Parse(source))
)

// Page opens with its answer and one picture, and then lists its sections.
type Page struct {
	Title  string
	Answer []string
	Note   string
	Lead   *Picture
	// Problems and Methods are the labels by which a reader can filter.
	Problems, Methods []string
	Sections          []Section
	// Command makes the data again, and Provenance says what made it.
	Command, Provenance string
}

// Section is a table or a picture.
type Section struct {
	Table   *table.Table
	Picture *Picture
}

// Title is that of its table or its picture.
func (s Section) Title() string {
	if s.Table != nil {
		return s.Table.Title
	}
	return s.Picture.Title
}

// HTML returns the file.
func (p Page) HTML() ([]byte, error) {
	// The policy lets only this script run, even if a stored figure has been tampered with.
	digest := sha256.Sum256([]byte(script))
	var out bytes.Buffer
	err := layout.Execute(&out, struct {
		Page
		ScriptDigest string
		Style        template.CSS
		Script       template.JS
	}{p, base64.StdEncoding.EncodeToString(digest[:]), template.CSS(style), template.JS(script)})
	return out.Bytes(), err
}

// isLong folds a table that would bury what follows it.
func isLong(t *table.Table) bool {
	rows := 0
	for _, block := range t.Blocks {
		rows += len(block.Rows)
	}
	return rows > 60
}

func kindName(cell table.Cell) string {
	return map[table.Kind]string{table.Figure: "figure", table.Words: "words", table.Problem: "problem", table.Method: "method"}[cell.Kind]
}

// splitRange parts a figure from its limits, which go on a line of their own to keep the table narrow.
func splitRange(cell table.Cell) []string {
	if at := strings.Index(cell.Text, " ["); at > 0 && cell.Kind == table.Figure {
		return []string{cell.Text[:at], cell.Text[at:]}
	}
	return []string{cell.Text, ""}
}
