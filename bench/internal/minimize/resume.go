package minimize

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

var errDiverged = errors.New("the method left the journal's path")

// Outcome is a result, counted over the earlier evaluations too.
type Outcome struct {
	methods.Result
	Steps int
}

// Resume is Minimize for a run that has already paid for some evaluations.
//
// A method is a function of its seed and its values, so feeding it the earlier
// ones brings it back to exactly where it was. If it asks for other points, as
// after a change of method, seed or release, they become a warm start instead,
// and diverged is called. Either way they count against the budget.
func Resume(ctx context.Context, method methods.Method, task methods.Task, earlier []methods.Evaluation,
	f methods.Objective, observe func(step int, best float64, status methods.Status), diverged func(),
) (Outcome, error) {
	steps, best := 0, math.Inf(1)
	see := func(e methods.Evaluation) {
		if steps++; e.Y < best && !math.IsInf(e.Y, 0) {
			best = e.Y
		}
	}
	observer := func(e methods.Evaluation, status methods.Status) {
		see(e)
		observe(steps, best, status)
	}
	recalled := func(x []float64) (float64, error) {
		if i := slices.IndexFunc(earlier, func(e methods.Evaluation) bool { return slices.Equal(e.X, x) }); i >= 0 {
			return earlier[i].Y, nil
		}
		return f(x)
	}

	result, err := methods.Minimize(ctx, method, task, func(x []float64) (float64, error) {
		switch {
		case steps >= len(earlier):
			return f(x)
		case !slices.Equal(x, earlier[steps].X):
			return 0, errDiverged
		}
		return earlier[steps].Y, nil
	}, observer)
	if steps >= len(earlier) || ctx.Err() != nil {
		return Outcome{result, steps}, err
	}

	diverged()
	steps = 0
	for _, e := range earlier {
		see(e)
	}
	if task.Known, task.Budget = earlier, task.Budget-len(earlier); task.Budget < 1 {
		return Outcome{methods.Result{Status: methods.Status{Stop: methods.Budget}, Best: lowest(earlier, best)}, steps}, nil
	}
	result, err = methods.Minimize(ctx, method, task, recalled, observer)
	return Outcome{result, steps}, err
}

func lowest(evaluations []methods.Evaluation, best float64) methods.Evaluation {
	if i := slices.IndexFunc(evaluations, func(e methods.Evaluation) bool { return e.Y == best }); i >= 0 && !math.IsInf(best, 0) {
		return evaluations[i]
	}
	return methods.Evaluation{Y: math.NaN()}
}
