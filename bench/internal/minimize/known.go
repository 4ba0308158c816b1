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
	"github.com/blossombench/blossombench/methods"
)

const (
	largestKnownFile = 64 << 20
	// maxKnown is the most points that a Bayesian method is given in a study.
	maxKnown = 5000
)

// knownFile is read twice, and no row is held, so that a huge one is refused in little memory.
type knownFile struct {
	columns
	box                     Box
	header                  []string
	objectives, constraints int
	// comma is set if it is the decimal mark.
	comma bool
	rows  int
	// maxIterations are those of Ray's longest trial.
	maxIterations float64
	// remarks count the rows of which each is true, in the order in which they came.
	remarks []remark
}

// remark is a note about some rows.
type remark struct {
	text            string
	rows, firstLine int
}

func (f *knownFile) remark(line int, text string) {
	at := slices.IndexFunc(f.remarks, func(r remark) bool { return r.text == text })
	if at < 0 {
		at, f.remarks = len(f.remarks), append(f.remarks, remark{text: text, firstLine: line})
	}
	f.remarks[at].rows++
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

// leftOut is the reason why a row is not used.
type leftOut string

func (l leftOut) Error() string { return "rows " + string(l) + " are left out" }

const (
	unfinished    leftOut = "that are marked as unfinished"
	stoppedEarly  leftOut = "with a lower training_iteration than the longest trial's, which were stopped early or crashed,"
	valueless     leftOut = "without a value"
	outside       leftOut = "outside the box"
	infeasible    leftOut = "that break a constraint of their tuner's, for which this run has none,"
	unconstrained leftOut = "without their constraints"
)

func (b Box) parseKnown(text string, outputs Outputs, note func(format string, args ...any)) (known []journal.Entry, err error) {
	sheet, c, err := b.findSheet(text, outputs)
	if err != nil {
		return nil, err
	}
	f := &knownFile{columns: c, box: b, header: sheet.Header, objectives: max(outputs.Objectives, 1), constraints: len(outputs.Constraints)}
	if err := f.survey(sheet, note); err != nil {
		return nil, err
	}
	sheet, _, _ = b.findSheet(text, outputs)
	seen := map[string]bool{}
	err = sheet.EachRow(func(line int, row textfile.Row) error {
		e, err := f.entry(line, row)
		if reason, is := errors.AsType[leftOut](err); is {
			f.remark(line, reason.Error())
			return nil
		} else if err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
		if content := fmt.Sprint(e.X, e.Values(), e.G); !seen[content] {
			known, seen[content] = append(known, e), true
		}
		if len(known) > maxKnown {
			return fmt.Errorf("it has more points in the box than the limit of %d", maxKnown)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, r := range f.remarks {
		note("%s: %d of %d, the first on line %d", r.text, r.rows, f.rows, r.firstLine)
	}
	if len(f.optuna) > 1 && len(f.at) == len(b)+f.objectives && f.constraints > 0 {
		note("its constraints are taken in the order of their columns, from %.60s; if that is not yours, name each in --constraint",
			f.header[f.optuna[0]])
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
func (f *knownFile) survey(sheet *textfile.Sheet, note func(format string, args ...any)) error {
	var withComma, withPoint string // the first number whose mark may be that of thousands
	point, worded := false, map[int]bool{}
	err := sheet.EachRow(func(line int, row textfile.Row) error {
		f.rows++
		for _, at := range f.states {
			_, known := stateOf(row.Cell(at))
			worded[at] = worded[at] || known
		}
		if iterations, _ := parseNumber(row.Cell(f.iterations)); iterations > f.maxIterations {
			f.maxIterations = iterations
		}
		for i, at := range f.at {
			cell := row.Cell(at)
			switch hasPoint := strings.LastIndex(cell, ".") > strings.LastIndex(cell, ","); {
			case f.categories(i) != nil:
			case hasPoint && sheet.Separator == ';' && thousands.MatchString(swapMarks.Replace(cell)):
				withPoint = cmp.Or(withPoint, fmt.Sprintf("line %d: %.40q is read with a decimal point, but it could be %.40s",
					line, cell, swapMarks.Replace(cell)))
			case hasPoint:
				point = true
			case !strings.Contains(cell, ","):
			case sheet.Separator == ';' || !thousands.MatchString(textfile.PlainSpacing(cell)):
				f.comma = true
			case withComma == "":
				withComma = fmt.Sprintf("line %d: the comma in %.40q may mark decimals or thousands; write the number without it", line, cell)
			}
		}
		return nil
	})
	f.states = slices.DeleteFunc(f.states, func(at int) bool { return !worded[at] })
	switch {
	case err != nil:
		return err
	case f.rows == 0:
		return errors.New("it has a header, but no rows")
	case point || f.comma:
	case withComma != "":
		return errors.New(withComma)
	case withPoint != "":
		note("%s; if it is, write it without the point", withPoint)
	}
	return nil
}

// thousands is a number with marks between its thousands, once its decimal mark is a point.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$`)

// noValue is how spreadsheets, R and pandas write one that is missing.
var noValue = []string{"", "-", "na", "n/a", "#n/a", "null", "none", "nan", "<na>"}

var swapMarks, dropMarks = strings.NewReplacer(",", ".", ".", ","), strings.NewReplacer(",", "", " ", "", "'", "")

// entry fails with a leftOut if the row is of no use. The values come first, since a row without them needs no point.
func (f *knownFile) entry(line int, row textfile.Row) (journal.Entry, error) {
	for _, at := range f.states {
		if finished, _ := stateOf(row.Cell(at)); !finished && row.Cell(at) != "" {
			return journal.Entry{}, unfinished
		}
	}
	if iterations, given := parseNumber(row.Cell(f.iterations)); given && iterations < f.maxIterations {
		return journal.Entry{}, stoppedEarly
	}
	values, err := f.values(row)
	if err != nil {
		return journal.Entry{}, err
	}
	x, err := f.point(line, row)
	return journal.Entry{X: x}.With(methods.Observation{Objectives: values[:f.objectives], Constraints: values[f.objectives:]}), err
}

// values are the objectives and then the constraints'.
func (f *knownFile) values(row textfile.Row) (values []float64, err error) {
	for i := len(f.box); i < len(f.at); i++ {
		value, err := f.number(row, i)
		if err != nil {
			return nil, err
		} else if math.IsNaN(value) {
			return nil, valueless
		}
		values = append(values, value)
	}
	var tuners []float64
	for _, at := range f.optuna {
		listed, readable := parseValues(strings.ReplaceAll(row.Cell(at), ",", ", "))
		if !readable && !isAbsent(row.Cell(at)) {
			return nil, fmt.Errorf("its %s, %.40q, is not a list of numbers", f.header[at], row.Cell(at))
		} else if listed == nil {
			return nil, unconstrained
		}
		tuners = append(tuners, listed...)
	}
	switch {
	case len(values) == f.objectives+f.constraints && slices.ContainsFunc(tuners, func(g float64) bool { return !(g <= 0) }):
		return nil, infeasible
	case len(values) == f.objectives+f.constraints:
		return values, nil
	case len(tuners) != f.constraints:
		return nil, fmt.Errorf("it has %d constraints, and this run has %d", len(tuners), f.constraints)
	}
	return append(values, tuners...), nil
}

// point gives an axis that a trial did not use its middle, since any value would have done.
// Only a tuner that prefixes its settings is taken to mean that by an empty cell.
func (f *knownFile) point(line int, row textfile.Row) (x []float64, err error) {
	var unused []string
	for i, a := range f.box {
		var value float64
		if a.Categories != nil {
			value = indexOf(a.Categories, row.Cell(f.at[i]))
		} else if value, err = f.number(row, i); err != nil {
			return nil, err
		}
		if math.IsNaN(value) && f.prefix == "" {
			return nil, leftOut("without a setting for " + f.names[i])
		} else if math.IsNaN(value) {
			value, unused = f.box.centre()[i], append(unused, f.names[i])
		}
		x = append(x, value)
	}
	switch {
	case len(unused) == len(x):
		return nil, leftOut("without any setting")
	case !f.box.Contains(x):
		return nil, outside
	}
	for _, name := range unused {
		f.remark(line, "rows without "+name+" are taken not to depend on it, and are given the middle of its axis")
	}
	return x, nil
}

func isAbsent(cell string) bool { return slices.Contains(noValue, strings.ToLower(cell)) }

// number reads one of the columns in at. It is NaN if there is none.
func (f *knownFile) number(row textfile.Row, i int) (float64, error) {
	text := textfile.PlainSpacing(row.Cell(f.at[i]))
	if f.comma {
		text = swapMarks.Replace(text)
	}
	if strings.ContainsAny(text, ", '") && thousands.MatchString(text) {
		text = dropMarks.Replace(text)
	}
	value, isNumber := parseNumber(text)
	switch {
	case isAbsent(text):
		return math.NaN(), nil
	case !isNumber:
		return 0, fmt.Errorf("its %s, %.40q, is not a number written as the others are", f.names[i], row.Cell(f.at[i]))
	}
	return value, nil
}

func (f *knownFile) categories(column int) []string {
	if column >= len(f.box) {
		return nil
	}
	return f.box[column].Categories
}

// indexOf is NaN for an empty cell, and -1, which is outside the box, for any other category. A spreadsheet may have written 16 as 16.0,
// or true as TRUE, and we put an apostrophe before a formula. pandas writes the category None as an empty cell.
func indexOf(categories []string, cell string) float64 {
	if at := slices.Index(categories, cell); at >= 0 {
		return float64(at)
	}
	number, isNumber := parseNumber(cell)
	at := slices.IndexFunc(categories, func(category string) bool {
		value, numeric := parseNumber(category)
		return strings.EqualFold(category, strings.TrimPrefix(cell, "'")) || isNumber && numeric && value == number
	})
	if at < 0 && isAbsent(cell) {
		at = slices.IndexFunc(categories, isAbsent)
	}
	if at < 0 && (cell == "" || math.IsNaN(number)) {
		return math.NaN()
	}
	return float64(at)
}
