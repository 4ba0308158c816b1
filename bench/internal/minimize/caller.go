package minimize

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
)

// Caller is the Python package, which starts this program and evaluates the points itself. The two come in one wheel, so their dialogue may change.
//
//	{"round": [{"step": 7, "x": [0.5, "adam"]}, ...], "progress": "..."}   we send
//	7 1.25 -0.5                                                            for each, in any order: the step, the value and the constraints
//	result                                                                 it asks, and we send the result so far
//
// Any other line ends the run. Our last line is always the result.
type Caller struct {
	In  *bufio.Reader
	Out io.Writer
}

var errCallerLeft = errors.New("the caller ended the run")

func (s *Search) askCaller(_ context.Context, jobs []journal.Entry) error {
	type point struct {
		Step int   `json:"step"`
		X    []any `json:"x"`
	}
	points := make([]point, len(jobs))
	for i, job := range jobs {
		points[i] = point{job.Step, s.Box.values(job.X)}
	}
	if err := json.NewEncoder(s.Caller.Out).Encode(map[string]any{"round": points, "progress": s.progress.String()}); err != nil {
		return err
	}
	for waiting := slices.Clone(jobs); len(waiting) > 0; {
		line, _ := s.Caller.In.ReadString('\n')
		if line == "result\n" {
			fmt.Fprint(s.Caller.Out, s.soFar().JSON(s.Box))
			continue
		}
		var numbers []float64
		for word := range strings.FieldsSeq(line) {
			if number, err := strconv.ParseFloat(word, 64); err == nil {
				numbers = append(numbers, number)
			}
		}
		at := slices.IndexFunc(waiting, func(job journal.Entry) bool { return len(numbers) > 0 && float64(job.Step) == numbers[0] })
		if at < 0 || len(numbers) != 2+len(s.Journal.Constraints) || !strings.HasSuffix(line, "\n") { // a line that was cut may have lost digits
			return errCallerLeft
		}
		if err := s.keep(waiting[at], ending{numbers: numbers[1:]}); err != nil {
			return err
		}
		waiting = slices.Delete(waiting, at, at+1)
	}
	return nil
}
