package cmaes

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

// parameters are the defaults of the tutorial's Table 1.
type parameters struct {
	weights        []float64 // by rank; those after the parents are negative
	parents        int
	muEff          float64
	cSigma, dSigma float64
	cc, c1, cMu    float64
	expectedNorm   float64 // of a standard normal vector
}

func newParameters(dim, population int) parameters {
	n := float64(dim)
	p := parameters{weights: make([]float64, population), parents: population / 2}
	for i := range p.weights {
		p.weights[i] = elementary.Log(float64(population+1)/2) - elementary.Log(float64(i+1)) // (49)
	}
	positive, muEff := mass(p.weights[:p.parents])
	negative, muEffNegative := mass(p.weights[p.parents:])

	p.muEff = muEff
	p.cSigma = (muEff + 2) / (n + muEff + 5) // (55)
	p.dSigma = 1 + 2*max(0, math.Sqrt((muEff-1)/(n+1))-1) + p.cSigma
	p.cc = (4 + muEff/n) / (n + 4 + 2*muEff/n)                            // (56)
	p.c1 = 2 / (float64((n+1.3)*(n+1.3)) + muEff)                         // (57)
	p.cMu = min(1-p.c1, 2*(muEff-2+1/muEff)/(float64((n+2)*(n+2))+muEff)) // (58)
	p.expectedNorm = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))

	active := min(1+p.c1/p.cMu, 1+2*muEffNegative/(muEff+2), (1-p.c1-p.cMu)/(n*p.cMu)) // (50) to (52)
	for i := range p.weights {                                                         // (53)
		if i < p.parents {
			p.weights[i] /= positive
		} else {
			p.weights[i] *= active / -negative
		}
	}
	return p
}

// mass returns the sum of the weights and their effective number.
func mass(weights []float64) (sum, effective float64) {
	squares := 0.0
	for _, w := range weights {
		sum += w
		squares += float64(w * w)
	}
	return sum, sum * sum / squares
}
