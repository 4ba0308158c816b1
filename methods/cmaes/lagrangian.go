package cmaes

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
)

// lagrangian is the adaptive augmented Lagrangian of Atamna, Auger and Hansen, "Linearly convergent evolution strategies via augmented
// Lagrangian constraint handling", FOGA 2017, with the faster constants and the first penalties of Dufossé and Hansen, "Augmented
// Lagrangian, penalty techniques and surrogate modeling for constrained optimization with CMA-ES", GECCO 2021.
// With no constraint it is the objective.
//
//nolint:misspell // the title's own spelling
type lagrangian struct {
	dim float64
	// multipliers are γ, and penalties ω. A penalty is 0 until a generation has shown the scale of its constraint.
	multipliers, penalties []float64
	// mean is the outcome at the last generation's mean, if it had one.
	mean *methods.Observation
}

// These are k₁, k₂ and d_γ of the papers.
const valueRatio, constraintRatio, multiplierDamping = 10, 5, 5

func newLagrangian(dim, constraints int) *lagrangian {
	return &lagrangian{dim: float64(dim), multipliers: make([]float64, constraints), penalties: make([]float64, constraints)}
}

func hasValues(o methods.Observation) bool {
	notFinite := func(value float64) bool { return !(math.Abs(value) <= math.MaxFloat64) }
	return !notFinite(o.Y()) && !slices.ContainsFunc(o.Constraints, notFinite)
}

// value is f + Σ γg + ωg²/2, with each g raised to -γ/ω, where its term is least.
func (l *lagrangian) value(o methods.Observation) float64 {
	if !hasValues(o) {
		return math.Inf(1)
	}
	value := o.Y()
	for i, g := range o.Constraints {
		if multiplier, penalty := l.multipliers[i], l.penalties[i]; penalty > 0 {
			g = max(g, -multiplier/penalty)
			value += float64(g * (multiplier + float64(penalty*g/2)))
		}
	}
	return value
}

// adapt moves each multiplier by its constraint at the mean. It raises a penalty that is small
// beside the progress, or whose constraint is hardly moving, and lowers any other that is active.
func (l *lagrangian) adapt(mean methods.Observation, generation []methods.Observation) {
	l.setScales(generation)
	previous := l.mean
	l.mean = nil
	if !hasValues(mean) {
		return
	}
	l.mean = &mean
	if previous == nil {
		return
	}
	progress := math.Abs(l.value(mean) - l.value(*previous))
	growth := elementary.Pow(2, 1/math.Sqrt(l.dim))
	for i, g := range mean.Constraints {
		penalty := l.penalties[i]
		active := float64(penalty*g) > -l.multipliers[i]
		l.multipliers[i] = max(0, l.multipliers[i]+float64(penalty*g/multiplierDamping))
		switch {
		case !active:
		case penalty*g*g < valueRatio*progress/l.dim || constraintRatio*math.Abs(g-previous.Constraints[i]) < math.Abs(previous.Constraints[i]):
			l.penalties[i] = min(penalty*elementary.Pow(growth, 0.25), 1e100) // a constraint that cannot be met would raise it without end
		default:
			l.penalties[i] /= growth
		}
	}
}

// setScales starts each penalty at 100 times the spread of the values over the square of that of its constraint.
func (l *lagrangian) setScales(generation []methods.Observation) {
	generation = slices.DeleteFunc(slices.Clone(generation), func(o methods.Observation) bool { return !hasValues(o) })
	if len(generation) < 2 {
		return
	}
	// spread is the range between the deciles.
	spread := func(of func(methods.Observation) float64) float64 {
		values := make([]float64, len(generation))
		for k, o := range generation {
			values[k] = of(o)
		}
		slices.Sort(values)
		return values[len(values)-1-len(values)/10] - values[len(values)/10]
	}
	for i, penalty := range l.penalties {
		if ofConstraint := spread(func(o methods.Observation) float64 { return o.Constraints[i] }); penalty == 0 && ofConstraint > 0 {
			// A level objective has no scale, and any will do.
			l.penalties[i] = 100 * cmp.Or(spread(func(o methods.Observation) float64 { return o.Y() }), 1) / ofConstraint / ofConstraint
		}
	}
}
