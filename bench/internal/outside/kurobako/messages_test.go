package kurobako

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

const problemSpec = `{"type":"PROBLEM_SPEC_CAST","spec":{"name":"p","attrs":{},"steps":[1,4,2],"values_domain":[{"name":"v"}],"params_domain":[` +
	`{"name":"a","range":{"type":"CONTINUOUS","low":-2.0,"high":2.0},"distribution":"UNIFORM","constraint":null},` +
	`{"name":"b","range":{"type":"CONTINUOUS","low":1,"high":100},"distribution":"LOG_UNIFORM"}]}}`

func parseProblem(line string) (*Problem, error) {
	hello, err := parseReply([]byte(line), "PROBLEM_SPEC_CAST")
	if err != nil {
		return nil, err
	}
	return readProblem(hello)
}

func TestAProblemsSpec(t *testing.T) {
	p, err := parseProblem(problemSpec)
	if err != nil || p.lastStep != 4 || !slices.Equal(slices.Concat(p.Box.Bounds()), []float64{-2, 0, 2, math.Log(100)}) {
		t.Errorf("%+v, %v", p, err)
	}
	for want, change := range map[string][2]string{
		"must be CONTINUOUS": {`"CONTINUOUS"`, `"ORDINAL"`}, "both bounds": {`,"high":2.0`, ""}, "no constraint": {"null", `"b > 1"`},
		"unusable range": {`"low":1,`, `"low":0,`}, "5 values": {`{"name":"v"}`, "{},{},{},{},{}"}, "its steps": {"[1,4,2]", "[]"},
	} {
		if _, err := parseProblem(strings.Replace(problemSpec, change[0], change[1], 1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzReplies(f *testing.F) {
	f.Add(problemSpec)
	f.Add(`{"type":"ASK_REPLY","trial":{"id":18446744073709551615,"params":[0.5,null],"next_step":1},"next_trial_id":1}`)
	f.Add(`{"type":"ERROR_REPLY","kind":"BUG"}`)
	f.Fuzz(func(t *testing.T, line string) {
		if p, err := parseProblem(line); err == nil && (methods.Task{Axes: p.Box, Budget: 1}).Validate() != nil {
			t.Errorf("it accepts the box %v", p.Box)
		}
		answer, err := parseReply([]byte(line), "ASK_REPLY")
		if x, bad := numbers("params", answer.Trial.Params, 2); bad == nil && len(x) != 2 || err == nil && answer.Type != "ASK_REPLY" {
			t.Errorf("it accepts %+v", answer)
		}
	})
}
