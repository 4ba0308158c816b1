package surrogate

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// Outputs are the observed values in the units of the surrogate.
type Outputs struct {
	Values []float64
	// Best is the lowest value, and Spread their standard deviation, or 1 if they are all equal.
	Best, Spread float64
	// Scale is the size of the surrogate's unit in the units of the objective.
	Scale float64
}

// NewOutputs centres the values, and rescales them unless the model is the paper's.
// A value that is not finite counts as the worst finite one, until impute knows better.
func NewOutputs(raw []float64, model methods.Model) Outputs {
	worst, size := math.Inf(-1), 0.0
	for _, y := range raw {
		if !math.IsInf(y, 0) {
			worst, size = max(worst, y), max(size, math.Abs(y))
		}
	}
	out := Outputs{Values: make([]float64, len(raw)), Spread: 1, Scale: 1}
	if size == 0 {
		return out
	}

	// Dividing by the size first keeps the squares from overflowing.
	n, mean, variance := float64(len(raw)), 0.0, 0.0
	for i, y := range raw {
		out.Values[i] = min(y, worst)/size - worst/size
		mean += out.Values[i] / n
	}
	for i := range out.Values {
		out.Values[i] -= mean
		variance += out.Values[i] * out.Values[i] / n
	}
	if variance == 0 {
		return out
	}
	sd := math.Sqrt(variance)
	out.Scale = sd * size
	if model == methods.PaperModel {
		// Beyond these sizes the fixed-scale model's variances would leave the range of a float.
		out.Spread = max(1e-25, min(out.Scale, 1e25))
		out.Scale /= out.Spread
	}
	for i := range out.Values {
		out.Values[i] *= out.Spread / sd
	}
	out.Best = slices.Min(out.Values)
	return out
}
