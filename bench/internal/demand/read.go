package demand

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// largestFile is five times the size of 25 years of data.
const largestFile = 256 << 20

// row is one half-hour, as the file spells it.
type row struct {
	line                 int
	date, period, demand string
}

// fault is what is wrong with a row.
type fault struct {
	index int
	error
}

// Read returns the first 182 days of a published demand file, with notes on what it left out.
func Read(path string) (series Series, notes []string, err error) {
	text, err := textfile.Read(path, largestFile)
	if err != nil {
		return nil, nil, err
	}
	rows, forecasts, err := split(text)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	note := func(format string, args ...any) { notes = append(notes, path+": "+fmt.Sprintf(format, args...)) }
	if forecasts > 0 {
		note("%d forecast rows are left out", forecasts)
	}

	series, first := readDemands(rows)
	if other := checkOrder(rows); other != nil && (first == nil || other.index < first.index) {
		first = other
	}
	switch {
	case first != nil && first.index < Rows:
		return nil, nil, fmt.Errorf("%s: line %d: %w", path, rows[first.index].line, first.error)
	case first != nil:
		note("line %d: %v; that is after the 182 days which are used", rows[first.index].line, first.error)
	case len(rows) < 2:
		return nil, nil, fmt.Errorf("%s has %d rows of actual demand; at least 2 are needed", path, len(rows))
	case len(rows) < Rows:
		note("all %d rows are used, which is fewer than the paper's %d", len(rows), Rows)
	}
	return series[:min(len(series), Rows)], notes, nil
}

// columns holds the place of each column in a row. The forecast's may be -1.
type columns struct{ date, period, demand, forecast int }

func findColumns(header []string) (columns, bool) {
	find := func(names ...string) int {
		return slices.IndexFunc(header, func(cell string) bool {
			return slices.Contains(names, strings.Map(func(r rune) rune {
				if unicode.IsLetter(r) {
					return unicode.ToLower(r)
				}
				return -1
			}, cell))
		})
	}
	c := columns{find("settlementdate"), find("settlementperiod"), find("nd", "indo"), find("forecastactualindicator")}
	return c, min(c.date, c.period, c.demand) >= 0
}

// split returns the rows of actual demand, and the number of forecasts.
func split(text string) (rows []row, forecasts int, err error) {
	sheet, found := textfile.FindSheet(text, func(cells []string) bool {
		_, found := findColumns(cells)
		return found
	})
	if !found {
		return nil, 0, errors.New("found no header with the columns SETTLEMENT_DATE, SETTLEMENT_PERIOD and ND (or INDO)")
	}
	c, _ := findColumns(sheet.Header)
	err = sheet.EachRow(func(line int, r textfile.Row) error {
		if kind := r.Cell(c.forecast); strings.EqualFold(kind, "F") || strings.EqualFold(kind, "forecast") {
			forecasts++
		} else {
			rows = append(rows, row{line, r.Cell(c.date), r.Cell(c.period), r.Cell(c.demand)})
		}
		return nil
	})
	return rows, forecasts, err
}
