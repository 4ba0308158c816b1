package asktell

import (
	"cmp"
	"runtime"

	"github.com/blossombench/blossombench/methods"
)

// New makes a loop a method. check, if not nil, says what is wrong with the options, or with the task for this loop.
func New(check func(methods.Task) error, loop Loop) methods.SearchFunc {
	return func(task methods.Task) (methods.Search, error) {
		err := task.OneObjective()
		if err == nil && check != nil {
			err = check(task)
		}
		if err != nil {
			return nil, err
		}
		task.Batch = max(task.Batch, 1)
		task.Threads = cmp.Or(task.Threads, runtime.GOMAXPROCS(0))
		run := newRun(task)
		if run.Dim == 0 {
			return start(run, onlyPoint), nil
		}
		return start(run, loop), nil
	}
}

// FreeAxes counts the axes that are not fixed.
func FreeAxes(task methods.Task) int { return len(CubeOf(task).Free) }

func onlyPoint(run *Run) string {
	run.Evaluate(nil, "fixed")
	return "every axis is fixed"
}
