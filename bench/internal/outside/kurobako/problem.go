package kurobako

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods"
)

// Problem is a running problem.
type Problem struct {
	// Box shows a continuous LOG_UNIFORM variable as its natural logarithm.
	Box                     axes.Box
	Objectives, Constraints int
	// The rest are as the program states them, through the extension.
	Reference, Ideal     []float64
	Residuals            bool
	Minimum              *float64
	HasTrue, HasDuration bool
	Start                []any

	connection connection
	// variables are the protocol's own. They are nil if the program gave bounds, and so takes each value in its own type.
	variables  axes.Box
	lastStep   uint64
	evaluators uint64
	closed     bool // its ranges include their upper ends
}

// OpenProblem starts the program, which has so many constraints unless it states its own number.
// The context ends it, and the caller must Close it.
func (p Program) OpenProblem(ctx context.Context, seed uint64, constraints int) (*Problem, error) {
	c, hello, err := p.connect(ctx, "PROBLEM_SPEC_CAST")
	if err != nil {
		return nil, fmt.Errorf("the objective: %w", err)
	}
	problem, err := readProblem(hello)
	if err != nil {
		c.Close()
		return nil, fmt.Errorf("the objective: %w", err)
	}
	problem.connection, problem.Constraints = c, cmp.Or(problem.Constraints, constraints)
	c.cast("CREATE_PROBLEM_CAST", object{"problem_id": 0, "random_seed": seed})
	return problem, nil
}

func readProblem(hello reply) (p *Problem, err error) {
	spec := hello.Spec
	p = &Problem{Constraints: spec.Constraints, Residuals: spec.Residuals, Minimum: spec.Minimum, Start: spec.Start}
	p.HasTrue, p.HasDuration = spec.HasTrue, spec.HasDuration
	p.Objectives, p.Reference, p.Ideal = len(spec.Values), spec.Reference, spec.Ideal
	p.closed = spec.Attrs[extension] == "1"
	var steps []uint64
	if json.Unmarshal(spec.Steps, &p.lastStep) != nil && json.Unmarshal(spec.Steps, &steps) == nil && len(steps) > 0 {
		p.lastStep = slices.Max(steps)
	}
	switch {
	case p.lastStep == 0:
		return nil, errors.New("its steps must be a positive whole number, or a list of them")
	case len(spec.Values) < 1 || len(spec.Values) > pareto.MaxObjectives:
		return nil, fmt.Errorf("it has %d values; from 1 to %d can be minimised", len(spec.Values), pareto.MaxObjectives)
	case spec.Bounds != nil:
		p.Box, err = study.ParseBounds(spec.Bounds)
		return p, err
	case len(spec.Params) == 0:
		return nil, errors.New("it has no variables")
	}
	for _, v := range spec.Params {
		a, err := v.axis()
		if err != nil {
			return nil, err
		}
		p.variables = append(p.variables, a)
		if a.Scale == axes.Log {
			a = axes.Axis{Lower: a.Encode(a.Lower), Upper: a.Encode(a.Upper)}
		}
		p.Box = append(p.Box, a)
	}
	return p, p.Box.Validate()
}

// Evaluate finds no value at a point that the program says it cannot evaluate.
func (p *Problem) Evaluate(x []float64) (methods.Observation, error) { return p.evaluate(x, false) }

// True is Evaluate without the noise, for a program that HasTrue.
func (p *Problem) True(x []float64) (methods.Observation, error) { return p.evaluate(x, true) }

func (p *Problem) params(x []float64) []any {
	params := make([]any, len(x))
	for i, value := range x {
		if p.variables == nil {
			params[i] = p.Box[i].Value(value)
			continue
		}
		a := p.variables[i]
		if a.Scale == axes.Log {
			value = elementary.Exp(value)
		}
		if !p.closed && !a.Discrete() {
			a.Upper = math.Nextafter(a.Upper, math.Inf(-1))
		}
		lower, upper := a.Bounds()
		params[i] = max(lower, min(value, upper))
	}
	return params
}

func (p *Problem) evaluate(x []float64, noiseless bool) (o methods.Observation, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("the objective: %w", err)
		}
	}()
	id := p.evaluators
	p.evaluators++
	create := object{"problem_id": 0, "evaluator_id": id, "params": p.params(x)}
	if noiseless {
		create["true"] = true
	}
	answer, err := p.connection.call("CREATE_EVALUATOR", create)
	if err != nil && (answer.Kind == "UNEVALUABLE_PARAMS" || answer.Kind == "UNEVALABLE_PARAMS") { // the Python and Go clients misspell it
		return o, nil
	}
	if err == nil {
		answer, err = p.toLastStep(id)
	}
	if err != nil {
		return o, err
	}
	p.connection.cast("DROP_EVALUATOR_CAST", object{"evaluator_id": id})
	valueless := answer.Values != nil && len(answer.Values) == 0 && answer.Residuals == nil
	if answer.Constraints != nil || p.Constraints > 0 && !valueless {
		if o.Constraints, err = numbers("list of constraints", answer.Constraints, p.Constraints); err != nil {
			return o, err
		}
	}
	switch {
	case valueless:
	case p.Residuals && (answer.Residuals != nil || !noiseless):
		o = methods.ObserveResiduals(answer.Residuals, o.Constraints...)
		err = vector.CheckResiduals(answer.Residuals)
	default:
		o.Objectives, err = numbers("values", answer.Values, p.Objectives)
	}
	switch {
	case answer.Duration != nil && !p.HasDuration:
		err = errors.New(`it reported a duration, and its spec lacks "has_duration": true`)
	case answer.Duration != nil:
		o.Duration = float64(*answer.Duration)
	case p.HasDuration && !noiseless && o.HasValue():
		err = errors.New("it reported no duration")
	}
	return o, err
}

// toLastStep asks again as long as the program answers for an earlier step.
func (p *Problem) toLastStep(evaluator uint64) (reply, error) {
	for reached := uint64(0); ; {
		answer, err := p.connection.call("EVALUATE", object{"evaluator_id": evaluator, "next_step": p.lastStep})
		if err != nil || answer.CurrentStep == nil || *answer.CurrentStep >= p.lastStep || len(answer.Values) == 0 {
			return answer, err
		}
		if *answer.CurrentStep <= reached {
			return answer, fmt.Errorf("it stays at current_step %d of %d", reached, p.lastStep)
		}
		reached = *answer.CurrentStep
	}
}

// Close ends the program.
func (p *Problem) Close() {
	p.connection.cast("DROP_PROBLEM_CAST", object{"problem_id": 0})
	p.connection.Close()
}
