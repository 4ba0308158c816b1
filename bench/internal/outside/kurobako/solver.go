package kurobako

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
)

// extension is the key of a solver's attrs by which it asks for its budget and the rest of its task, and
// offers to recommend a point and to stop.
const extension = "blossombench"

// Solver returns the program as a method. The context ends its processes.
func (p Program) Solver(ctx context.Context) methods.SearchFunc {
	return func(task methods.Task) (methods.Search, error) { return p.startSolver(ctx, task) }
}

func (p Program) startSolver(ctx context.Context, task methods.Task) (methods.Search, error) {
	c, hello, err := p.connect(ctx, "SOLVER_SPEC_CAST")
	if err != nil {
		return nil, fmt.Errorf("the solver: %w", err)
	}
	attrs, can := hello.Spec.Attrs, hello.Spec.Capabilities
	values := []variable{continuous("value", nil, nil)}
	for k := 1; k < task.Objectives; k++ {
		values = append(values, continuous(fmt.Sprint("value", k+1), nil, nil))
	}
	if len(values) > 1 && !slices.Contains(can, "MULTI_OBJECTIVE") {
		c.Close()
		return nil, errors.New("the solver lacks the capability MULTI_OBJECTIVE")
	}
	run := &solverRun{
		connection: c, pending: map[int]request{}, task: task, box: task.Box(), extended: attrs[extension] == "1", clips: attrs["clip"] == "1",
		constrained: attrs["constraints"] == "1" && task.Constraints > 0, concurrent: slices.Contains(can, "CONCURRENT"),
	}
	// Every problem and every variable has the same name, so that a solver cannot learn which it faces.
	params, described := make([]variable, len(run.box)), make([]object, len(run.box))
	for i, a := range run.box {
		name, needs := fmt.Sprint("x", i+1), ""
		params[i], needs = variableOf(name, a)
		shown := a
		if !slices.Contains(can, needs) || strings.HasPrefix(string(a.Scale), "by=") { // the protocol has no steps
			shown = axes.Axis{}
			shown.Lower, shown.Upper = a.Encoded()
			params[i], needs = variableOf(name, shown)
		}
		if !slices.Contains(can, needs) {
			c.Close()
			return nil, errors.New("the solver lacks the capability " + needs)
		}
		lower, upper := a.Bounds()
		run.shown = append(run.shown, shown)
		described[i] = object{
			"name": cmp.Or(a.Name, name), "scale": cmp.Or(a.Scale, axes.Linear), "lower": lower, "upper": upper, "categories": a.Categories,
		}
	}
	create := object{"solver_id": 0, "random_seed": task.Seed, "problem": object{
		"name": "objective", "attrs": object{}, "params_domain": params, "values_domain": values, "steps": 1,
	}}
	if run.extended {
		create["budget"] = task.Budget
		create["batch"] = max(task.Batch, 1)
		create["constraints"] = task.Constraints
		create["axes"] = described
		create["start"] = run.start()
		create["residuals"] = task.Residuals != 0
		create["reference"] = task.Reference
	}
	c.cast("CREATE_SOLVER_CAST", create)
	return run, nil
}

type solverRun struct {
	connection
	task methods.Task
	// shown is the box as the solver knows it: encoded, on each axis for which it lacks the capability.
	box, shown                               axes.Box
	extended, clips, constrained, concurrent bool

	// pending has each trial that it has not been told of.
	pending map[int]request
	// waits is set if it has no more trials until it is told of those.
	waits          bool
	steps, clipped int
	nextTrialID    uint64
	status         methods.Status
}

// request has the solver's own id for a trial.
type request struct {
	id             uint64
	wantsResiduals bool
}

// start is the best known trial, or nil.
func (r *solverRun) start() (start object) {
	lowest := math.Inf(1)
	for i, known := range r.task.Known {
		o := r.task.KnownObservation(i)
		if start == nil || o.Value() < lowest {
			lowest, start = o.Value(), r.told(o, true)
			params := slices.Clone(known.X)
			for i, a := range r.box {
				if !r.shown[i].Logarithmic() {
					params[i] = a.Encode(params[i])
				}
			}
			start["params"] = params
		}
	}
	return start
}

func (r *solverRun) failOn(err error) {
	if err != nil {
		r.status.Stop, r.status.Detail = methods.Failed, "the solver: "+err.Error()
	}
}

func (r *solverRun) Ask(n int) (trials []methods.Trial) {
	r.waits = r.waits && len(r.pending) > 0
	for len(trials) < n && r.steps < r.task.Budget && !r.waits && r.status.Stop == methods.Running {
		x, err := r.ask()
		r.failOn(err)
		if err != nil {
			return nil
		}
		trials = append(trials, methods.Trial{ID: r.steps, X: x})
	}
	return trials
}

