package pes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
)

// halfSpace is the set where normal·ε > offset.
type halfSpace struct {
	normal []float64
	offset float64
}

// These are heuristics.
const (
	damping   = 0.8
	maxSweeps = 30
	settled   = 1e-3 // the greatest change of a marginal, relative to its own width
	// farthestBound caps, in standard deviations, how much a bound may contradict
	// the posterior. More is an artefact of a coarse support set, and would
	// collapse a variance to rounding error.
	farthestBound = 30
)

// propagate approximates a standard normal confined to the half-spaces, by
// damped expectation propagation (Minka, "Expectation propagation for approximate
// Bayesian inference", UAI 2001), and writes its mean and
// covariance. It rescales the half-spaces in place.
func propagate(mean []float64, covariance linalg.Matrix, bounds []halfSpace) {
	clear(mean)
	covariance.Zero()
	for i := range mean {
		covariance.Set(i, i, 1)
	}
	for b, bound := range bounds {
		length := linalg.Norm(bound.normal)
		floats.Scale(1/length, bound.normal)
		bounds[b].offset = min(bound.offset/length, farthestBound)
	}

	// Sites are kept in natural parameters, where an inactive one is simply zero.
	precision, shift := make([]float64, len(bounds)), make([]float64, len(bounds))
	along := make([]float64, len(mean))
	for range maxSweeps {
		change := 0.0
		for b, bound := range bounds {
			for i := range along {
				along[i] = linalg.Dot(covariance.Row(i), bound.normal)
			}
			m, v := linalg.Dot(mean, bound.normal), linalg.Dot(along, bound.normal)
			cavityV := 1 / (1/v - precision[b])
			cavityM := float64(cavityV * (m/v - shift[b]))
			if !(cavityV > 0 && cavityV < 2) { // at most 1, unless rounding has eaten it
				continue
			}
			sd := math.Sqrt(cavityV)
			r, excess := normal.Truncated(max((cavityM-bound.offset)/sd, -farthestBound))
			tiltedM, tiltedV := cavityM+float64(sd*r), cavityV*(1-float64(r*excess))

			morePrecision := float64(damping * (1/tiltedV - 1/v))
			moreShift := float64(damping * (tiltedM/tiltedV - m/v))
			precision[b] += morePrecision
			shift[b] += moreShift
			scale := 1 / (1 + float64(morePrecision*v))
			linalg.AddScaled(mean, (moreShift-float64(morePrecision*m))*scale, along)
			for i, value := range along {
				linalg.AddScaled(covariance.Row(i), -morePrecision*scale*value, along)
			}
			change = max(change, math.Abs(tiltedV/v-1), math.Abs(tiltedM-m)/math.Sqrt(v))
		}
		if change < settled {
			return
		}
	}
}
