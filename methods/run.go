package methods

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/internal/feasibility"
	"github.com/blossombench/blossombench/internal/pareto"
)

// run stands between a search and its objective. It checks and copies all that passes, counts the budget,
// and keeps the incumbent, so that neither side has to.
type run struct {
	Result
	task   Task
	box    axes.Box
	search Search
	// older is set for a method of the older contracts. Its IDs go unchecked, and it gets no least infeasible point.
	older   bool
	pending []pending
	// infeasible has every such point, until one is feasible.
	infeasible feasibility.Evaluations
}

// pending is a trial that the search has not been told of.
type pending struct {
	Trial
	arrived     bool
	observation Observation
}

func newRun(task Task) *run {
	return &run{Result: Result{Best: Evaluation{Y: math.NaN()}}, task: task, box: task.Box()}
}

func (r *run) begin(method Method) (err error) {
	if r.search, err = StartSearch(method, r.task); err != nil {
		return err
	}
	switch r.search.(type) {
	case roundSearch, *plainSearch:
		r.older = true
	}
	for i, known := range r.task.Known {
		o := r.task.KnownObservation(i)
		r.task.countResiduals(o.Residuals)
		r.consider(slices.Clone(known.X), o)
	}
	return nil
}

// ask fills the places that are free. If nothing is pending after that, the run is over.
func (r *run) ask() (trials []Trial, err error) {
	asked := len(r.History) + len(r.pending)
	room := max(r.task.Batch, 1) - len(r.pending)
	if asked < r.task.Budget {
		trials = r.search.Ask(min(room, r.task.Budget-asked))
	}
	if len(trials) > room {
		return nil, fmt.Errorf("step %d: the method asked for %d points at once, and the batch is %d", asked+1, len(trials), room)
	}
	trials = slices.Clone(trials[:min(len(trials), r.task.Budget-asked)])
	for i, trial := range trials {
		if !r.box.Contains(trial.X) {
			return nil, outside(asked+i+1, "asked for", trial.X)
		}
		if !r.older && r.awaited(trial.ID) >= 0 {
			return nil, fmt.Errorf("step %d: the method gave two trials the ID %d", asked+i+1, trial.ID)
		}
		trial.X, trials[i].X = slices.Clone(trial.X), slices.Clone(trial.X)
		r.pending = append(r.pending, pending{Trial: trial})
	}
	if len(trials) > 0 {
		r.Rounds++
	}
	if len(r.pending) == 0 {
		err = r.takeStatus(Converged)
	}
	return trials, err
}

// awaited returns the place of a trial that has yet to arrive, or -1.
func (r *run) awaited(id int) int {
	return slices.IndexFunc(r.pending, func(p pending) bool { return p.ID == id && !p.arrived })
}

// arrive takes what an evaluator delivered.
func (r *run) arrive(id int, o Observation, err error) error {
	at := r.awaited(id)
	if at < 0 && err == nil {
		err = fmt.Errorf("no trial with the ID %d is waiting for its outcome", id)
	}
	if at < 0 {
		return err
	}
	p := &r.pending[at]
	if err == nil {
		p.observation, err = r.task.complete(o.clone())
	}
	if err != nil {
		return fmt.Errorf("step %d, at %v: %w", len(r.History)+at+1, p.X, err)
	}
	p.arrived = true
	return nil
}

func (r *run) tell(trial Trial, o Observation, observers []Observer) error {
	r.History = append(r.History, Evaluation{trial.X, o.Y()})
	r.Observations = append(r.Observations, Observation{Objectives: o.Objectives, Constraints: o.Constraints, Duration: o.Duration})
	if r.task.Constraints > 0 {
		r.Constraints = append(r.Constraints, o.Constraints)
	}
	r.consider(trial.X, o)
	r.search.Tell(trial.ID, o.clone())
	failure := r.takeStatus(Running)
	if !r.box.Contains(r.Recommendation) {
		return outside(len(r.History), "recommended", r.Recommendation)
	}
	for _, observe := range observers {
		if err := observe(trial, o, r.Status); err != nil {
			return err
		}
	}
	return failure
}

func (r *run) consider(x []float64, o Observation) {
	if len(o.Objectives) > 1 && o.HasValue() && o.Feasible() {
		r.Front, _ = pareto.Insert(r.Front, Solution{X: x, Objectives: o.Objectives}, func(s Solution) []float64 { return s.Objectives })
	}
	switch y := o.Value(); {
	case y < math.Inf(1) && !(y >= r.Best.Y):
		r.Best, r.Residuals = Evaluation{x, y}, o.Residuals
	case r.Best.X == nil && !o.Feasible():
		r.infeasible.Add(r.box, x, o.Constraints)
	}
}

// takeStatus fills in what the search leaves out. The stop is for one that gives no reason, and has budget left.
func (r *run) takeStatus(stop Stop) error {
	r.Status = r.search.Status()
	if len(r.History) == r.task.Budget {
		stop = Budget
	}
	if r.Stop == Running {
		r.Stop = stop
	}
	if r.Recommendation == nil {
		r.recommendIncumbent()
	}
	r.Recommendation, r.Diagnostics = slices.Clone(r.Recommendation), maps.Clone(r.Diagnostics)
	if r.Stop == Failed {
		return errors.New(r.Detail)
	}
	return nil
}

// recommendIncumbent looks for the least infeasible point only at the end, since that reads them all.
func (r *run) recommendIncumbent() {
	r.Recommendation = r.Best.X
	if r.Best.X != nil || len(r.History) == 0 {
		return
	}
	r.Recommendation = r.History[0].X
	if r.Stop == Running || r.Stop == Failed || r.older {
		return
	}
	if least := r.infeasible.LeastInfeasible(); least >= 0 {
		r.Recommendation, r.Detail = r.infeasible.InBox[least], "no point was feasible; in the way:"
		for _, j := range r.infeasible.Binding(least) {
			r.Detail += " " + feasibility.Label(j)
		}
	}
}

func outside(step int, verb string, x []float64) error {
	return fmt.Errorf("step %d: the method %s %v, which is outside the box", step, verb, x)
}
