// Package trace is what is kept of a run: every step in its trace, and its convergence curves, which are small.
package trace

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/blossombench/blossombench/methods"
)

// Key names a run within a study. Repetitions count from 0.
type Key struct {
	Problem string `json:"problem"`
	Method  string `json:"method"`
	Rep     int    `json:"rep"`
}

func (k Key) String() string {
	return fmt.Sprintf("%s on %s, repetition %d", k.Method, k.Problem, k.Rep)
}

// Compare gives the order of runs.csv.
func (k Key) Compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Problem, other.Problem), cmp.Compare(k.Method, other.Method), cmp.Compare(k.Rep, other.Rep))
}

// Targets are the regrets for which a run's row says when it first reached them.
var Targets = [...]float64{1e-2, 1e-6, 1e-10}

// Run is the outcome of a run.
type Run struct {
	Key
	Origin Origin
	Stop   methods.Stop
	Detail string
	Timing Timing
	// Curves is nil for a run of which only the row was kept. Otherwise Score derives the rest from it.
	Curves *Curves

	Steps, Rounds int
	// Regret and Value are those of the last recommendation, or NaN if the run failed.
	Regret, Value float64
	// BestRegret is that of the best point evaluated.
	BestRegret float64
	// StepsTo holds the first step at or below each of Targets, or 0 if there was none.
	StepsTo [len(Targets)]int
}

// Failed reports whether the run ended in an error.
func (r Run) Failed() bool { return r.Stop == methods.Failed }

// Illustrated reports whether the run was asked for its snapshots.
func (r Run) Illustrated() bool { return r.Curves != nil && r.Curves.Illustration != nil }

// Score derives the run's row from the values in its curves.
func (r *Run) Score() {
	c := r.Curves
	r.Steps, r.Rounds = c.Steps, c.RoundOf(c.Steps)
	if r.Failed() || c.Steps == 0 {
		r.Regret, r.Value, r.BestRegret = math.NaN(), math.NaN(), math.NaN()
		return
	}
	r.Value = float64(c.Final)
	r.Regret, r.BestRegret = RegretOf(r.Value, c.Minimum), c.Best.RegretAt(c.Steps, c.Minimum)
	for i, target := range Targets {
		r.StepsTo[i] = c.Recommended.StepsTo(target, c.Minimum)
	}
}

// Against returns a run that has curves, scored against another minimum.
func (r Run) Against(minimum float64) Run {
	if minimum != r.Curves.Minimum {
		curves := *r.Curves
		curves.Minimum, r.Curves = minimum, &curves
		r.Score()
	}
	return r
}

// Until returns the run as it would be if it had been given no more than the budget. One that must be cut needs its curves.
// Its regrets then have the three digits of the curves.
func (r Run) Until(budget int) Run {
	// A run that failed after the budget's last step would have finished.
	if r.Steps > budget || r.Steps == budget && r.Failed() && r.Origin.Budget > budget && r.Curves != nil {
		r.Timing.Method *= float64(budget) / float64(r.Steps) // which keeps the mean time of a step
		r.Curves = r.Curves.until(budget)
		r.Stop = methods.Budget
		r.Detail = ""
		r.StepsTo = [len(Targets)]int{}
		r.Score()
	}
	r.Origin.Budget = min(r.Origin.Budget, budget)
	return r
}

// Feasible reports whether the run found a feasible point that has a value.
func (r Run) Feasible() bool {
	return r.Curves != nil && r.Steps > 0 && r.Curves.Best.StepsTo(math.MaxFloat64, r.Curves.Minimum) > 0
}

// RegretOf is +Inf for a value that is not finite, and 0 for one that rounding has put under the minimum.
func RegretOf(value, minimum float64) float64 {
	if !finite(value) {
		return math.Inf(1)
	}
	return max(value-minimum, 0)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// SameOutcome reports whether two runs cannot be told apart, times aside. Curves count if both have them.
func (r Run) SameOutcome(other Run) bool {
	if r.Curves != nil && other.Curves != nil {
		minimum := min(r.Curves.Minimum, other.Curves.Minimum) // a user's problem may have been given another
		r, other = r.Against(minimum), other.Against(minimum)
		if !r.Curves.matches(other.Curves) {
			return false
		}
	}
	return r.SameRow(other, 0)
}

// SameRow compares the rows' regrets to a relative tolerance, and their counts exactly.
func (r Run) SameRow(other Run, tolerance float64) bool {
	return r.Steps == other.Steps && r.Rounds == other.Rounds && r.Stop == other.Stop && r.StepsTo == other.StepsTo &&
		r.ClockAt(r.Steps) == other.ClockAt(other.Steps) &&
		near(r.Regret, other.Regret, tolerance) && near(r.BestRegret, other.BestRegret, tolerance)
}

func near(a, b, tolerance float64) bool {
	return cmp.Compare(a, b) == 0 || math.Abs(a-b) <= tolerance*min(a, b)
}

// Timing is in seconds. It is the only part of a run that differs between repeats.
type Timing struct {
	Method    float64 `json:"method"`
	Objective float64 `json:"objective"`
	// Calibration is the mean time of a fixed workload in the same process, about when the run ended.
	Calibration float64 `json:"calibration"`
	// Contention is that mean over the best of those times. It is 0 if unknown.
	Contention float64 `json:"contention,omitempty"`
}

// Rounded has four digits, which is more than a clock can be trusted for.
func (t Timing) Rounded() Timing {
	for _, value := range []*float64{&t.Method, &t.Objective, &t.Calibration, &t.Contention} {
		*value, _ = strconv.ParseFloat(strconv.FormatFloat(*value, 'g', 4, 64), 64)
	}
	return t
}

// Step is one evaluation, and the state of the method after it.
type Step struct {
	X []float64
	// Observation is what the method was told.
	methods.Observation
	// With noise, constraints or several objectives the step is Noisy, and TrueY is the value that is scored, or +Inf where it is infeasible.
	TrueY float64
	Noisy bool
	// Round counts from 1, and is 0 in a run without a batch.
	Round int
	// Clock is the simulated time at which the method was told, or 0.
	Clock          float64
	Recommendation []float64
	// Value is the objective at the recommendation.
	Value       float64
	Phase       string
	Diagnostics map[string]float64
}

// Noiseless is the objective at the step's point.
func (s Step) Noiseless() float64 {
	if s.Noisy {
		return s.TrueY
	}
	return s.Y()
}

// Clipped names the diagnostic that counts the points which were moved into the box.
const Clipped = "clipped"

// Trace is a run with all its steps.
type Trace struct {
	Run
	// Minimum is the problem's, as it was stated when the run was made. For want of one, it is the run's lowest value.
	Minimum float64
	// Unstated is set if the problem stated none.
	Unstated     bool
	History      []Step
	Illustration *Illustration
	Front        *Front
}

// Summarise gives the run its curves and its row. The curves keep the named diagnostics.
func (t *Trace) Summarise(diagnostics ...string) {
	t.Curves = newCurves(t.History, t.Minimum, diagnostics)
	t.Curves.Illustration, t.Curves.Unstated, t.Curves.Front = t.Illustration, t.Unstated, t.Front
	t.Score()
}
