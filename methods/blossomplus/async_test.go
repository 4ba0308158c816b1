package blossomplus

import (
	"math"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// anyOrder ends a random one of the trials that are under way, as exponential times would. The slow one ends only when it is the last.
type anyOrder struct {
	problems.Problem
	rng     *seed.Rand
	slow    int
	running []methods.Trial
	// ended counts the others, and idle adds up the workers that had no trial.
	ended, idle int
}

func (e *anyOrder) Start(trials []methods.Trial) { e.running = append(e.running, trials...) }

func (e *anyOrder) Next() (int, methods.Observation, error) {
	at := e.rng.IntN(len(e.running))
	if e.running[at].ID == e.slow {
		at = (at + 1) % len(e.running)
	}
	trial := e.running[at]
	e.ended, e.idle, e.running = e.ended+1, e.idle+6-len(e.running), slices.Delete(e.running, at, at+1)
	o := methods.Observe(e.F(trial.X))
	if e.Residuals != nil {
		o = methods.ObserveResiduals(e.Residuals(trial.X))
	}
	if e.G != nil {
		o.Constraints = e.G(trial.X)
	}
	return trial.ID, o, nil
}

func TestWithoutRoundsNoWorkerWaitsAndItStopsRightly(t *testing.T) {
	ellipsoid, _ := problems.BBOB(10, 3, 2001)
	for i, p := range []problems.Problem{ellipsoid, problems.PID(1), problems.Spring(), problems.SpeedReducer()} {
		for s := range uint64(4) {
			task := methods.Task{Axes: p.Box(), Constraints: p.Constraints, Budget: 3000, Seed: s, Batch: 6, Async: true}
			if p.Residuals != nil {
				task.Residuals = methods.AnyNumber
			}
			evaluator := &anyOrder{Problem: p, rng: seed.New(s, 0), slow: 1 + 9*int(s)}
			result, err := methods.Drive(t.Context(), New(Options{}), task, evaluator)
			regret := (result.Best.Y - p.Minimum) / max(1, math.Abs(p.Minimum))
			// Only the last five leave workers idle, unless one of them undoes the stop.
			if err != nil || result.Stop != methods.Converged || regret > 1e-6 || evaluator.idle > 30 || (result.Fit != nil) != (p.Residuals != nil) {
				t.Errorf("problem %d, seed %d: regret %g after %d steps, %d idle: %v, %+v", i, s, regret, evaluator.ended, evaluator.idle, err, result.Status)
			}
		}
	}
}
