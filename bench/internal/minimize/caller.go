package minimize

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/methods"
)

// Caller is the Python package, which starts this program and evaluates the points itself.
// The two come in one wheel, so their dialogue may change.
//
//	{"round": {"trials": [{"step": 7, "x": [0.5, "adam"]}], "progress": "..."}}  we send
//	7 1.25 -0.5                       for each, in any order: the step, the value and the constraints
//	result                            it asks, and we send {"result": ...} as it stands
//
// Any other line ends the run. We then send the result, and {"no_answer": why} if no point will do.
type Caller struct {
	*Search
	In   *bufio.Reader
	Send func(kind string, content any)
}

var errCallerLeft = errors.New("the caller ended the run")

// Start sends a round.
func (c Caller) Start(trials []methods.Trial) {
	type point struct {
		Step int   `json:"step"`
		X    []any `json:"x"`
	}
	round := struct {
		Trials   []point `json:"trials"`
		Progress string  `json:"progress"`
	}{Progress: c.progress.String()}
	for _, trial := range trials {
		round.Trials = append(round.Trials, point{trial.ID, c.Box.values(trial.X)})
	}
	c.Send("round", round)
}

// Next reads up to the next value.
func (c Caller) Next() (step int, o methods.Observation, err error) {
	line, err := c.In.ReadString('\n')
	for ; line == "result\n"; line, err = c.In.ReadString('\n') {
		c.Send("result", json.RawMessage(c.soFar().JSON(c.Box)))
	}
	var numbers []float64
	for word := range strings.FieldsSeq(line) {
		number, unread := strconv.ParseFloat(word, 64)
		numbers, err = append(numbers, number), cmp.Or(err, unread)
	}
	if err != nil || len(numbers) != 2+len(c.Journal.Constraints) { // a line that was cut may have lost digits
		return 0, o, errCallerLeft
	}
	return int(numbers[0]), methods.Observe(numbers[1], numbers[2:]...), nil
}
