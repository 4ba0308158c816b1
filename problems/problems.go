// Package problems holds test objectives with their boxes and exact minima.
package problems

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/internal/elementary"
)

// Problem is a function to minimise over a box.
type Problem struct {
	Lower, Upper []float64
	// F is safe for concurrent use, and does not change its argument.
	F func(x []float64) float64
	// Minimum is the least value of F at a feasible point of the box.
	Minimum float64

	// Axes describe a box that has other than linear axes. Lower and Upper may then be left out. F only ever gets legal values.
	Axes axes.Box
	// Constraints is the number of values that G gives. A point is feasible if each is at most 0.
	Constraints int
	G           func(x []float64) []float64
	// Noisy, if it is not nil, is what a method is told in place of F, which still scores it.
	// Its only randomness is from the seed, which differs for each evaluation.
	Noisy func(x []float64, seed uint64) float64
	// Start, if it is not nil, is the first step of every method in a study, which is then told of it as a known point.
	Start []float64
	// Residuals, if it is not nil, gives the vector whose sum of squares F is, for the methods that can use it.
	// A study then needs no F, unless it is Noisy.
	Residuals func(x []float64) []float64
	// Duration, if it is not nil, is the time that an evaluation takes on a study's simulated clock.
	Duration func(x []float64) float64
	// Front, if it is not nil, takes the place of F, Minimum, Noisy and Residuals.
	Front *Front
}

// Box returns the problem's axes, which are linear unless it has Axes.
func (p Problem) Box() axes.Box {
	if p.Axes != nil {
		return p.Axes
	}
	return axes.Between(p.Lower, p.Upper)
}

// onAxes returns a problem on axes that are known to be valid.
func onAxes(f func(x []float64) float64, texts ...string) Problem {
	box, err := axes.ParseBox(texts...)
	if err != nil {
		panic(err)
	}
	p := Problem{Axes: box, F: f}
	p.Lower, p.Upper = box.Bounds()
	return p
}

// Family is a set of random problems. It returns the one that belongs to the seed.
type Family func(seed uint64) Problem

// LogTransformed returns the problem ln(F - Minimum + 1), as in the BLOSSOM paper.
func (p Problem) LogTransformed() Problem {
	f, minimum := p.F, p.Minimum
	p.F, p.Minimum = func(x []float64) float64 { return elementary.Log1p(f(x) - minimum) }, 0
	p.Residuals = nil
	if noisy := p.Noisy; noisy != nil {
		p.Noisy = func(x []float64, seed uint64) float64 { return elementary.Log1p(noisy(x, seed) - minimum) }
	}
	return p
}

// roundingAllowance is how far a computed value may fall below the exact minimum.
func (p Problem) roundingAllowance() float64 { return max(1e-12, 1e-13*math.Abs(p.Minimum)) }

// Regret is a value of F minus the minimum, and +Inf for a value that is not
// finite. Rounding error below zero is reported as zero. Anything lower means
// that the minimum is wrong, and is an error.
func (p Problem) Regret(value float64) (float64, error) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return math.Inf(1), nil
	}
	if value < p.Minimum-p.roundingAllowance() {
		return 0, fmt.Errorf("the value %v is below the problem's stated minimum, %v", value, p.Minimum)
	}
	return max(value-p.Minimum, 0), nil
}

// onCube returns a problem on [lower, upper]^dim.
func onCube(dim int, lower, upper, minimum float64, f func(x []float64) float64) Problem {
	p := Problem{Lower: make([]float64, dim), Upper: make([]float64, dim), F: f, Minimum: minimum}
	for i := range dim {
		p.Lower[i], p.Upper[i] = lower, upper
	}
	return p
}
