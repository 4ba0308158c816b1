package problems

import (
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

// The reference values are those of COCO's cocoex 2.8.2. scripts/coco/reference.py writes others, for BENCH_BBOB_REFERENCE.
func TestBBOBMatchesCOCO(t *testing.T) {
	file, err := os.Open(cmp.Or(os.Getenv("BENCH_BBOB_REFERENCE"), "testdata/bbob.csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(unpacked).ReadAll()
	if err != nil || len(rows) < 3000 {
		t.Fatal(len(rows), err)
	}
	worst := 0.0
	for _, row := range rows[1:] {
		var function, instance, dim int
		var kind string
		var minimum, want float64
		fields := strings.NewReader(strings.Join(row, " "))
		_, _ = fmt.Fscan(fields, &function, &instance, &dim, &kind, &minimum, &want) // a fault leaves a 0, which is refused
		x := make([]float64, dim)
		for i := range x {
			_, _ = fmt.Fscan(fields, &x[i])
		}
		p, err := BBOB(function, dim, instance)
		if err != nil {
			t.Fatal(err)
		}
		tolerance := map[bool]float64{true: 1e-8, false: 1e-9}[function == 19]
		off := math.Abs(p.F(x)-want) / max(1, math.Abs(want), math.Abs(want-minimum))
		if _, below := p.Regret(p.F(x)); !(off <= tolerance) || math.Abs(p.Minimum-minimum) > 1e-10 || below != nil {
			t.Errorf("f%d, instance %d, %d-D, %s: %v above %v, want %v above %v", function, instance, dim, kind, p.F(x), p.Minimum, want, minimum)
		}
		x[dim-1] = math.NaN()
		if !math.IsNaN(p.F(x)) {
			t.Errorf("f%d gives %v at a NaN", function, p.F(x))
		}
		worst = max(worst, off)
	}
	t.Logf("%d points; the greatest relative error is %.2g", len(rows)-1, worst)
}
