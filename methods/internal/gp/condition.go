package gp

import (
	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// ConditionNumber estimates the condition number of R from below, in O(n²). It is
// usually within a factor of 2, which is enough for a diagnostic.
func (p *Posterior) ConditionNumber() float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	n := len(p.white)
	// R is positive, so its top eigenvector is near the constant one: λ ≈ |U·1|²/n.
	greatest, v := 0.0, scratch.Floats(n)
	for i := range n {
		sum := 0.0
		for _, entry := range p.factor.U.Row(i)[i:] {
			sum += entry
		}
		greatest += sum * sum / float64(n)
		v[i] = elementary.Sin(float64(i*i + 1)) // any start without structure
	}
	inverseOfLeast := linalg.Norm(v)
	for range 3 {
		floats.Scale(1/inverseOfLeast, v)
		p.factor.Solve(v)
		inverseOfLeast = linalg.Norm(v)
	}
	return greatest * inverseOfLeast
}
