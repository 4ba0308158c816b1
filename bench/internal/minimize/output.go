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
	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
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
	// A match may be as long as the overlap between two windows.
	overlap int
	unread  []byte
	group   *string
}

// These are the most bytes of a value, and of a list of residuals.
const longestValue, longestResiduals = 64 << 10, 40 * vector.MaxLength

// window is how much more than that a pattern reads at once.
const window = 1 << 20

func (m *lastMatch) Write(p []byte) (int, error) {
	m.unread = append(m.unread, p...)
	if len(m.unread) > window+m.overlap {
		m.search()
		rest := m.unread[len(m.unread)-m.overlap:]
		m.unread = append(m.unread[:0], rest[bytes.IndexByte(rest, '\n')+1:]...)
	}
	return len(p), nil
}

func (m *lastMatch) search() {
	text := lineEnds.Replace(colourCodes.ReplaceAllString(string(m.unread), ""))
	if matches := m.pattern.FindAllStringSubmatch(text, -1); matches != nil {
		m.group = &matches[len(matches)-1][1]
	}
}

func (m *lastMatch) text() (string, error) {
	m.search()
	if m.group == nil {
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
	following  int
	residuals  bool
	objectives int
}

func (p Program) newOutput() output {
	o := output{
		tail: &child.Tail{Size: longestValue}, following: len(p.Constraints.Names) - len(p.Constraints.Patterns), residuals: p.Residuals,
	}
	o.objectives = max(p.Objectives, 1)
	if p.Residuals {
		o.tail.Size = longestResiduals
	}
	writers := []io.Writer{o.tail}
	if p.Pattern != nil {
		o.value = &lastMatch{pattern: p.Pattern, overlap: o.tail.Size}
		writers[0] = o.value
	}
	for j, pattern := range p.Constraints.Patterns {
		o.constraints = append(o.constraints, &lastMatch{pattern: pattern, overlap: longestValue})
		writers = append(writers, o.constraints[j])
	}
	o.Writer = io.MultiWriter(writers...)
	return o
}

// observation need not have the constraints of a point without a value.
func (o output) observation() (observed methods.Observation, err error) {
	if o.residuals {
		observed, err = o.readResiduals()
	} else {
		observed, err = o.readValue()
	}
	if err != nil && o.value != nil && o.value.group == nil && o.breaksConstraint() { // which is why it has no value
		observed, err = methods.Observe(math.NaN()), nil
	}
	if err != nil {
		return methods.Observation{}, err
	}
	for _, match := range o.constraints {
		text, err := match.text()
		g, isNumber := parseValue(text)
		if !isNumber && !observed.HasValue() {
			g = math.NaN()
		} else if !isNumber {
			return methods.Observation{}, cmp.Or(err, fmt.Errorf("a constraint's pattern found %.80q, which is not a number", text))
		}
		observed.Constraints = append(observed.Constraints, g)
	}
	if !observed.HasValue() && !slices.ContainsFunc(observed.Constraints, func(g float64) bool { return !math.IsNaN(g) }) {
		observed.Constraints = nil
	}
	return observed, nil
}

func (o output) breaksConstraint() bool {
	return slices.ContainsFunc(o.constraints, func(match *lastMatch) bool {
		text, _ := match.text()
		g, _ := parseValue(text)
		return g > 0
	})
}

// readValue also reads any constraints that follow it.
func (o output) readValue() (none methods.Observation, err error) {
	text, where := strings.Join(o.tail.LastLines(1), ""), "its last line"
	if o.value != nil {
		if text, err = o.value.text(); err != nil {
			return none, err
		}
		where = "what the pattern found"
	} else if text == "" {
		return none, errors.New("it printed nothing")
	}
	value, isNumber := parseValue(text)
	values, areNumbers := parseValues(text)
	switch {
	case isNumber && (o.objectives+o.following == 1 || math.IsNaN(value) || math.IsInf(value, 0)):
		return methods.Observe(value), nil
	case o.objectives+o.following > 1 && len(values) == o.objectives+o.following:
		return methods.Observation{Objectives: values[:o.objectives:o.objectives], Constraints: values[o.objectives:]}, nil
	case o.objectives > 1:
		return none, fmt.Errorf("%s, %.80q, is not %d numbers with blanks between: each objective, and then any constraints",
			where, text, o.objectives+o.following)
	case o.following > 0:
		return none, fmt.Errorf("%s, %.80q, is not %d numbers with blanks between: the value, and then each constraint",
			where, text, 1+o.following)
	case o.value != nil:
		return none, fmt.Errorf("the pattern found %.80q, which is not a number", text)
	}
	err = fmt.Errorf(`its last line, %.80q, is not a number; pick the value out with --pattern, as in --pattern 'loss: (\S+)'`, text)
	if areNumbers && len(values) > 1 && o.constraints == nil {
		err = fmt.Errorf("%w, or give --constraints %d if the others are constraints, or else --objectives %d or --residuals",
			err, len(values)-1, len(values))
	}
	return none, err
}
