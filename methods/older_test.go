package methods_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// plainCompass steps along each axis in turn, and halves its step when none goes down.
type plainCompass struct{}

func (plainCompass) Start(task methods.Task) (methods.Optimizer, error) {
	return &plainCompassRun{task: task, best: slices.Clone(task.Lower), value: math.Inf(1), step: 0.5}, nil
}

type plainCompassRun struct {
	task            methods.Task
	best            []float64
	value, step     float64
	turn, fruitless int
}

func (r *plainCompassRun) Ask() ([]float64, bool) {
	x, axis, sign := slices.Clone(r.best), r.turn/2%len(r.best), float64(1-r.turn%2*2)
	lower, upper := r.task.Lower[axis], r.task.Upper[axis]
	x[axis] = max(lower, min(upper, x[axis]+sign*r.step*(upper-lower)))
	return x, r.step > 1e-6
}

func (r *plainCompassRun) Tell(y float64) {
	r.fruitless++
	if y < r.value {
		r.best, _ = r.Ask()
		r.value, r.fruitless = y, 0
	} else if r.fruitless == 2*len(r.best) {
		r.step, r.fruitless = r.step/2, 0
	}
	r.turn++
}

// Status can stay empty: Minimize knows the best point, and why the run ended.
func (r *plainCompassRun) Status() methods.Status { return methods.Status{} }

// A method of the first contract still runs.
func ExampleMethod() {
	f := func(x []float64) (float64, error) { return math.Abs(x[0]-0.3) + math.Abs(x[1]-0.6), nil }
	result, err := methods.Minimize(context.Background(), plainCompass{}, methods.Task{Lower: []float64{0, 0}, Upper: []float64{1, 1}, Budget: 500}, f)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f\n", result.Stop, result.Best.X)
	// Output: converged at [0.3000 0.6000]
}
