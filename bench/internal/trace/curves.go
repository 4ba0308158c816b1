package trace

import (
	"math"
	"slices"
	"unique"
)

// Curves are a run's convergence curves, in a form small enough to commit. They hold values,
// not regrets, so that they can be scored against another minimum.
type Curves struct {
	Dim     int     `json:"dim"`
	Steps   int     `json:"steps"`
	Minimum float64 `json:"minimum"`
	// Unstated is set if the problem stated no minimum, so that Minimum is only the run's lowest value.
	Unstated    bool `json:"unstated,omitempty"`
	Constrained bool `json:"constrained,omitempty"`
	// Noisy is set if the method was told other values than those that are scored. Formats 1 and 2 did not record it.
	Noisy bool `json:"noisy,omitempty"`
	// Rounds has the first step of each round. It is nil if each step was a round.
	Rounds []int `json:"rounds,omitempty"`
	// Clock is nil unless time was simulated.
	Clock *Clock `json:"clock,omitempty"`
	// Final is the objective at the last recommendation, exactly.
	Final Reading `json:"final"`
	// Best is the lowest value evaluated so far, and Recommended the objective at the recommendation.
	Best        Curve `json:"best"`
	Recommended Curve `json:"recommended,omitzero"`
	// BestX is the best point evaluated, and BestStep its step.
	BestX    []float64 `json:"best_x,omitempty"`
	BestStep int       `json:"best_step,omitempty"`
	Phases   []Phase   `json:"phases,omitempty"`
	// Diagnostics is nil if none was asked for, and empty if the method reported none.
	Diagnostics map[string]Curve `json:"diagnostics,omitzero"`
	// Clipped counts the points that were moved into the box.
	Clipped int `json:"clipped,omitempty"`
	// Instance is COCO's, for an imported run.
	Instance int `json:"instance,omitempty"`

	// Front is nil unless there are several objectives.
	Front *Front `json:"front,omitempty"`

	Illustration *Illustration `json:"illustration,omitempty"`
}

// Phase is a stretch of steps that one part of the method chose. It lasts until the next.
type Phase struct {
	From int    `json:"from"`
	Name string `json:"name"`
}

func newCurves(history []Step, minimum float64, diagnostics []string) *Curves {
	c := &Curves{Steps: len(history), Minimum: minimum}
	if len(history) == 0 {
		return c
	}
	best, recommended := make([]float64, len(history)), make([]float64, len(history))
	lowest := math.Inf(1)
	c.BestStep = 1
	for i, step := range history {
		if y := step.Noiseless(); finite(y) && y < lowest {
			lowest, c.BestStep = y, i+1
		}
		best[i], recommended[i] = lowest, step.Value
		c.Noisy = c.Noisy || len(step.Objectives) < 2 && finite(step.Noiseless()) && step.Y() != step.Noiseless()
		c.Constrained = c.Constrained || len(step.Constraints) > 0
		if step.Round > len(c.Rounds) {
			c.Rounds = append(c.Rounds, i+1)
		}
		if i == 0 || step.Phase != history[i-1].Phase {
			c.Phases = append(c.Phases, Phase{i + 1, step.Phase})
		}
	}
	if len(c.Rounds) == len(history) {
		c.Rounds = nil
	}
	c.BestX, c.Final = history[c.BestStep-1].X, reading(history[len(history)-1].Value)
	c.Dim = len(c.BestX)
	c.Best = newCurve(best, minimum)
	c.Recommended = newCurve(recommended, minimum)
	c.Clock = newClock(history, c.Recommended.Steps)
	c.Clipped = int(history[len(history)-1].Diagnostics[Clipped])
	if diagnostics != nil {
		c.Diagnostics = map[string]Curve{}
	}
	for _, name := range diagnostics {
		c.keepDiagnostic(name, history)
	}
	return c
}

func (c *Curves) keepDiagnostic(name string, history []Step) {
	values := slices.Repeat([]float64{math.Inf(1)}, len(history))
	for i, step := range history {
		if value, reported := step.Diagnostics[name]; reported {
			values[i] = value
		}
	}
	if slices.ContainsFunc(values, finite) {
		c.Diagnostics[name] = newCurve(values, 0)
	}
}

// Lowest is the least value that the run saw or recommended, or +Inf.
func (c *Curves) Lowest() float64 {
	if lowest := min(c.Best.Base, c.Recommended.Base); c.Steps > 0 && lowest < math.MaxFloat64 {
		return lowest
	}
	return math.Inf(1)
}

