package legacy

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// LargestRows gives 256 bytes to each run of the largest study allowed.
const LargestRows = 512 << 20

// ParseRow reads a run of which only the row of runs.csv was kept.
func ParseRow(header, row []string) (trace.Run, error) {
	return parseRow(&cells{header: header, row: row})
}

func parseRow(c *cells) (trace.Run, error) {
	run := trace.Run{
		Key: c.key(), Steps: c.count("steps"), Regret: c.number("regret"), Stop: methods.Stop(c.text("stop")),
		Value: c.number("value"), BestRegret: c.number("best_regret"), Detail: c.text("detail"),
	}
	run.Rounds = cmp.Or(c.count("rounds"), run.Steps)
	for i, target := range []string{"1e-2", "1e-6", "1e-10"} {
		run.StepsTo[i] = c.count("steps_to_" + target)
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
func readTable(path string, required []string, visit func(*cells)) error {
	required = append([]string{"problem", "method", "rep"}, required...)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	text, err := textfile.Read(path, LargestRows)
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
		c.row = row
		if c.text("rep") == "" {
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
