package minimize

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

const (
	largestKnownFile = 64 << 20
	// mostKnown is the most points that a Bayesian method is given in a study.
	mostKnown = 5000
)

// knownFile is read twice, and no row is held, so that a huge one is refused in little memory.
type knownFile struct {
	columns
	box Box
	// comma is set if it is the decimal mark.
	comma bool
	rows  int
}

// ReadKnown reads earlier evaluations from a CSV file, and notes the rows that it leaves out.
func (b Box) ReadKnown(path string, outputs Outputs, note func(format string, args ...any)) ([]journal.Entry, error) {
	text, err := textfile.Read(path, largestKnownFile)
	if err != nil {
		return nil, err
	}
	known, err := b.parseKnown(text, outputs, func(format string, args ...any) { note("%s: %s", path, fmt.Sprintf(format, args...)) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return known, nil
}

// The reasons for leaving a row out.
const (
	unfinished = "that are marked as unfinished"
	valueless  = "without a value"
	unset      = "without a setting for each axis"
	outside    = "outside the box"
)

func (b Box) parseKnown(text string, outputs Outputs, note func(format string, args ...any)) (known []journal.Entry, err error) {
	sheet, c, err := b.findSheet(text, outputs)
	if err != nil {
		return nil, err
	}
	f := knownFile{columns: c, box: b}
	if err := f.survey(sheet); err != nil {
		return nil, err
	}
	sheet, _, _ = b.findSheet(text, outputs)
	seen, leftOut, firstLines := map[string]bool{}, map[string]int{}, map[string]int{}
	err = sheet.EachRow(func(line int, row textfile.Row) error {
		numbers, reason, err := f.numbers(line, row)
		if err == nil && reason == "" && !b.Contains(numbers) {
			reason = outside
		}
		if reason != "" {
			leftOut[reason], firstLines[reason] = leftOut[reason]+1, cmp.Or(firstLines[reason], line)
		} else if err == nil && !seen[fmt.Sprint(numbers)] {
			known, seen[fmt.Sprint(numbers)] = append(known, newEntry(numbers[:len(b)], numbers[len(b):])), true
		}
		if len(known) > mostKnown {
			return fmt.Errorf("it has more points in the box than the limit of %d", mostKnown)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, reason := range []string{unfinished, outside, valueless, unset} {
		if leftOut[reason] > 0 {
			note("rows %s are left out: %d of %d, the first on line %d", reason, leftOut[reason], f.rows, firstLines[reason])
		}
	}
	for at, heading := range sheet.Header {
		if f.isSetting(heading) && !slices.Contains(f.at, at) {
			note("its setting %.60s is not an axis, so the values serve only if that made no difference to them", heading)
		}
	}
	return known, nil
}

// survey counts the rows, and keeps only the columns of states that have a tuner's words. It lets the other numbers
// settle what 1,500 means. Spreadsheets use semicolons where the comma is the decimal mark.
func (f *knownFile) survey(sheet *textfile.Sheet) error {
	var ambiguous error
	point, worded := false, map[int]bool{}
	err := sheet.EachRow(func(line int, row textfile.Row) error {
		f.rows++
		for _, at := range f.states {
			_, known := stateOf(row.Cell(at))
			worded[at] = worded[at] || known
		}
		for i, at := range f.at {
			switch cell := row.Cell(at); {
			case f.categories(i) != nil:
			case strings.LastIndex(cell, ".") > strings.LastIndex(cell, ","):
				point = true
			case !strings.Contains(cell, ","):
			case sheet.Separator == ';' || !thousands.MatchString(textfile.PlainSpacing(cell)):
				f.comma = true
			case ambiguous == nil:
				ambiguous = fmt.Errorf("line %d: the comma in %.40q may mark decimals or thousands; write the number without it", line, cell)
			}
		}
		return nil
	})
	f.states = slices.DeleteFunc(f.states, func(at int) bool { return !worded[at] })
	switch {
	case err == nil && f.rows == 0:
		return errors.New("it has a header, but no rows")
	case err == nil && !point && !f.comma:
		return ambiguous
	}
	return err
}

// thousands is a number with marks between its thousands, once its decimal mark is a point.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$`)

// noValue is how spreadsheets, R and pandas write one that is missing.
var noValue = []string{"", "-", "na", "n/a", "#n/a", "null", "none"}

var swapMarks, dropMarks = strings.NewReplacer(",", ".", ".", ","), strings.NewReplacer(",", "", " ", "", "'", "")

// numbers gives a row's point, its value and its constraints, or the reason for leaving it out.
func (f knownFile) numbers(line int, row textfile.Row) (numbers []float64, reason string, err error) {
	for _, at := range f.states {
		if finished, _ := stateOf(row.Cell(at)); !finished && row.Cell(at) != "" {
			return nil, unfinished, nil
		}
	}
	numbers = make([]float64, len(f.at))
	for i, at := range slices.Backward(f.at) { // the values first, since a row without one needs no point
		if categories := f.categories(i); categories != nil {
			numbers[i] = indexOf(categories, row.Cell(at))
			continue
		}
		text := textfile.PlainSpacing(row.Cell(at))
		if f.comma {
			text = swapMarks.Replace(text)
		}
		if strings.ContainsAny(text, ", '") && thousands.MatchString(text) {
			text = dropMarks.Replace(text)
		}
		value, isNumber := parseNumber(text)
		switch absent := slices.Contains(noValue, strings.ToLower(text)) || isNumber && math.IsNaN(value); {
		case absent && i >= len(f.box):
			return nil, valueless, nil
		case absent && f.prefix != "": // a tuner's setting may be conditional
			return nil, unset, nil
		case !isNumber:
			return nil, "", fmt.Errorf("line %d: its %s, %.40q, is not a number written as the others are", line, f.names[i], row.Cell(at))
		}
		numbers[i] = value
	}
	return numbers, "", nil
}

func (f knownFile) categories(column int) []string {
	if column >= len(f.box) {
		return nil
	}
	return f.box[column].Categories
}

// indexOf is -1, which is outside the box, for any other category. A spreadsheet may have written 16 as 16.0, or true as TRUE, and we put an apostrophe before a formula.
func indexOf(categories []string, cell string) float64 {
	if at := slices.Index(categories, cell); at >= 0 {
		return float64(at)
	}
	number, isNumber := parseNumber(cell)
	return float64(slices.IndexFunc(categories, func(category string) bool {
		value, numeric := parseNumber(category)
		return strings.EqualFold(category, strings.TrimPrefix(cell, "'")) || isNumber && numeric && value == number
	}))
}
