package methods

import (
	"math"
	"slices"
)

// Search is one run of a method, for use by one goroutine at a time. If it is also an [io.Closer], [Drive] closes it.
// It need not count the budget or keep the best point.
type Search interface {
	// Ask returns up to n new trials, while others may be pending. It returns none if it must be told more first.
	// If none is pending either, the run is over.
	Ask(n int) []Trial
	// Tell gives what was observed in a pending trial. They may come in any order.
	Tell(id int, o Observation)
	// Status describes the run after the last Tell.
	Status() Status
}

// SearchFunc is the [Method] that starts a [Search] on a valid task, or says why it cannot.
type SearchFunc func(task Task) (Search, error)

// Trial is a point to evaluate.
type Trial struct {
	_ struct{} // literals must name their fields, so that more can be added

	// ID is that of no other trial of the run.
	ID int
	X  []float64
	// Again asks for a new evaluation even if X has had one, since the method is measuring noise.
	Again bool
}

// Observation is what an evaluation gave. Each list is as long as the task says.
// An objective may leave lists out of a point that has no value, and the method then finds NaN in them, or no residuals.
type Observation struct {
	_ struct{}

	Objectives, Constraints, Residuals []float64
	// Duration is the time in seconds that the objective reports, or 0.
	Duration float64
}

// Observe makes the observation of one objective and its constraints.
func Observe(y float64, constraints ...float64) Observation {
	return Observation{Objectives: []float64{y}, Constraints: constraints}
}

// ObserveResiduals makes the observation of a fit, whose objective is the sum of their squares. It has no value if one of them has none.
func ObserveResiduals(residuals []float64, constraints ...float64) Observation {
	var sums [4]float64 // in the order of the calibrations' own sums, so that both give the same bits
	whole := len(residuals) / len(sums) * len(sums)
	for i, r := range residuals {
		if i >= whole {
			i = 0
		}
		sums[i%len(sums)] += float64(r * r)
	}
	o := Observe((sums[0]+sums[1])+(sums[2]+sums[3]), constraints...)
	o.Residuals = residuals
	return o
}

// Y is the first objective, or NaN.
func (o Observation) Y() float64 {
	if len(o.Objectives) == 0 {
		return math.NaN()
	}
	return o.Objectives[0]
}

// HasValue is false if an objective is NaN or infinite.
func (o Observation) HasValue() bool {
	return len(o.Objectives) > 0 && !slices.ContainsFunc(o.Objectives, func(y float64) bool { return !(math.Abs(y) <= math.MaxFloat64) })
}

// Feasible reports whether every constraint is at most 0.
func (o Observation) Feasible() bool {
	return !slices.ContainsFunc(o.Constraints, func(g float64) bool { return !(g <= 0) })
}

// Value ranks the observation. It is Y, or +Inf for a point that is infeasible or has no value.
func (o Observation) Value() float64 {
	if o.HasValue() && o.Feasible() {
		return o.Y()
	}
	return math.Inf(1)
}

func (o Observation) clone() Observation {
	for _, list := range []*[]float64{&o.Objectives, &o.Constraints, &o.Residuals} {
		*list = slices.Clone(*list)
	}
	return o
}
