// Package problems holds test objectives with their boxes and exact minima.
package problems

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Problem is a function to minimise over a box.
type Problem struct {
	Lower, Upper []float64
	// F is safe for concurrent use, and does not change its argument.
	F func(x []float64) float64
	// Minimum is the least value of F in the box.
	Minimum float64
}

// Family is a set of random problems. It returns the one that belongs to the seed.
type Family func(seed uint64) Problem

// LogTransformed returns the problem ln(F - Minimum + 1), as in the BLOSSOM paper.
func (p Problem) LogTransformed() Problem {
	f, minimum := p.F, p.Minimum
	p.F, p.Minimum = func(x []float64) float64 { return elementary.Log1p(f(x) - minimum) }, 0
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
