package kurobako

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// extension is the key of a solver's attrs by which it asks for its budget, and
// offers to recommend a point and to stop.
const extension = "blossombench"

// Solver returns the program as a method. The context ends its processes.
func (p Program) Solver(ctx context.Context) methods.Method { return solver{ctx, p} }

type solver struct {
	ctx     context.Context
	program Program
}

func (s solver) Start(task methods.Task) (methods.Optimizer, error) {
	c, hello, err := s.program.connect(s.ctx, "SOLVER_SPEC_CAST")
	if err != nil {
		return nil, fmt.Errorf("the solver: %w", err)
	}
	if !slices.Contains(hello.Spec.Capabilities, "UNIFORM_CONTINUOUS") {
		c.Close()
		return nil, errors.New("the solver lacks the capability UNIFORM_CONTINUOUS")
	}
	params := make([]variable, len(task.Lower))
	for i := range params {
		params[i] = continuous(fmt.Sprint("x", i+1), &task.Lower[i], &task.Upper[i])
	}
	// Every problem has the same name, so that a solver cannot learn which it faces.
	create := object{"solver_id": 0, "random_seed": task.Seed, "problem": object{
		"name": "objective", "attrs": object{}, "params_domain": params, "values_domain": []variable{continuous("value", nil, nil)}, "steps": 1,
	}}
	run := &solverRun{connection: c, task: task, extended: hello.Spec.Attrs[extension] == "1", clips: hello.Spec.Attrs["clip"] == "1"}
	if run.extended {
		create["budget"] = task.Budget
	}
	c.cast("CREATE_SOLVER_CAST", create)
	return run, nil
}

type solverRun struct {
	connection
	task               methods.Task
	extended, clips    bool
	clipped            int
	point              []float64 // asked for, and not yet told
	trial, nextTrialID uint64
	status             methods.Status
}

func (r *solverRun) failOn(err error) {
	if err != nil {
		r.status.Stop, r.status.Detail = methods.Failed, "the solver: "+err.Error()
	}
}

func (r *solverRun) Ask() ([]float64, bool) {
	if r.point == nil && r.status.Stop == methods.Running {
		r.failOn(r.ask())
	}
	return slices.Clone(r.point), r.status.Stop == methods.Running
}

// mostAbandoned keeps a solver that abandons every trial from running for ever.
const mostAbandoned = 1000

func (r *solverRun) ask() error {
	for range mostAbandoned {
		answer, err := r.call("ASK", object{"solver_id": 0, "next_trial_id": r.nextTrialID})
		if err != nil {
			return err
		}
		if answer.NextTrialID < r.nextTrialID {
			return errors.New("its next_trial_id went backwards")
		}
		r.trial, r.nextTrialID = answer.Trial.ID, answer.NextTrialID
		if answer.Trial.NextStep != nil {
			r.point, err = r.ontoBox("params", answer.Trial.Params)
			return err
		}
	}
	return fmt.Errorf("it gave %d trials in a row no next_step", mostAbandoned)
}

// ontoBox moves to its bound a coordinate that misses it by rounding, even that of single
// precision. One that is further out fails the run, unless the solver has asked to be clipped.
func (r *solverRun) ontoBox(name string, list []*number) ([]float64, error) {
	x, err := numbers(name, list, len(r.task.Lower))
	outside := false
	for i, value := range x {
		lower, upper := r.task.Lower[i], r.task.Upper[i]
		nearest := max(lower, min(value, upper))
		far := math.Abs(value-nearest) > 0x1p-22*max(math.Abs(lower), math.Abs(upper))
		if outside = outside || far; !far || r.clips {
			x[i] = nearest
		}
	}
	if outside {
		r.clipped++
	}
	return x, err
}

func (r *solverRun) Tell(y float64) {
	trial := object{"id": r.trial, "values": []float64{y}, "current_step": 1}
	if math.IsNaN(y) || math.IsInf(y, 0) { // the protocol's way to say that a point has no value
		trial["values"], trial["current_step"] = []float64{}, 0
	}
	r.point, r.status = nil, methods.Status{}
	answer, err := r.call("TELL", object{"solver_id": 0, "trial": trial})
	if err == nil && r.extended {
		if answer.Stop != "" {
			r.status.Stop, r.status.Detail = methods.Converged, fmt.Sprintf("%.200s", answer.Stop)
		}
		if answer.Recommendation != nil {
			r.status.Recommendation, err = r.ontoBox("recommendation", answer.Recommendation)
		}
	}
	if r.failOn(err); r.clipped > 0 {
		r.status.Diagnostics = map[string]float64{trace.Clipped: float64(r.clipped)}
	}
}

func (r *solverRun) Status() methods.Status { return r.status }

func (r *solverRun) Close() error {
	if r.status.Stop != methods.Failed {
		r.cast("DROP_SOLVER_CAST", object{"solver_id": 0})
	}
	r.connection.Close()
	return nil
}
