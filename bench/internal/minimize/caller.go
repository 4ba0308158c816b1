package minimize

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
)

// Caller is the Python package, which starts this program and evaluates the points itself.
// The two come in one wheel, so their dialogue may change.
//
//	{"round": {"trials": [{"step": 7, "x": [0.5, "adam"]}], "progress": "..."}}  we send
//	7 1.25 -0.5           for each, in any order: the step, the value or the packed residuals, and the constraints
//	7 fault why           or that it has failed
//	told [[x, y], ...]    or its own points, as --start and as above; we send a new round, or {"refused": why}
//	result                it asks, and we send {"result": ...} as it stands
//	{"require": [0.5]}    we send, and its next line has the margins
//
// Without rounds, we send one after each of its values, which has only the new trials, if any.
// Any other line ends the run. We then send the result, and {"no_answer": why} if no point will do.
type Caller struct {
	*Search
	In   *bufio.Reader
	Send func(kind string, content any)
}

var errCallerLeft = errors.New("the caller ended the run")

// toldOwn stands in for a value, when the caller has told points of its own.
type toldOwn []journal.Entry

func (toldOwn) Error() string { return "the caller told points of its own" }

// Start sends a round.
func (c Caller) Start(trials []methods.Trial) {
	type point struct {
		Step int   `json:"step"`
		X    []any `json:"x"`
	}
	round := struct {
		Trials   []point `json:"trials"`
		Progress string  `json:"progress"`
		// Adds is set if the trials that were sent before still stand.
		Adds bool `json:"adds"`
	}{Progress: c.progress.String(), Adds: c.streaming}
	for _, trial := range trials {
		round.Trials = append(round.Trials, point{trial.ID, c.Box.values(trial.X)})
	}
	c.Send("round", round)
}

// Next reads up to the next value.
func (c Caller) Next() (step int, o methods.Observation, err error) {
	for {
		line, err := c.In.ReadString('\n')
		if err != nil { // a line that was cut may have lost digits
			return 0, o, errCallerLeft
		}
		switch word, rest, _ := strings.Cut(strings.TrimSpace(line), " "); word {
		case "result":
			c.Send("result", json.RawMessage(c.soFar().JSON(c.Box)))
		case "told":
			entries, err := c.parseTold(rest)
			if err == nil {
				return 0, o, toldOwn(entries)
			}
			c.Send("refused", err.Error())
		default:
			step, _ = strconv.Atoi(word)
			if why, failed := strings.CutPrefix(rest, "fault "); failed {
				return step, o, Fault{errors.New(why)}
			}
			o, err = c.parseObservation(rest)
			return step, o, err
		}
	}
}

func (c Caller) parseObservation(text string) (o methods.Observation, err error) {
	if c.Journal.Residuals {
		packed, rest, _ := strings.Cut(text, " ")
		residuals, err := vector.Unpack(packed)
		if err == nil && vector.CheckResiduals(residuals) != nil {
			return o, Fault{vector.CheckResiduals(residuals)}
		}
		if err == nil {
			o = methods.ObserveResiduals(residuals, numbersIn(rest)...)
		}
	} else if numbers, count := numbersIn(text), max(c.Journal.Objectives, 1); len(numbers) >= count {
		o.Objectives, o.Constraints = numbers[:count:count], numbers[count:]
	}
	if o.Objectives == nil || len(o.Constraints) != len(c.Journal.Constraints) {
		return o, errCallerLeft
	}
	return o, nil
}

// numbersIn returns nil if a word is no number.
func numbersIn(line string) (numbers []float64) {
	for word := range strings.FieldsSeq(line) {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func (c Caller) parseTold(text string) (entries []journal.Entry, err error) {
	var pairs [][2]string
	err = json.Unmarshal([]byte(text), &pairs)
	for _, pair := range pairs {
		x, unread := c.Box.ParsePoint(pair[0])
		o, wrong := c.parseObservation(pair[1])
		e := journal.Entry{X: x}.With(o)
		err = cmp.Or(err, unread, wrong, c.Journal.CheckLength(e), journal.Contents{Header: c.Journal.Header, Entries: entries}.CheckLength(e))
		entries = append(entries, e)
	}
	return entries, err
}

// Margins asks for those of the required constraints.
func (c Caller) Margins(x []float64) ([]float64, error) {
	c.Send("require", c.Box.values(x))
	line, err := c.In.ReadString('\n')
	if margins := numbersIn(line); err == nil && margins != nil {
		return margins, nil
	}
	return nil, errCallerLeft
}
