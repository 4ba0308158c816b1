package methods_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/cmaes"
)

func ExampleMinimize() {
	f := func(x []float64) (float64, error) { return math.Cosh(x[0]-1) + math.Cosh(x[1]+2), nil }
	task := methods.Task{Lower: []float64{-3, -3}, Upper: []float64{3, 3}, Budget: 200}
	result, err := methods.Minimize(context.Background(), blossom.New(blossom.Options{}), task, f)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f, value %.9f\n", result.Stop, result.Best.X, result.Best.Y)
	// Output: converged at [1.0000 -2.0000], value 2.000000000
}

// Earlier evaluations serve as a warm start, and an observer can end the run.
func ExampleMinimize_warmStart() {
	f := func(x []float64) (float64, error) { return (x[0] - 0.3) * (x[0] - 0.3), nil }
	task := methods.Task{Lower: []float64{0}, Upper: []float64{1}, Budget: 100}
	task.Known = []methods.Evaluation{{X: []float64{0}, Y: 0.09}, {X: []float64{1}, Y: 0.49}}

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	result, err := methods.Minimize(ctx, blossom.New(blossom.Options{}), task, f, func(e methods.Evaluation, _ methods.Status) {
		if e.Y < 1e-6 {
			cancel()
		}
	})
	fmt.Printf("%v, at %.2f\n", err, result.Best.X)
	// Output: context canceled, at [0.30]
}

// The caller can own the loop, as when each value comes from an experiment.
func ExampleOptimizer() {
	optimizer, err := cmaes.New(cmaes.Options{}).Start(methods.Task{Lower: []float64{-1, -1}, Upper: []float64{1, 1}, Budget: 1000})
	if err != nil {
		log.Fatal(err)
	}
	for x, ok := optimizer.Ask(); ok; x, ok = optimizer.Ask() {
		optimizer.Tell(math.Hypot(x[0]-0.5, x[1]-0.25))
	}
	fmt.Printf("%.4f\n", optimizer.Status().Recommendation)
	// Output: [0.5000 0.2500]
}

// compass tries a step each way along every axis, and halves its step when none goes down.
type compass struct {
	task           methods.Task
	best           []float64
	value, step    float64
	trials         []methods.Trial
	asked, pending int
	gained         bool
}

func startCompass(task methods.Task) (methods.Search, error) {
	return &compass{task: task, best: task.Lower, value: math.Inf(1), step: 1}, task.OneObjective()
}

func (c *compass) Ask(n int) []methods.Trial {
	if c.asked == len(c.trials) && c.pending == 0 && c.step > 1e-6 {
		c.plan()
	}
	trials := c.trials[c.asked:min(c.asked+n, len(c.trials))]
	c.asked += len(trials)
	c.pending += len(trials)
	return trials
}

func (c *compass) plan() {
	if !c.gained {
		c.step /= 2
	}
	c.gained = false
	for axis, lower := range c.task.Lower {
		upper := c.task.Upper[axis]
		for _, sign := range []float64{1, -1} {
			x := slices.Clone(c.best)
			x[axis] = max(lower, min(upper, x[axis]+sign*c.step*(upper-lower)))
			c.trials = append(c.trials, methods.Trial{ID: len(c.trials), X: x})
		}
	}
}

func (c *compass) Tell(id int, o methods.Observation) {
	c.pending--
	if o.Value() < c.value {
		c.best, c.value, c.gained = c.trials[id].X, o.Value(), true
	}
}

// Status can stay empty: the driver knows the best point, and why the run ended.
func (c *compass) Status() methods.Status { return methods.Status{} }

// A method of your own needs Ask, Tell and Status. This one meets a constraint, on four workers.
func ExampleSearch() {
	ctx := context.Background()
	evaluator := methods.Concurrently(ctx, 4, func(trial methods.Trial) (methods.Observation, error) {
		x := trial.X
		return methods.Observe(math.Abs(x[0]-0.3)+math.Abs(x[1]-0.6), x[1]-0.5), nil
	})
	task := methods.Task{Lower: []float64{0, 0}, Upper: []float64{1, 1}, Constraints: 1, Batch: 4, Budget: 500}
	result, err := methods.Drive(ctx, methods.SearchFunc(startCompass), task, evaluator)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f\n", result.Stop, result.Best.X)
	// Output: converged at [0.3000 0.5000]
}