// maxAbandoned keeps a solver that abandons every trial from running for ever.
const maxAbandoned = 1000

func (r *solverRun) ask() ([]float64, error) {
	for range maxAbandoned {
		answer, err := r.call("ASK", object{"solver_id": 0, "next_trial_id": r.nextTrialID})
		if err != nil {
			return nil, err
		}
		if answer.NextTrialID < r.nextTrialID {
			return nil, errors.New("its next_trial_id went backwards")
		}
		r.nextTrialID = answer.NextTrialID
		if answer.Trial.NextStep != nil {
			r.steps++
			r.pending[r.steps] = request{answer.Trial.ID, answer.WantsResiduals}
			r.waits = !r.concurrent && !answer.More
			return r.legal("params", answer.Trial.Params)
		}
	}
	return nil, fmt.Errorf("it gave %d trials in a row no next_step", maxAbandoned)
}

// legal moves to its bound a coordinate that misses it by rounding, even that of single
// precision. One that is further out fails the run, unless the solver has asked to be clipped.
func (r *solverRun) legal(name string, list []*number) ([]float64, error) {
	u, err := numbers(name, list, len(r.box))
	x, outside := make([]float64, len(u)), false
	for i, value := range u {
		lower, upper := r.shown[i].Bounds()
		nearest := max(lower, min(value, upper))
		outside = outside || !(math.Abs(value-nearest) <= 0x1p-22*max(math.Abs(lower), math.Abs(upper)))
		x[i] = nearest
		if r.box[i].Discrete() != r.shown[i].Discrete() || r.box[i].Logarithmic() != r.shown[i].Logarithmic() {
			x[i] = r.box[i].Decode(nearest)
		}
	}
	if outside && !r.clips {
		return nil, fmt.Errorf("step %d: its %s, %v, is outside the box", r.steps, name, u)
	} else if outside {
		r.clipped++
	}
	return x, err
}

func (r *solverRun) Tell(id int, o methods.Observation) {
	before := r.status
	if before.Stop == methods.Running {
		r.failOn(r.tell(r.pending[id], o))
	}
	delete(r.pending, id)
	switch {
	case r.status.Stop != methods.Running:
	case len(r.pending) > 0 && (r.waits || !r.task.Async): // a solver speaks at the end of its round
		r.status = before
		r.status.Diagnostics = nil
	case r.steps == r.task.Budget && len(r.pending) == 0: // which is less than the driver's, where some points are free
		r.status.Stop = methods.Budget
	}
	if r.clipped > 0 {
		r.status.Diagnostics = study.Merged(r.status.Diagnostics, map[string]float64{trace.Clipped: float64(r.clipped)})
	}
}

// told is an observation as the solver can take it.
func (r *solverRun) told(o methods.Observation, withResiduals bool) object {
	trial := object{"current_step": 1, "values": o.Objectives}
	if r.constrained {
		trial["constraints"] = orNull(o.Constraints)
	}
	if !o.HasValue() || !r.constrained && !o.Feasible() { // the protocol's way to say that a point has no value
		trial["values"], trial["current_step"] = []float64{}, 0
	} else if withResiduals && o.Residuals != nil {
		trial["residuals"] = vector.Vector(o.Residuals)
	}
	return trial
}

func (r *solverRun) tell(asked request, o methods.Observation) error {
	trial := r.told(o, asked.wantsResiduals)
	trial["id"] = asked.id
	r.status = methods.Status{}
	answer, err := r.call("TELL", object{"solver_id": 0, "trial": trial})
	if err != nil || !r.extended {
		return err
	}
	for name, value := range answer.Diagnostics {
		r.status.Diagnostics = study.Merged(r.status.Diagnostics, map[string]float64{name: float64(value)})
	}
	r.status.Noise = answer.Noise
	if answer.Stop != "" {
		r.status.Stop, r.status.Detail = methods.Converged, fmt.Sprintf("%.200s", answer.Stop)
	}
	if answer.Recommendation != nil {
		r.status.Recommendation, err = r.legal("recommendation", answer.Recommendation)
	}
	return err
}

// orNull has null for NaN, and the greatest float for an infinity, since JSON has neither.
func orNull(values []float64) []any {
	list := make([]any, len(values))
	for i, value := range values {
		if !math.IsNaN(value) {
			list[i] = max(-math.MaxFloat64, min(value, math.MaxFloat64))
		}
	}
	return list
}

func (r *solverRun) Status() methods.Status { return r.status }

func (r *solverRun) Close() error {
	if r.status.Stop != methods.Failed {
		r.cast("DROP_SOLVER_CAST", object{"solver_id": 0})
	}
	r.connection.Close()
	return nil
}
