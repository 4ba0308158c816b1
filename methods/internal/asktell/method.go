package asktell

import (
	"errors"
	"runtime"

	"github.com/blossombench/blossombench/methods"
)

// Method makes a search a [methods.Method].
type Method struct {
	// Check, if not nil, says what is wrong with the options, or with the task for this search.
	Check  func(methods.Task) error
	Search Search
}

// StartRounds begins the search on the task.
func (m Method) StartRounds(task methods.Task) (methods.RoundOptimizer, error) {
	if err := task.Validate(); err != nil {
		return nil, err
	}
	if m.Check != nil {
		if err := m.Check(task); err != nil {
			return nil, err
		}
	}
	if task.Batch = max(task.Batch, 1); task.Threads == 0 {
		task.Threads = runtime.GOMAXPROCS(0)
	}
	run := &Run{Task: task, Cube: CubeOf(task), Dim: FreeAxes(task), events: make(chan event), outcomes: make(chan []methods.Outcome)}
	if run.takeKnown(); run.Dim == 0 {
		return start(run, onlyPoint), nil
	}
	return start(run, m.Search), nil
}

// Start begins the search for a caller that takes one point at a time, and has no constraints to tell.
func (m Method) Start(task methods.Task) (methods.Optimizer, error) {
	if task.Batch = min(task.Batch, 1); task.Constraints > 0 {
		return nil, errors.New("Tell cannot give the values of constraints; use methods.StartRounds")
	}
	rounds, err := m.StartRounds(task)
	if err != nil {
		return nil, err
	}
	return single{rounds}, nil
}

// FreeAxes counts the axes that are not fixed.
func FreeAxes(task methods.Task) int { return len(CubeOf(task).Free) }

func onlyPoint(run *Run) string {
	run.Evaluate(nil, "fixed")
	return "every axis is fixed"
}
