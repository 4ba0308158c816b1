package minimize

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/axes"
)

func TestValuesAsProgramsPrintThem(t *testing.T) {
	values := map[string]float64{"-2E-3": -0.002, "1.5D+02": 150, "+3": 3, "1e999": math.Inf(1), "-Infinity": math.Inf(-1), "-nan": math.NaN(), "0.15-100": 0.15e-100}
	for _, line := range []string{
		"1.5", "accuracy: 1.5", "f1 score = 1.5", "[1.5]", "[[1.5]]", "np.float64(1.5)", "tensor(1.5)", "tensor([1.5000], device='cuda:0', grad_fn=<A>)", "(1.5,)",
		"tf.Tensor(1.5, shape=(), dtype=float32)", "[1] 1.5", ".15E+001", "0.15Q+01", `{"loss": 1.5}`, "loss: tensor(1.5)", "\x1b[32m1.5\x1b[0m",
	} {
		values[line] = 1.5
	}
	for line, want := range values {
		if got, ok := parseValue(line); !ok || got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s is %v, %v", line, got, ok)
		}
	}
	for _, line := range []string{
		"1,5", "1 2", "0x1d", "done", "[1.5, 2]", "(1.5, 2)", "epoch 3 loss: 2", "a: 1 b: 2", "a=1, b=2", "[1] 1.5 2", "12:30", "2026-101", "93%", "******", "Error: 2", "took: 3 s",
	} {
		if got, ok := parseValue(line); ok {
			t.Errorf("%s is %v", line, got)
		}
	}
}

func TestConstraintsAsProgramsPrintThem(t *testing.T) {
	read := func(p Program, stdout string) string {
		output := p.newOutput()
		_, _ = output.Write([]byte(stdout))
		o, err := output.observation()
		return fmt.Sprint(append(o.Objectives, o.Constraints...), err)
	}
	var counted, matched Program
	counted.Constraints, _ = Box{}.ParseConstraints(2, nil)
	matched.Constraints, _ = Box{}.ParseConstraints(0, []string{`stress (?P<stress>\S+)`, `cost (\S+)`})
	for _, line := range []string{
		"1.5 -2 0.25", "log\n1.5\t-2  2.5D-01\r\n", "1.5, -2, 0.25", "1.5 [-2, 0.25]", "(1.5, [np.float64(-2.0), np.float64(0.25)])", "[1] 1.5 -2 0.25", "y=1.5 a=-2 b: 0.25",
	} {
		if got := read(counted, line); got != "[1.5 -2 0.25] <nil>" {
			t.Errorf("%q: %s", line, got)
		}
	}
	for _, c := range []struct {
		program      Program
		stdout, want string
	}{
		{counted, "nan", "[NaN] <nil>"}, {counted, "1.5", "is not 3 numbers"}, {counted, "1 2 3 4", "is not 3 numbers"}, {counted, "1,5 2", "is not 3 numbers"},
		{counted, "took 1 2 3", "is not 3 numbers"}, {counted, "Error: 1 2 3", "is not 3 numbers"}, {Program{}, "1 2 3", "give --constraints 2"},
		{matched, "cost 9\ncost 0.25\nstress -2\n1.5", "[1.5 -2 0.25] <nil>"}, {matched, "nan", "[NaN] <nil>"},
		{matched, "stress -2\n1.5", `matches the pattern cost (\S+)`}, {matched, "stress high cost 1\n1.5", `found "high"`},
	} {
		if got := read(c.program, c.stdout); !strings.Contains(got, c.want) {
			t.Errorf("%q: %s", c.stdout, got)
		}
	}
	if names := matched.Constraints.Names; !slices.Equal(names, []string{"stress", "g2"}) {
		t.Error(names)
	}
}

func TestAPatternFindsItsLastMatchInAnyAmountOfOutput(t *testing.T) {
	pattern, _ := ParsePattern(`^loss: (\S+)$`)
	for _, after := range []int{0, 3 * window} {
		match := &lastMatch{pattern: pattern}
		text := strings.Repeat("loss: 1\r\n", window/9) + "loss: 0.25\r\n" + strings.Repeat("log\n", after/4)
		for chunk := range slices.Chunk([]byte(text), 4099) {
			_, _ = match.Write(chunk)
		}
		if got, err := match.text(); got != "0.25" || len(match.unread) > window {
			t.Error(got, err)
		}
	}
}

func TestPlaceholders(t *testing.T) {
	for _, c := range [][3]string{
		{"0:1,0:9", "f {x1} {rate}", "f {x1} {rate} 0.5 3"},
		{"rate=0:1,n=0:9:int", "awk {print}x", "awk {print}x 0.5 3"},
		{"rate=0:1,n=0:9:int", "f --n={n} {{rate}}/{rate}/{other}", "f --n=3 {0.5}/0.5/{other}"},
		{"rate=0:1,0:9", "f {bench_step} {step}x {rate}", "f 7 {step}x 0.5 3"},
		{"rate=0:1,0:9", "f {rate}", "f 0.5 3"},
		{"rate=0:1,n=0:9", "f --rate={lr}", "the placeholder {lr} names no axis"},
		{"rate=0:1,n=0:9", "f out/{rat}", "the placeholder {rat} names no axis; did you mean {rate}?"},
		{"rate=0:1,n=0:9", "f {rate:.3f} {n}", "the placeholder {rate:.3f} names no axis; did you mean {rate}?"},
		{"rate=0:1,n=0:9", "f {rate}", "the axis n has no placeholder"},
	} {
		p := Program{Words: strings.Fields(c[1])}
		p.Box, _ = ParseBounds(c[0])
		if err := p.CheckPlaceholders(); err != nil && !strings.HasPrefix(err.Error(), c[2]) || err == nil && strings.Join(p.wordsAt(call{x: []float64{0.5, 3}, step: 7}), " ") != c[2] {
			t.Errorf("%s: %v, %v", c[1], p.wordsAt(call{x: []float64{0.5, 3}, step: 7}), err)
		}
	}
}

func FuzzACoordinateSurvivesTheRoundTrip(f *testing.F) {
	for _, x := range []float64{-1e-5, 1.0 / 3, 1e300, 5e-324} {
		f.Add(x)
	}
	f.Fuzz(func(t *testing.T, x float64) {
		if got, ok := parseValue(Argument(axes.Axis{}, x)); !ok || got != x && !math.IsNaN(x) {
			t.Errorf("%v came back as %v, %v", x, got, ok)
		}
	})
}

func FuzzParseBounds(f *testing.F) {
	f.Add("-1:2.5, rate = 1e-6:0.3:log,-3:4:int", 0.3)
	f.Fuzz(func(t *testing.T, text string, u float64) {
		box, err := ParseBounds(text)
		if err == nil && !math.IsNaN(u) && !box.Contains(axes.Box(box).Decode(slices.Repeat([]float64{u}, len(box)))) {
			t.Errorf("%v leaves %v", u, box)
		}
	})
}
