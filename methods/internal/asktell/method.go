package asktell

import (
	"runtime"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// Method makes a search a [methods.Method].
type Method struct {
	// Check, if not nil, says what is wrong with the options, or with the task for this search.
	Check  func(methods.Task) error
	Search Search
}

// Validate says why Start would refuse the task.
func (m Method) Validate(task methods.Task) error {
	if err := task.Validate(); err != nil || m.Check == nil {
		return err
	}
	return m.Check(task)
}

// Start begins the search on the task.
func (m Method) Start(task methods.Task) (methods.Optimizer, error) {
	if err := m.Validate(task); err != nil {
		return nil, err
	}
	task.Lower, task.Upper = slices.Clone(task.Lower), slices.Clone(task.Upper)
	if task.Threads == 0 {
		task.Threads = runtime.GOMAXPROCS(0)
	}
	run := &Run{Task: task, events: make(chan event), values: make(chan float64)}
	run.takeKnown()
	if run.Dim = FreeAxes(task); run.Dim == 0 {
		return start(run, onlyPoint), nil
	}
	return start(run, m.Search), nil
}

// FreeAxes counts the axes that are not fixed.
func FreeAxes(task methods.Task) (count int) {
	for i, lower := range task.Lower {
		if lower < task.Upper[i] {
			count++
		}
	}
	return count
}

func onlyPoint(run *Run) string {
	run.Evaluate(nil, "fixed")
	return "every axis is fixed"
}
