package minimize

import (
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

func TestAPatternFindsItsLastMatchInAnyAmountOfOutput(t *testing.T) {
	pattern, _ := ParsePattern(`^loss: (\S+)$`)
	for _, after := range []int{0, 3 * window} {
		match := &lastMatch{pattern: pattern}
		text := strings.Repeat("loss: 1\r\n", window/9) + "loss: 0.25\r\n" + strings.Repeat("log\n", after/4)
		for chunk := range slices.Chunk([]byte(text), 4099) {
			_, _ = match.Write(chunk)
		}
		if got, err := match.value(); got != 0.25 || len(match.unread) > window {
			t.Error(got, err)
		}
	}
}

func TestPlaceholders(t *testing.T) {
	for _, c := range [][3]string{
		{"0:1,0:9", "f {x1} {rate}", "f {x1} {rate} 0.5 3"},
		{"rate=0:1,n=0:9:int", "awk {print}x", "awk {print}x 0.5 3"},
		{"rate=0:1,n=0:9:int", "f --n={n} {{rate}}/{rate}/{other}", "f --n=3 {0.5}/0.5/{other}"},
		{"rate=0:1,0:9", "f {rate}", "f 0.5 3"},
		{"rate=0:1,n=0:9", "f --rate={lr}", "the placeholder {lr} names no axis"},
		{"rate=0:1,n=0:9", "f out/{rat}", "the placeholder {rat} names no axis; did you mean {rate}?"},
		{"rate=0:1,n=0:9", "f {rate:.3f} {n}", "the placeholder {rate:.3f} names no axis; did you mean {rate}?"},
		{"rate=0:1,n=0:9", "f {rate}", "the axis n has no placeholder"},
	} {
		p := Program{Words: strings.Fields(c[1])}
		p.Box, _ = ParseBounds(c[0])
		if err := p.CheckPlaceholders(); err != nil && !strings.HasPrefix(err.Error(), c[2]) || err == nil && strings.Join(p.wordsAt([]float64{0.5, 3}, ""), " ") != c[2] {
			t.Errorf("%s: %v, %v", c[1], p.wordsAt([]float64{0.5, 3}, ""), err)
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
