package kurobako

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Problem is a running problem. A LOG_UNIFORM variable appears as its natural logarithm.
type Problem struct {
	Lower, Upper []float64

	connection connection
	variables  []variable
	lastStep   uint64
	evaluators uint64
	closed     bool // its ranges include their upper ends
}

// OpenProblem starts the program. The context ends it, and the caller must Close it.
func (p Program) OpenProblem(ctx context.Context, seed uint64) (*Problem, error) {
	c, hello, err := p.connect(ctx, "PROBLEM_SPEC_CAST")
	if err != nil {
		return nil, fmt.Errorf("the objective: %w", err)
	}
	problem, err := readProblem(hello)
	if err != nil {
		c.Close()
		return nil, fmt.Errorf("the objective: %w", err)
	}
	problem.connection = c
	c.cast("CREATE_PROBLEM_CAST", object{"problem_id": 0, "random_seed": seed})
	return problem, nil
}

func readProblem(hello reply) (*Problem, error) {
	p := &Problem{variables: hello.Spec.Params, closed: hello.Spec.Attrs[extension] == "1"}
	var steps []uint64
	if json.Unmarshal(hello.Spec.Steps, &p.lastStep) != nil && json.Unmarshal(hello.Spec.Steps, &steps) == nil && len(steps) > 0 {
		p.lastStep = slices.Max(steps)
	}
	switch {
	case p.lastStep == 0:
		return nil, errors.New("its steps must be a positive whole number, or a list of them")
	case len(hello.Spec.Values) != 1:
		return nil, fmt.Errorf("it has %d values; exactly 1 can be minimised", len(hello.Spec.Values))
	case len(p.variables) == 0:
		return nil, errors.New("it has no variables")
	}
	for _, v := range p.variables {
		if v.Range.Type != "CONTINUOUS" || v.Range.Low == nil || v.Range.High == nil || v.Constraint != nil {
			return nil, fmt.Errorf("its variable %.40q must be CONTINUOUS, with both bounds and no constraint", v.Name)
		}
		lower, upper := *v.Range.Low, *v.Range.High
		if v.logarithmic() {
			lower, upper = elementary.Log(lower), elementary.Log(upper)
		}
		if !(lower < upper) || math.IsInf(upper-lower, 0) {
			return nil, fmt.Errorf("its variable %.40q has the unusable range [%g, %g)", v.Name, *v.Range.Low, *v.Range.High)
		}
		p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	}
	return p, nil
}

func (v variable) logarithmic() bool { return v.Distribution == "LOG_UNIFORM" }

// Evaluate returns NaN for a point that the program says it cannot evaluate.
func (p *Problem) Evaluate(x []float64) (float64, error) {
	value, err := p.evaluate(x)
	if err != nil {
		return 0, fmt.Errorf("the objective: %w", err)
	}
	return value, nil
}

func (p *Problem) evaluate(x []float64) (float64, error) {
	params := slices.Clone(x)
	for i, v := range p.variables {
		if v.logarithmic() {
			params[i] = elementary.Exp(params[i])
		}
		high := *v.Range.High
		if !p.closed {
			high = math.Nextafter(high, math.Inf(-1))
		}
		params[i] = max(*v.Range.Low, min(params[i], high))
	}
	id := p.evaluators
	p.evaluators++
	answer, err := p.connection.call("CREATE_EVALUATOR", object{"problem_id": 0, "evaluator_id": id, "params": params})
	if err != nil && (answer.Kind == "UNEVALUABLE_PARAMS" || answer.Kind == "UNEVALABLE_PARAMS") { // the Python and Go clients misspell it
		return math.NaN(), nil
	}
	if err == nil {
		answer, err = p.toLastStep(id)
	}
	if err != nil {
		return 0, err
	}
	p.connection.cast("DROP_EVALUATOR_CAST", object{"evaluator_id": id})
	if answer.Values != nil && len(answer.Values) == 0 {
		return math.NaN(), nil
	}
	values, err := numbers("values", answer.Values, 1)
	if err != nil {
		return 0, err
	}
	return values[0], nil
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
