package asktell

import (
	"cmp"
	"runtime"

	"github.com/blossombench/blossombench/methods"
)

// New makes a loop a method for one objective.
func New(check func(methods.Task) error, loop Loop) methods.SearchFunc {
	return func(task methods.Task) (methods.Search, error) {
		if err := task.OneObjective(); err != nil {
			return nil, err
		}
		return ForAnyObjectives(check, loop)(task)
	}
}

// ForAnyObjectives is New for a loop that takes several too.
func ForAnyObjectives(check func(methods.Task) error, loop Loop) methods.SearchFunc {
	return Checked(check, func(task methods.Task) methods.Search { return start(newRun(task), loop) })
}

// Checked starts a search only on a task that has a free axis, and whose batch and threads are set.
// check, if not nil, says what is wrong with the options, or with the task for this search.
func Checked(check func(methods.Task) error, begin func(methods.Task) methods.Search) methods.SearchFunc {
	return func(task methods.Task) (methods.Search, error) {
		if check != nil {
			if err := check(task); err != nil {
				return nil, err
			}
		}
		task.Batch = max(task.Batch, 1)
		task.Threads = cmp.Or(task.Threads, runtime.GOMAXPROCS(0))
		if FreeAxes(task) == 0 {
			return start(newRun(task), onlyPoint), nil
		}
		return begin(task), nil
	}
}

// FreeAxes counts the axes that are not fixed.
func FreeAxes(task methods.Task) int { return len(CubeOf(task).Free) }

func onlyPoint(run *Run) string {
	run.Evaluate(nil, "fixed")
	return "every axis is fixed"
}
