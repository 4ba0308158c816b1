package minimize

import (
	"fmt"
	"strings"
	"testing"
)

func TestResidualsAsProgramsPrintThem(t *testing.T) {
	read := func(p Program, stdout string) string {
		p.Residuals = true
		output := p.newOutput()
		_, _ = output.Write([]byte(stdout))
		o, err := output.observation()
		return fmt.Sprint(o.Residuals, o.Constraints, err)
	}
	for _, stdout := range []string{
		"1.5 -2 0.25", "solving\n1.5\r\n-2\r\n2.5D-01\r\n", "iterations: 7\n1.5 -2 0.25", "7\n\n1.5,-2,0.25", "[ 1.5  -2.\n  0.25]", "[1] 1.5 -2\n[3] 0.25",
		"3 4\nresiduals: 1.5 -2 0.25", "r = [1.5 -2\n 0.25]", "[np.float64(1.5), np.float64(-2.0), 0.25]", `{"r": [1.5, -2, 0.25]}`, "array([1.5, -2, 0.25])",
		"solving...\n1.5;-2;0.25",
	} {
		if got := read(Program{}, stdout); got != "[1.5 -2 0.25] [] <nil>" {
			t.Errorf("%q: %s", stdout, got)
		}
	}
	var constrained, matched Program
	constrained.Constraints, _ = Box{}.ParseConstraints(1, nil)
	matched.Pattern, _ = ParsePattern(`^r (.*)`)
	long := strings.Repeat(" 0.12345678901234567", 99_999)
	for _, c := range []struct {
		program      Program
		stdout, want string
	}{
		{constrained, "1 2 -3", "[1 2] [-3] <nil>"}, {constrained, "r: 1 2\ng: -3", "[1 2] [-3] <nil>"}, {constrained, "1 2\n3\n-4", "[1 2 3] [-4] <nil>"},
		{constrained, "nan", "[] [] <nil>"}, {constrained, "1", "it gave 0 residuals"}, {matched, "r 1 2\ndone 3", "[1 2] [] <nil>"},
		{Program{}, "", "printed nothing"}, {Program{}, "1 2\ndone", `"done" where residuals were due`}, {Program{}, "7\n1 2 3", "unclear"},
		{Program{}, "[1 2 ... 8\n 9]", "leaves some residuals out"}, {Program{}, "1,5 2,5", "where residuals were due"}, {Program{}, "Error: 1 2", "were due"},
		{Program{}, "7" + long, "[7 0.1234"}, {matched, "r 7" + long, "[7 0.1234"}, {Program{}, "7 8" + long, "it gave 100001 residuals"},
	} {
		if got := read(c.program, c.stdout); !strings.Contains(got, c.want) {
			t.Errorf("%.40q: %.200s", c.stdout, got)
		}
	}
}
