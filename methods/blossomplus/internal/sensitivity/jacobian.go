package sensitivity

import (
	"math"

	"github.com/blossombench/blossombench/internal/linalg"
)

// A direction is flat if its change is under flatNoises times the noise, or flatShare of what it should have been.
const flatNoises, flatShare = 2, 1e-3

// Jacobian is J, as steps whose changes in the residuals are orthogonal.
type Jacobian struct {
	Stencil
	directions []direction
	// flat is the change that cannot be told from none.
	flat float64
	// Sum is that of the squares of the mean residuals at the centre.
	Sum float64
}

type direction struct {
	step []float64
	// change is the length of the step's change, and pull is the dot product of that with the residuals.
	change, pull float64
}

// factorised takes the singular value decomposition of the changes.
func (s Stencil) factorised(changes [][]float64, residuals []float64, wanted float64) *Jacobian {
	gram, pulls := linalg.NewMatrix(len(changes), len(changes)), make([]float64, len(changes))
	for k := range changes {
		pulls[k] = linalg.Dot(changes[k], residuals)
		for l := range changes {
			gram.Set(k, l, linalg.Dot(changes[k], changes[l]))
		}
	}
	j := &Jacobian{Stencil: s, flat: max(flatNoises*s.noise, flatShare*wanted), Sum: linalg.Dot(residuals, residuals)}
	sizes, mixtures := principal(gram)
	for k, size := range sizes {
		step := make([]float64, len(s.axes))
		for l, weight := range mixtures.Row(k) {
			linalg.AddScaled(step, weight, s.steps.Row(l))
		}
		j.directions = append(j.directions, direction{step, size, linalg.Dot(mixtures.Row(k), pulls)})
	}
	return j
}

// Rank counts the directions that are not flat.
func (j *Jacobian) Rank() (rank int) {
	for _, d := range j.directions {
		if d.change > j.flat {
			rank++
		}
	}
	return rank
}

// Covariance is the pseudo-inverse of JᵀJ, on the stencil's axes. It is that of the estimates if the residuals have a variance
// of 1 (Bates and Watts, "Nonlinear regression analysis and its applications", 1988, section 2.3).
// It holds only for the axes that are not free.
func (j *Jacobian) Covariance() (covariance linalg.Matrix, free []bool) {
	covariance, free = linalg.NewMatrix(len(j.axes), len(j.axes)), make([]bool, len(j.axes))
	for _, d := range j.directions {
		for i := 0; i < len(d.step) && d.change > j.flat; i++ {
			linalg.AddScaled(covariance.Row(i), d.step[i]/d.change/d.change, d.step)
		}
	}
	// An axis is free if a flat step moves it further than an error in the changes could explain.
	for _, d := range j.directions {
		for i := 0; i < len(d.step) && d.change <= j.flat; i++ {
			free[i] = free[i] || math.Abs(d.step[i]) > 3*j.flat*math.Sqrt(covariance.At(i, i))
		}
	}
	return covariance, free
}

// Minimum is that of the linear model, and how far that lies under the centre. It goes no further than the cube allows.
func (j *Jacobian) Minimum() (x []float64, gain float64) {
	step := make([]float64, len(j.axes))
	for _, d := range j.directions {
		if d.change > j.flat {
			length := d.pull / d.change / d.change
			linalg.AddScaled(step, -length, d.step)
			gain += float64(length * d.pull)
		}
	}
	share := 1.0
	for k, i := range j.axes {
		if step[k] != 0 {
			share = min(share, (math.Copysign(1, step[k])-j.centre[i])/step[k])
		}
	}
	return j.moved(share, step), share * (2 - share) * gain
}
