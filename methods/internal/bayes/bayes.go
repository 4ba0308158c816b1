// Package bayes is the loop of Bayesian optimisation, which BLOSSOM, PES and EI share:
// an initial design, and then at each step a surrogate and a proposal.
package bayes

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Method is a Bayesian method. E is the evidence on which it decides to stop.
type Method[E any] struct {
	// Name tells apart all methods whose Propose differs.
	Name     string
	Settings surrogate.Settings
	// Propose knows nothing of stopping thresholds, which is why a run with a
	// loose threshold is a prefix of the run with a strict one.
	Propose func(*surrogate.Surrogate) Proposal[E]
	// Search drives a run, and returns in words the rule that stopped it.
	Search func(Run[E]) string
	// Invalid says what is wrong with the method's own options, if anything.
	Invalid error

	cache *sync.Map
}

// Proposal is a method's choice at one step.
type Proposal[E any] struct {
	Next     []float64
	Phase    string
	Evidence E
	// ExpectedRegret and Diagnostics are only reported. Nothing is decided by them.
	ExpectedRegret *float64
	Diagnostics    map[string]float64
}

// Step is a proposal, with what a method needs in order to stop instead.
type Step[E any] struct {
	Proposal[E]
	Lowest surrogate.Basin
	// Scale and Spread are those of the step's [surrogate.Outputs].
	Scale, Spread float64

	nearMissing bool // the objective may have no value at the bottom of that basin
}

// CheckThreshold refuses a target or a tolerance that no run could use. Zero asks for the default.
func CheckThreshold(name string, value float64) error {
	if !(value >= 0) || math.IsInf(value, 0) {
		return fmt.Errorf("the %s is %g; it must be a positive number", name, value)
	}
	return nil
}

// maxAxes limits the dimension. PES conditions on a whole Hessian, so a step costs d⁶.
const maxAxes = 30

func (m Method[E]) check(task methods.Task) error {
	if axes := asktell.FreeAxes(task); axes > maxAxes {
		return fmt.Errorf("the box has %d free axes; the limit for a Bayesian method is %d", axes, maxAxes)
	}
	return cmp.Or(m.Invalid, m.Settings.Validate())
}

// Start begins a run.
func (m Method[E]) Start(task methods.Task) (methods.Optimizer, error) {
	return asktell.New(m.check, func(run *asktell.Run) string { return m.Search(Run[E]{run, m}) }).Start(task)
}

// Run is a run of a Bayesian method.
type Run[E any] struct {
	*asktell.Run
	method Method[E]
}

// Until evaluates the random design, then follows the proposals until stop accepts a step, which it returns.
func (r Run[E]) Until(stop func(Step[E]) bool) Step[E] {
	fresh, design := len(r.Points) == 0, seed.Design(r.Seed)
	for i := range surrogate.DesignSize {
		// Skipping as many as are known keeps a run that is continued with its own seed from repeating them.
		if x := cube.Uniform(design, r.Dim); i >= len(r.Points) {
			r.Record(x, "random")
		}
	}
	next := r.steps(fresh)
	for {
		step := next()
		if !step.nearMissing {
			r.Recommend(step.Lowest.X)
		}
		for name, value := range step.Diagnostics {
			r.Report(name, value)
		}
		if step.ExpectedRegret != nil {
			r.ReportRegret(*step.ExpectedRegret)
		}
		if stop(step) {
			return step
		}
		r.Record(step.Next, step.Phase)
	}
}

// samePoint is a heuristic, well under the distances at which a run still learns.
const samePoint = 1e-9

func (m Method[E]) step(s *surrogate.Surrogate) Step[E] {
	p := m.Propose(s)
	if p.Diagnostics == nil {
		p.Diagnostics = map[string]float64{}
	}
	hardest := slices.MaxFunc(s.Ensemble, func(a, b *gp.Posterior) int { return cmp.Compare(a.Jitter, b.Jitter) })
	p.Diagnostics["jitter"], p.Diagnostics["condition"] = hardest.Jitter, hardest.ConditionNumber()
	// A noiseless objective has nothing more to say at a point that it has answered.
	if s.DistanceToData(p.Next) < samePoint {
		p.Next, _ = acquisition.MostUncertain(s)
	}
	return Step[E]{p, s.Basins[0], s.Scale, s.Spread, s.NearMissing(s.Basins[0].X)}
}
