package problems

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Front describes a problem that has several objectives.
type Front struct {
	_ struct{}

	// F gives their values, which are all minimised.
	F func(x []float64) []float64
	// Reference has the worst value of interest for each, up to which the hypervolume is measured.
	Reference []float64
	// Hypervolume is that of the true front, or 0 if it is not known.
	Hypervolume float64
	// Ideal, if it is not nil, has the least value of each. The box from there to the reference then has a volume of 1.
	Ideal []float64
}

// ZDT is one of the first three problems of Zitzler, Deb and Thiele, "Comparison of multiobjective evolutionary algorithms", 2000.
// Their fronts are convex, concave, and in five pieces. Each lies where all axes but the first are 0.
func ZDT(number, dim int) (Problem, error) {
	if number < 1 || number > 3 || dim < 2 {
		return Problem{}, fmt.Errorf("there is no ZDT%d in %d dimensions; they are from 1 to 3, in at least 2", number, dim)
	}
	p := onCube(dim, 0, 1, 0, nil)
	hypervolume := []float64{0.21 + 2.0/3, 0.21 + 1.0/3, 1.331763}[number-1]
	p.Front = &Front{Reference: []float64{1.1, 1.1}, Hypervolume: hypervolume, F: func(x []float64) []float64 {
		g := 1 + 9*sum(x[1:]...)/float64(dim-1)
		ratio := x[0] / g
		h := 1 - math.Sqrt(ratio)
		switch number {
		case 2:
			h = sum(1, -ratio*ratio)
		case 3:
			h = sum(h, -ratio*elementary.Sin(10*math.Pi*x[0]))
		}
		return []float64{x[0], g * h}
	}}
	return p, nil
}

// DTLZ2 has three objectives, whose front is an eighth of the unit sphere: Deb, Thiele, Laumanns and Zitzler,
// "Scalable multi-objective optimization test problems", 2002. Its front passes through the centre of the box.
func DTLZ2(dim int) (Problem, error) {
	if dim < 3 {
		return Problem{}, fmt.Errorf("dim is %d; it must be at least 3", dim)
	}
	p := onCube(dim, 0, 1, 0, nil)
	p.Front = &Front{Reference: []float64{1.1, 1.1, 1.1}, Hypervolume: 1.331 - math.Pi/6, F: func(x []float64) []float64 {
		radius := 1.0
		for _, value := range x[2:] {
			radius = sum(radius, (value-0.5)*(value-0.5))
		}
		up, level := elementary.Sincos(x[0] * math.Pi / 2)
		left, ahead := elementary.Sincos(x[1] * math.Pi / 2)
		return []float64{radius * level * ahead, radius * level * left, radius * up}
	}}
	return p, nil
}

// StiffBeam trades the cost of the WeldedBeam against the deflection of its end, as in Deb, "Multi-objective optimization using
// evolutionary algorithms", 2001. It keeps that beam's box, and its limits on shear, bending, the weld's size and buckling.
func StiffBeam() Problem {
	p := WeldedBeam()
	cost, limits := p.F, p.G
	p.F, p.Minimum, p.Constraints = nil, 0, 5
	p.G = func(x []float64) []float64 { return slices.Delete(slices.Delete(limits(x), 5, 6), 3, 4) }
	p.Front = &Front{Reference: []float64{17, 0.016}, Hypervolume: 0.204779, F: func(x []float64) []float64 {
		return []float64{cost(x), 2.1952 / (x[2] * x[2] * x[2] * x[3])}
	}}
	return p
}