// FirstRegret is that of the first feasible point that had a value, or +Inf.
func (c *Curves) FirstRegret() float64 {
	return c.Best.RegretAt(c.Best.StepsTo(math.MaxFloat64, c.Minimum), c.Minimum)
}

// Sparse gives the curves of a run of which only the steps that lowered its regret are known.
func Sparse(dim, length int, steps []int, regrets []float64) *Curves {
	curve := curveThrough(0, regrets, func(i int) int { return steps[i] })
	return &Curves{
		Dim: dim, Steps: length, Final: reading(regrets[len(regrets)-1]), Best: curve, Recommended: curve, BestStep: steps[len(steps)-1],
	}
}

// until gives the curves as they stood after a step. It keeps their bases, so that no regret moves across a target.
func (c *Curves) until(step int) *Curves {
	cut := *c
	cut.Front = nil // which is the last step's
	cut.Steps = step
	cut.Clipped = min(c.Clipped, step)
	cut.Best = c.Best.until(step)
	cut.Recommended = c.Recommended.until(step)
	cut.Final = Reading(math.Inf(1))
	if len(cut.Recommended.Above) > 0 {
		cut.Final = reading(c.Recommended.Base + float64(cut.Recommended.Above[len(cut.Recommended.Above)-1]))
	}
	if c.BestStep > step { // the point that was best before it is not kept
		cut.BestX, cut.BestStep = nil, 0
	}
	return &cut
}

// RegretAt is that of the recommendation after a step. From the last step on it is exact.
func (c *Curves) RegretAt(step int) float64 {
	if c.Steps > 0 && step >= c.Steps {
		return RegretOf(float64(c.Final), c.Minimum)
	}
	return c.Recommended.RegretAt(step, c.Minimum)
}

// RoundOf is the round, from 1, that has the step.
func (c *Curves) RoundOf(step int) int {
	if c.Rounds == nil {
		return step
	}
	round, _ := slices.BinarySearch(c.Rounds, step+1)
	return round
}

// EndOf is the last step of a round, or of the run if that ended sooner.
func (c *Curves) EndOf(round int) int {
	switch {
	case c.Rounds == nil:
		return min(round, c.Steps)
	case round >= len(c.Rounds):
		return c.Steps
	}
	return min(c.Rounds[round]-1, c.Steps)
}

// PhaseAt names the part of the method that chose a step's point.
func (c *Curves) PhaseAt(step int) string {
	i, starts := slices.BinarySearchFunc(c.Phases, step, func(p Phase, step int) int { return p.From - step })
	if !starts {
		i--
	}
	if i < 0 {
		return ""
	}
	return c.Phases[i].Name
}

// Packed gives the curves as they are written: without the curve of the recommendation, if that is the best point's.
func (c *Curves) Packed() *Curves {
	packed := *c
	if c.Recommended.equal(c.Best) {
		packed.Recommended = Curve{}
	}
	return &packed
}

// Unpack undoes Packed, and frees the spare room that reading leaves.
func (c *Curves) Unpack() {
	shared := c.Recommended.Steps == nil || c.Recommended.equal(c.Best)
	c.Best, c.Recommended = c.Best.clone(), c.Recommended.clone()
	if shared {
		c.Recommended = c.Best
	}
	for i, phase := range c.Phases {
		c.Phases[i].Name = unique.Make(phase.Name).Value()
	}
}

// Valid reports whether curves that were read from a file can be used.
func (c *Curves) Valid() bool {
	for _, curve := range c.Diagnostics {
		if !curve.valid(c.Steps) {
			return false
		}
	}
	return c.Steps >= 0 && c.Steps <= math.MaxInt32 && slices.IsSorted(c.Rounds) && c.Best.valid(c.Steps) && c.Recommended.valid(c.Steps) &&
		c.Illustration.valid() && c.Clock.valid() && c.Front.valid()
}

// matches allows for the rounding of the curves, which depends on the minimum, and for
// format 1, whose traces hold a recommendation's regret and not its value.
func (c *Curves) matches(other *Curves) bool {
	alike := func(a, b Curve) bool {
		return a.equal(b) && c.Minimum == other.Minimum || !slices.ContainsFunc(slices.Concat(a.Steps, b.Steps), func(step int) bool {
			return !near(max(a.RegretAt(step, c.Minimum), RoundingLevel), max(b.RegretAt(step, other.Minimum), RoundingLevel), 4*CurveTolerance)
		})
	}
	return c.BestStep == other.BestStep && slices.Equal(c.BestX, other.BestX) && c.Best.Base == other.Best.Base &&
		alike(c.Best, other.Best) && alike(c.Recommended, other.Recommended)
}
