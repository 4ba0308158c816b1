package minimize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/methods"
)

const (
	largestKnownFile = 64 << 20
	// mostKnown is the most points that a Bayesian method is given in a study.
	mostKnown = 5000
)

// ValueColumn is the heading of the values in a CSV file.
func (b Box) ValueColumn() string {
	if slices.ContainsFunc(b, func(a Axis) bool { return strings.EqualFold(a.Name, "y") }) {
		return "value"
	}
	return "y"
}

// knownRow is the cells of the axes, and then that of the value.
type knownRow struct {
	line  int
	cells []string
}

// ReadKnown reads earlier evaluations from a CSV file, and notes the rows that it leaves out.
func (b Box) ReadKnown(path, valueColumn string, note func(format string, args ...any)) ([]methods.Evaluation, error) {
	text, err := textfile.Read(path, largestKnownFile)
	if err != nil {
		return nil, err
	}
	var columns []string
	for i := range b {
		columns = append(columns, b.Label(i))
	}
	columns = append(columns, cmp.Or(valueColumn, b.ValueColumn()))
	rows, comma, err := readRows(text, columns)
	var known []methods.Evaluation
	var outside, empty []int
	seen := map[string]bool{}
	for i := 0; i < len(rows) && err == nil; i++ {
		var numbers []float64
		switch numbers, err = rows[i].numbers(columns, comma); {
		case err != nil:
		case math.IsNaN(numbers[len(b)]):
			empty = append(empty, rows[i].line)
		case !b.Contains(numbers):
			outside = append(outside, rows[i].line)
		case !seen[fmt.Sprint(numbers)]:
			known, seen[fmt.Sprint(numbers)] = append(known, methods.Evaluation{X: numbers[:len(b)], Y: numbers[len(b)]}), true
		}
	}
	if err == nil && len(known) > mostKnown {
		err = fmt.Errorf("it has %d points in the box, and the limit is %d", len(known), mostKnown)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i, lines := range [][]int{outside, empty} {
		if len(lines) > 0 {
			note("%s: rows %s are left out: %d of %d, the first on line %d", path, []string{"outside the box", "without a value"}[i], len(lines), len(rows), lines[0])
		}
	}
	return known, nil
}

// headed finds a column by its exact heading, or else in any case.
func headed(header []string, name string) int {
	if at := slices.Index(header, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimLeft(cell, "#' \ufeff"), name) })
}

// readRows also reports whether the decimal mark is a comma.
func readRows(text string, columns []string) (rows []knownRow, comma bool, err error) {
	var nearest []string // of the lines tried, that which lacks the fewest columns
	fewest := columns
	sheet, found := textfile.FindSheet(text, func(cells []string) bool {
		lacks := slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return headed(cells, name) >= 0 })
		if len(lacks) < len(fewest) {
			nearest, fewest = slices.Clone(cells), lacks
		}
		return len(lacks) == 0
	})
	switch {
	case strings.TrimSpace(text) == "":
		return nil, false, errors.New("it is empty")
	case !found && nearest == nil:
		return nil, false, fmt.Errorf("it has no header with the columns %s", strings.Join(columns, ", "))
	case !found:
		return nil, false, fmt.Errorf("it has no column %s among %.200q; each axis needs one, and --known-column names that of the values", strings.Join(fewest, " or "), nearest)
	}
	for _, name := range columns {
		if at := headed(sheet.Header, name); slices.Contains(sheet.Header[at+1:], sheet.Header[at]) {
			return nil, false, fmt.Errorf("it has two columns named %s", name)
		}
	}
	err = sheet.EachRow(func(line int, row textfile.Row) error {
		r := knownRow{line: line}
		for _, name := range columns {
			r.cells = append(r.cells, textfile.PlainSpacing(row.Cell(headed(sheet.Header, name))))
		}
		rows = append(rows, r)
		return nil
	})
	if err == nil && rows == nil {
		err = errors.New("it has a header, but no rows")
	}
	comma, ambiguous := decimalComma(rows, sheet.Separator)
	return rows, comma, cmp.Or(err, ambiguous)
}

// decimalComma lets the other numbers settle what 1,500 means. Spreadsheets use semicolons where the comma is the decimal mark.
func decimalComma(rows []knownRow, separator rune) (comma bool, ambiguous error) {
	point := false
	for _, r := range rows {
		for _, cell := range r.cells {
			switch last := strings.LastIndexAny(cell, ",."); {
			case last < 0:
			case cell[last] == '.':
				point = true
			case separator == ';' || !thousands.MatchString(cell):
				return true, nil
			case ambiguous == nil:
				ambiguous = fmt.Errorf("line %d: the comma in %.40q may mark decimals or thousands; write the number without it", r.line, cell)
			}
		}
	}
	if point {
		return false, nil
	}
	return false, ambiguous
}

// thousands is a number with marks between its thousands, once its decimal mark is a point.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$`)

// noValue is how spreadsheets, R and pandas write one that is missing.
var noValue = []string{"", "-", "na", "n/a", "#n/a", "null", "none"}

func (r knownRow) numbers(columns []string, comma bool) (numbers []float64, err error) {
	for i, cell := range r.cells {
		text := cell
		if comma {
			text = strings.NewReplacer(",", ".", ".", ",").Replace(text)
		}
		if thousands.MatchString(text) {
			text = strings.NewReplacer(",", "", " ", "", "'", "").Replace(text)
		}
		value, isNumber := parseNumber(text)
		if i == len(r.cells)-1 && slices.Contains(noValue, strings.ToLower(text)) {
			value, isNumber = math.NaN(), true
		}
		if !isNumber {
			return nil, fmt.Errorf("line %d: its %s, %.40q, is not a number written as the others are", r.line, columns[i], cell)
		}
		numbers = append(numbers, value)
	}
	return numbers, nil
}
