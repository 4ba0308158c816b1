package minimize

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
)

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	// rowStart is R's index, and listLabel is a word before a list.
	rowStart  = regexp.MustCompile(`^\s*\[\d+\]\s`)
	listLabel = regexp.MustCompile(`^\s*\{?["']?[\pL_][\pL\d_ ]*["']?\s*[:=]`)
)

// readResiduals also reads any constraints that follow them.
func (o output) readResiduals() (none methods.Observation, err error) {
	text := o.tail.String()
	if o.value != nil {
		if text, err = o.value.text(); err != nil {
			return none, err
		}
	}
	numbers, err := lastNumbers(text, o.following, o.value != nil)
	if err != nil {
		return none, err
	}
	if alone := methods.Observe(numbers[0]); len(numbers) == 1 && !alone.HasValue() {
		return alone, nil
	}
	count := max(len(numbers)-o.following, 0)
	return methods.ObserveResiduals(numbers[:count:count], numbers[count:]...), vector.CheckResiduals(numbers[:count])
}

// lastNumbers reads the lines of numbers with which a text ends, back to a blank line, or to one that has a label or other words.
// They must look like one list: a column, or a row that was wrapped. The last few may have a line of their own.
func lastNumbers(text string, following int, whole bool) ([]float64, error) {
	lines := strings.Split(strings.TrimSpace(lineEnds.Replace(colourCodes.ReplaceAllString(text, ""))), "\n")
	var rows [][]float64
	unopened, last := 0, ""
	for _, line := range slices.Backward(lines) {
		last = line
		label := listLabel.FindString(line)
		row := rowOf(rowStart.ReplaceAllString(line[len(label):], ""))
		// A label heads the list only if it stands on the list's one line, or before its opening bracket.
		if row == nil || complaint.MatchString(line) || label != "" && len(rows) > min(following, 1) && unopened == 0 {
			break
		}
		rows, last = append(rows, row), ""
		unopened += strings.Count(line, "]") - strings.Count(line, "[")
		if label != "" && len(row) > following {
			break
		}
	}
	slices.Reverse(rows)
	switch {
	case lines[len(lines)-1] == "":
		return nil, errors.New("it printed nothing")
	case strings.Contains(last, "...") && (rows == nil || unopened > 0):
		return nil, fmt.Errorf(`it printed %.80q, which leaves some residuals out; print each of them, as print(*r) does in Python`, last)
	case rows == nil || unopened > 0 || whole && strings.TrimSpace(last) != "":
		return nil, fmt.Errorf("it printed %.80q where residuals were due, as numbers with blanks or commas between", last)
	}
	even := rows
	if len(rows) > 1 && len(rows[len(rows)-1]) == following {
		even = rows[:len(rows)-1]
	}
	for i, row := range even[1:] {
		if len(row) > len(even[0]) || len(row) < len(even[0]) && i+2 < len(even) {
			return nil, fmt.Errorf("it ends with a line of %d numbers and a later one of %d, so it is unclear which are the residuals; "+
				"print a blank line before them", len(even[0]), len(row))
		}
	}
	return slices.Concat(rows...), nil
}

// rowOf is nil unless the line is all numbers. A comma between digits divides them only if decimals have a point, or if there are several.
func rowOf(line string) (row []float64) {
	if strings.ContainsAny(line, "()[]{},;") {
		line = strings.NewReplacer("}", " ", "{", " ", ";", " ").Replace(listMarks.ReplaceAllString(line, " "))
	}
	if strings.Contains(line, ".") || len(strings.Fields(line)) == 1 && strings.Count(line, ",") > 1 {
		line = strings.ReplaceAll(line, ",", " ")
	}
	for word := range strings.FieldsSeq(line) {
		value, err := strconv.ParseFloat(word, 64) // which is far quicker
		isNumber := err == nil && !strings.ContainsAny(word, "xX_")
		if !isNumber {
			value, isNumber = parseNumber(word)
		}
		if !isNumber {
			return nil
		}
		row = append(row, value)
	}
	return row
}
