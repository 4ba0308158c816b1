package problems

import (
	"math"
	"testing"

	"github.com/blossombench/blossombench/internal/pareto"
)

func TestTheBestHypervolumesAreThoseOfDenseFronts(t *testing.T) {
	check := func(name string, p Problem, tolerance float64, places func(yield func(x ...float64))) {
		var points [][]float64
		places(func(x ...float64) { points = append(points, p.Front.F(x)) })
		if share := pareto.Hypervolume(points, p.Front.Reference) / p.Front.Hypervolume; share > 1 || share < 1-tolerance {
			t.Errorf("%s: %.6f", name, share)
		}
	}
	for number := 1; number <= 3; number++ {
		p, _ := ZDT(number, 3)
		check("ZDT", p, 1e-4, func(yield func(...float64)) {
			for i := range 20_001 {
				yield(float64(i)/20_000, 0, 0)
			}
		})
	}
	sphere, _ := DTLZ2(4)
	check("DTLZ2", sphere, 0.015, func(yield func(...float64)) {
		for i := range 80 * 80 {
			yield(float64(i/80)/79, float64(i%80)/79, 0.5, 0.5)
		}
	})
	// The stiff beam's deflection is the one that the welded beam limits.
	x := []float64{0.3, 3, 9, 0.4}
	if got, want := StiffBeam().Front.F(x)[1], WeldedBeam().G(x)[5]+0.25; math.Abs(got-want) > 1e-12 {
		t.Errorf("the deflection is %g, not %g", got, want)
	}
}
