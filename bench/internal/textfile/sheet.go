package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Sheet is a table as a spreadsheet saves it: with any separator, and perhaps a title and empty rows.
type Sheet struct {
	Header    []string
	Separator rune

	rest       *csv.Reader
	linesAbove int
	isHeader   func([]string) bool
}

// FindSheet looks below any title for the line, and the separator, that give a header.
func FindSheet(text string, isHeader func(cells []string) bool) (*Sheet, bool) {
	const maxTitleLines = 50
	linesAbove := 0
	for line := range strings.Lines(text) {
		linesAbove++
		if linesAbove > maxTitleLines {
			break
		}
		text = text[len(line):]
		for _, separator := range ",;\t|" {
			if header, _ := newReader(line, separator).Read(); isHeader(trimmed(header)) {
				return &Sheet{header, separator, newReader(text, separator), linesAbove, isHeader}, true
			}
		}
	}
	return nil, false
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = separator != '\t' // it would swallow the tab of an empty cell
	return reader
}

func trimmed(cells []string) []string {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells
}

// Row is one line's cells, without spaces around them. It is valid until the next is read.
type Row []string

// Cell is empty for a column that the row lacks.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r) {
		return ""
	}
	return r[column]
}

// EachRow visits the rows that hold data, until visit returns an error.
func (s *Sheet) EachRow(visit func(line int, row Row) error) error {
	for {
		cells, err := s.rest.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line, _ := s.rest.FieldPos(0)
		line += s.linesAbove
		switch width := len(s.Header); {
		case strings.Join(trimmed(cells), "") == "" || s.isHeader(cells): // joined files repeat the header
		case len(cells) > width && strings.Join(cells[width:], "") != "":
			// A number such as 28,659 without its quotes would shift the columns unnoticed.
			return fmt.Errorf("line %d has %d cells, but the header has %d", line, len(cells), width)
		default:
			if err := visit(line, cells); err != nil {
				return err
			}
		}
	}
}

// SpreadsheetText puts an apostrophe before text that a spreadsheet would run as a formula.
func SpreadsheetText(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

var plainSpacing = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'", "\xa0", " ")

// PlainSpacing maps the rarer marks between a number's thousands, a no-break space of a legacy code page among them.
func PlainSpacing(cell string) string { return plainSpacing.Replace(cell) }
