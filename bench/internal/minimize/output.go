package minimize

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
)

// ParsePattern compiles --pattern, in which ^ and $ match at each line.
func ParsePattern(text string) (*regexp.Regexp, error) {
	pattern, err := regexp.Compile(text)
	if err != nil {
		return nil, err
	}
	if pattern.NumSubexp() == 0 {
		return nil, fmt.Errorf(`%s has no group; put the value in brackets, as in 'loss: (\S+)'`, text)
	}
	return regexp.Compile("(?m)" + text)
}

// lastMatch keeps the first group of the last match in a stream, however long that is.
type lastMatch struct {
	pattern *regexp.Regexp
	unread  []byte
	group   *string
}

// A match may be as long as the overlap between two windows.
const window, overlap = 1 << 20, 64 << 10

func (m *lastMatch) Write(p []byte) (int, error) {
	if m.unread = append(m.unread, p...); len(m.unread) > window {
		m.search()
		rest := m.unread[len(m.unread)-overlap:]
		m.unread = append(m.unread[:0], rest[bytes.IndexByte(rest, '\n')+1:]...)
	}
	return len(p), nil
}

func (m *lastMatch) search() {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(colourCodes.ReplaceAllString(string(m.unread), ""))
	if matches := m.pattern.FindAllStringSubmatch(text, -1); matches != nil {
		m.group = &matches[len(matches)-1][1]
	}
}

func (m *lastMatch) text() (string, error) {
	if m.search(); m.group == nil {
		return "", fmt.Errorf("nothing in its stdout matches the pattern %s", strings.TrimPrefix(m.pattern.String(), "(?m)"))
	}
	return *m.group, nil
}

// output takes a program's stdout, and finds its numbers there.
type output struct {
	io.Writer
	tail *child.Tail
	// value is nil unless there is a pattern for it.
	value       *lastMatch
	constraints []*lastMatch
	// following is the number of constraints that stand after the value.
	following int
}

func (p Program) newOutput() output {
	o := output{tail: new(child.Tail), following: len(p.Constraints.Names) - len(p.Constraints.Patterns)}
	writers := []io.Writer{o.tail}
	if p.Pattern != nil {
		o.value = &lastMatch{pattern: p.Pattern}
		writers[0] = o.value
	}
	for j, pattern := range p.Constraints.Patterns {
		o.constraints = append(o.constraints, &lastMatch{pattern: pattern})
		writers = append(writers, o.constraints[j])
	}
	o.Writer = io.MultiWriter(writers...)
	return o
}

// numbers are the value and then the constraints, which a point without a value need not have.
func (o output) numbers() ([]float64, error) {
	numbers, err := o.first()
	if err != nil && o.value != nil && o.value.group == nil && o.breaksConstraint() { // which is why it has no value
		numbers, err = []float64{math.NaN()}, nil
	}
	if err != nil {
		return nil, err
	}
	valueless := math.IsNaN(numbers[0]) || math.IsInf(numbers[0], 0)
	for _, match := range o.constraints {
		text, err := match.text()
		g, isNumber := parseValue(text)
		if !isNumber && valueless {
			g = math.NaN()
		} else if !isNumber {
			return nil, cmp.Or(err, fmt.Errorf("a constraint's pattern found %.80q, which is not a number", text))
		}
		numbers = append(numbers, g)
	}
	if valueless && !slices.ContainsFunc(numbers[1:], func(g float64) bool { return !math.IsNaN(g) }) {
		return numbers[:1], nil
	}
	return numbers, nil
}

func (o output) breaksConstraint() bool {
	return slices.ContainsFunc(o.constraints, func(match *lastMatch) bool {
		text, _ := match.text()
		g, _ := parseValue(text)
		return g > 0
	})
}

// first reads the value, and any constraints that follow it.
func (o output) first() ([]float64, error) {
	text, where := strings.Join(o.tail.LastLines(1), ""), "its last line"
	if o.value != nil {
		var err error
		if text, err = o.value.text(); err != nil {
			return nil, err
		}
		where = "what the pattern found"
	} else if text == "" {
		return nil, errors.New("it printed nothing")
	}
	value, isNumber := parseValue(text)
	values, areNumbers := parseValues(text)
	switch {
	case isNumber && (o.following == 0 || math.IsNaN(value) || math.IsInf(value, 0)):
		return []float64{value}, nil
	case o.following > 0 && len(values) == 1+o.following:
		return values, nil
	case o.following > 0:
		return nil, fmt.Errorf("%s, %.80q, is not %d numbers with blanks between: the value, and then each constraint", where, text, 1+o.following)
	case o.value != nil:
		return nil, fmt.Errorf("the pattern found %.80q, which is not a number", text)
	}
	err := fmt.Errorf(`its last line, %.80q, is not a number; pick the value out with --pattern, as in --pattern 'loss: (\S+)'`, text)
	if areNumbers && len(values) > 1 && o.constraints == nil {
		err = fmt.Errorf("%w, or give --constraints %d if the others are constraints", err, len(values)-1)
	}
	return nil, err
}
