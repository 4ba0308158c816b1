// Package gonum makes a method of gonum's a [methods.Method], so that it can run in a study.
//
// gonum's methods know no bounds, so each is given the box as the cube [-1, 1]^d. It starts at the centre. A point outside is
// evaluated at the nearest point of the cube, and its value is raised with the distance, which leads the method back.
// A method that needs gradients gets finite differences, and each of their evaluations is a step.
// The arithmetic is gonum's, so a run may differ in its last bits between processors.
package gonum

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// New returns the method that build makes. It is called for each run, since gonum's methods hold state,
// with the number of axes and with the source from which the method must take any random choice.
func New(build func(dim int, source rand.Source) optimize.Method) methods.Method {
	check := func(task methods.Task) error {
		if build == nil {
			return errors.New("gonum.New was given nil")
		}
		method := build(max(1, asktell.FreeAxes(task)), rand.NewPCG(task.Seed, 0))
		if _, err := method.Uses(optimize.Available{Grad: true}); err != nil {
			return errors.New("the method needs a Hessian, which an objective does not give")
		}
		return nil
	}
	return asktell.New(check, func(run *asktell.Run) string { return search(run, build(run.Dim, rand.NewPCG(run.Seed, 0))) })
}

// search lets gonum run on a goroutine of its own, since it calls the objective from others that run.Evaluate could not end.
func search(run *asktell.Run, method optimize.Method) string {
	points := make(chan []float64)
	values := make(chan float64)
	ended := make(chan any, 1)
	abandoned := make(chan struct{})
	defer close(abandoned)
	f := func(u []float64) float64 {
		select {
		case points <- slices.Clone(u):
		case <-abandoned:
			return math.Inf(1)
		}
		select {
		case y := <-values:
			return y
		case <-abandoned:
			return math.Inf(1)
		}
	}
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				ended <- panicked{cause}
			}
		}()
		ended <- minimize(f, run.Dim, method, abandoned)
	}()
	for {
		select {
		case u := <-points:
			if slices.ContainsFunc(u, math.IsNaN) {
				return "it asked for a point that is not a number"
			}
			values <- penalised(run, u)
		case outcome := <-ended:
			if p, is := outcome.(panicked); is {
				panic(p.cause)
			}
			return outcome.(string)
		}
	}
}

type panicked struct{ cause any }

// minimize returns gonum's reason for stopping. A line search that fails is how its quasi-Newton methods usually end on differences.
func minimize(f func([]float64) float64, dim int, method optimize.Method, abandoned <-chan struct{}) string {
	problem := optimize.Problem{Func: f, Grad: func(gradient, u []float64) { differences(f, gradient, u) },
		Status: func() (optimize.Status, error) {
			select {
			case <-abandoned:
				return optimize.FunctionEvaluationLimit, nil
			default:
				return optimize.NotTerminated, nil
			}
		}}
	result, err := optimize.Minimize(problem, make([]float64, dim), nil, method)
	if err != nil {
		return err.Error()
	}
	return result.Status.String()
}

// differences are central. Their step is near the cube root of the rounding error, which balances that against truncation.
func differences(f func([]float64) float64, gradient, u []float64) {
	const step = 6e-6
	moved := slices.Clone(u)
	for i := range u {
		moved[i] = u[i] + step
		above := f(moved)
		moved[i] = u[i] - step
		gradient[i], moved[i] = (above-f(moved))/(2*step), u[i]
	}
}

// penalised scales its penalty by the value, for want of any other scale.
// It is squared so that the slope is continuous where the minimum is on a face.
func penalised(run *asktell.Run, u []float64) float64 {
	inside := make([]float64, len(u))
	for i := range u {
		inside[i] = max(-1, min(u[i], 1))
	}
	y, distance := run.Evaluate(inside, "gonum"), floats.Distance(u, inside, 2)
	if distance == 0 {
		return y
	}
	return y + (1+math.Abs(y))*distance*distance
}
