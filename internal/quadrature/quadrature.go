// Package quadrature is Gauss-Legendre integration, with the same bits everywhere.
package quadrature

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Rule holds the nodes on [-1, 1], and their weights.
type Rule struct{ nodes, weights []float64 }

// Legendre returns the rule of n nodes, which is exact for polynomials of degree below 2n.
func Legendre(n int) Rule {
	var rule Rule
	for i := range n {
		// From this guess at a root of Pₙ, Newton's method has converged after five steps.
		x, slope := elementary.Cos(math.Pi*float64(4*i+3)/float64(4*n+2)), 0.0
		for range 6 {
			value, below := x, 1.0 // Pₖ and Pₖ₋₁, by Bonnet's recursion
			for k := 1; k < n; k++ {
				value, below = (float64(float64(2*k+1)*x*value)-float64(float64(k)*below))/float64(k+1), value
			}
			slope = float64(n) * (below - float64(x*value)) / (1 - float64(x*x))
			x -= value / slope
		}
		rule.nodes = append(rule.nodes, x)
		rule.weights = append(rule.weights, 2/((1-float64(x*x))*slope*slope))
	}
	return rule
}

// Integrate returns the integral of f from a to b.
func (r Rule) Integrate(f func(float64) float64, a, b float64) float64 {
	sum, half := 0.0, (b-a)/2
	for i, node := range r.nodes {
		sum += float64(r.weights[i] * f(a+float64(half*(1+node))))
	}
	return float64(half * sum)
}
