package store

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

const (
	runsName   = "runs.csv"
	timingName = "timing.csv"
	// largestRows gives 256 bytes to each run of the largest study allowed.
	largestRows = 512 << 20
)

var (
	runsHeader   = []string{"problem", "method", "rep", "steps", "regret", "stop", "value", "best_regret", "steps_to_1e-2", "steps_to_1e-6", "steps_to_1e-10", "detail", "rounds"}
	timingHeader = []string{"problem", "method", "rep", "method_seconds", "objective_seconds", "calibration_seconds"}
)

func row(run trace.Run) []string {
	row := []string{
		run.Problem, run.Method, strconv.Itoa(run.Rep), strconv.Itoa(run.Steps), trace.Number(run.Regret), string(run.Stop),
		trace.Number(run.Value), trace.Number(run.BestRegret),
	}
	for _, steps := range run.StepsTo {
		row = append(row, strings.TrimPrefix(strconv.Itoa(steps), "0")) // never is an empty cell
	}
	return append(row, textfile.SpreadsheetText(study.OneLine(run.Detail)), strconv.Itoa(run.Rounds))
}

func timingRow(run trace.Run) []string {
	seconds := func(value float64) string { return strconv.FormatFloat(value, 'g', 4, 64) }
	return []string{run.Problem, run.Method, strconv.Itoa(run.Rep), seconds(run.Timing.Method), seconds(run.Timing.Objective), seconds(run.Timing.Calibration)}
}

func (f *Folder) rows() map[string][]byte {
	var rows, times bytes.Buffer
	rowWriter, timeWriter := csv.NewWriter(&rows), csv.NewWriter(&times)
	runs, columns := f.Runs(), len(runsHeader)
	if slices.ContainsFunc(runs, func(run trace.Run) bool { return run.Origin.Batch == 0 }) && !slices.ContainsFunc(runs, func(run trace.Run) bool { return run.Rounds < run.Steps }) {
		columns-- // the rows of an earlier format stay as they were
	}
	_, _ = rowWriter.Write(runsHeader[:columns]), timeWriter.Write(timingHeader) // a buffer takes every write
	for _, run := range runs {
		if _ = rowWriter.Write(row(run)[:columns]); !f.Study.Imported(run.Method) {
			_ = timeWriter.Write(timingRow(run))
		}
	}
	rowWriter.Flush()
	timeWriter.Flush()
	return map[string][]byte{runsName: rows.Bytes(), timingName: times.Bytes()}
}

// Rows is the text of runs.csv, as the records give it.
func (f *Folder) Rows() []byte { return f.rows()[runsName] }

// WriteRows derives runs.csv and timing.csv.
func (f *Folder) WriteRows() error { return f.Publish(f.rows()) }

// WarnOfEditedRows is for a user who may expect an edit to those files to count.
func (f *Folder) WarnOfEditedRows() {
	for name, derived := range f.rows() {
		if text, err := textfile.Read(f.Path(name), largestRows); err == nil && !f.untidy && text != string(derived) {
			f.warn("%s is not as the records give it; the records count, and \"bench report\" writes it again", f.Path(name))
		}
	}
}

// IsRows reports whether a derived file is one that WriteRows writes.
func IsRows(name string) bool { return name == runsName || name == timingName }

func parseRow(c *cells) (trace.Run, error) {
	run := trace.Run{
		Key: c.key(), Steps: c.count("steps"), Regret: c.number("regret"), Stop: methods.Stop(c.text("stop")),
		Value: c.number("value"), BestRegret: c.number("best_regret"), Detail: c.text("detail"),
	}
	run.Rounds = cmp.Or(c.count("rounds"), run.Steps)
	for i := range run.StepsTo {
		run.StepsTo[i] = c.count(runsHeader[8+i])
	}
	switch {
	case c.err != nil:
	case run.Stop != methods.Converged && run.Stop != methods.Budget && !run.Failed():
		c.err = fmt.Errorf("stop is %q", run.Stop)
	case !run.Failed() && (c.text("regret") == "" || !(run.Regret >= 0) || run.Steps < 1):
		c.err = fmt.Errorf("a finished run has %d steps and regret %q", run.Steps, c.text("regret"))
	}
	return run, c.err
}

// cells is one row, read by column name. It keeps its first error.
type cells struct {
	header []string
	row    textfile.Row
	err    error
}

func (c *cells) key() trace.Key {
	return trace.Key{Problem: c.text("problem"), Method: c.text("method"), Rep: c.count("rep")}
}

// columnName is the name that we would have written.
func columnName(cell string) string { return strings.ToLower(strings.Join(strings.Fields(cell), "_")) }

// text copies the cell, which would otherwise keep its whole line in memory.
func (c *cells) text(column string) string {
	return strings.Clone(c.row.Cell(slices.Index(c.header, column)))
}

var decimalComma = strings.NewReplacer(",", ".", "\u2212", "-")

// number reads either decimal mark. A spreadsheet groups the digits only of a cell that it was told to.
func (c *cells) number(column string) float64 {
	text := c.text(column)
	value, err := strconv.ParseFloat(decimalComma.Replace(text), 64)
	if err != nil && text != "" && c.err == nil {
		c.err = fmt.Errorf("%s is %q, which is not a number", column, text)
	}
	return value
}

var (
	groupedDigits = regexp.MustCompile(`^[1-9]\d{0,2}(\D\d{3})+$`)
	notDigit      = regexp.MustCompile(`\D`)
)

// count reads 1,000 and 1.000 as a thousand, which in a count is all that they can mean.
func (c *cells) count(column string) int {
	if text := c.text(column); len(text) > 4 && groupedDigits.MatchString(text) {
		value, _ := strconv.Atoi(notDigit.ReplaceAllString(text, ""))
		return value
	}
	value := c.number(column)
	if !(value >= 0 && value < 1<<31) && c.err == nil {
		c.err = fmt.Errorf("%s is %q, which is not a count", column, c.text(column))
	}
	return int(value)
}

// readTable visits each row of a file. A file that is not there has none.
func (f *Folder) readTable(name string, required []string, visit func(*cells)) error {
	path := f.Path(name)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	text, err := textfile.Read(path, largestRows)
	if err != nil {
		return err
	}
	sheet, found := textfile.FindSheet(text, func(cells []string) bool {
		return slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(cell, "problem") }) &&
			slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(cell, "rep") })
	})
	if !found {
		return fmt.Errorf("%s has no header with the columns %s", path, strings.Join(required, ", "))
	}
	c := &cells{}
	for _, cell := range sheet.Header {
		c.header = append(c.header, columnName(cell))
	}
	for _, column := range required {
		if !slices.Contains(c.header, column) {
			return fmt.Errorf("%s has no column %q", path, column)
		}
	}
	var ofRow error
	err = sheet.EachRow(func(line int, row textfile.Row) error {
		if c.row = row; c.text("rep") == "" {
			c.err = errors.New("rep is empty")
		} else {
			visit(c)
		}
		if c.err != nil {
			ofRow = fmt.Errorf("%s:%d: %w", path, line, c.err)
		}
		return ofRow
	})
	if err != nil && ofRow == nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return err
}
