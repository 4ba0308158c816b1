package problems

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// calibration is a fit of a model to made-up data, by least squares.
type calibration struct {
	axes []string
	// predict gives what is measured, in units of which noise is the standard deviation of a measurement.
	predict func(x []float64) []float64
	noise   float64
	// Each instance's true parameters are drawn between typical/spread and typical·spread, evenly in the logarithm.
	typical []float64
	spread  float64
	// curved is set if the errors could bend a valley enough to make another minimum in it.
	// They are then made orthogonal to the second derivatives too.
	curved bool
}

// instance makes the data from the true parameters and normal errors. It takes out of the errors the part that
// the parameters could explain, which leaves them orthogonal to the Jacobian. So the true parameters are the minimiser.
func (c calibration) instance(number uint64) (p Problem, truth []float64) {
	rng := seed.Stream(number, "calibration", 0)
	for _, typical := range c.typical {
		truth = append(truth, typical*elementary.Pow(c.spread, float64(2*rng.Float64())-1))
	}
	data := c.predict(truth)
	residuals := make([]float64, len(data))
	for i := range residuals {
		residuals[i] = c.noise * rng.NormFloat64()
	}
	var basis [][]float64
	span := func(column []float64) {
		floats.Scale(1/linalg.Norm(orthogonalTo(basis, column)), column)
		basis = append(basis, column)
	}
	for i := range truth {
		span(c.sensitivity(truth, i))
	}
	for i := 0; i < len(truth) && c.curved; i++ {
		moved := slices.Clone(truth)
		moved[i] *= 1.05
		for j := range i + 1 {
			span(c.sensitivity(moved, j))
		}
	}
	floats.Add(data, orthogonalTo(basis, residuals))
	misfit := func(x []float64) []float64 {
		predicted := c.predict(x)
		floats.Sub(predicted, data)
		return predicted
	}
	p = onAxes(func(x []float64) float64 {
		r := misfit(x)
		return linalg.Dot(r, r)
	}, c.axes...)
	p.Residuals = misfit
	p.Minimum = p.F(truth)
	return p, truth
}

// sensitivity is a column of the Jacobian, up to a factor. The step of the central difference balances rounding against truncation.
func (c calibration) sensitivity(x []float64, axis int) []float64 {
	const step = 3e-6
	above, below := slices.Clone(x), slices.Clone(x)
	above[axis], below[axis] = x[axis]*(1+step), x[axis]*(1-step)
	column := c.predict(above)
	floats.Sub(column, c.predict(below))
	return column
}

// orthogonalTo changes v. The second pass removes what rounding left of the first.
func orthogonalTo(basis [][]float64, v []float64) []float64 {
	for range 2 {
		for _, u := range basis {
			linalg.AddScaled(v, -linalg.Dot(u, v), u)
		}
	}
	return v
}

// integrate takes steps of the classical Runge-Kutta method, and after each stretch of them passes the state to observe.
func integrate(state []float64, rate func(change, state []float64), step float64, stretch, stretches int, observe func(state []float64)) {
	n := len(state)
	room := make([]float64, 3*n)
	change, trial, next := room[:n], room[n:2*n], room[2*n:]
	for range stretches {
		for range stretch {
			copy(trial, state)
			copy(next, state)
			for _, stage := range [4][2]float64{{1.0 / 6, 0.5}, {1.0 / 3, 0.5}, {1.0 / 3, 1}, {1.0 / 6, 0}} { // its weight, and how far the next looks
				rate(change, trial)
				for i, slope := range change {
					next[i] += float64(stage[0] * step * slope)
					trial[i] = state[i] + float64(stage[1]*step*slope)
				}
			}
			copy(state, next)
		}
		observe(state)
	}
}
