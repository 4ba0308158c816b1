package asktell

import (
	"runtime"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// event is what a search hands over when it needs a value, stops or panics.
type event struct {
	ask    []float64
	status methods.Status
	panic  any
}

// optimizer takes turns with the goroutine of its search: only one runs at a time. iter.Pull cannot do
// this, since it ends the program if its caller has locked a thread and another goroutine resumes or stops it.
type optimizer struct {
	events <-chan event
	values chan<- float64
	last   event
}

// start runs the search up to its first point.
func start(run *Run, search Search) *optimizer {
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				run.events <- event{panic: cause, status: methods.Status{Stop: methods.Failed}}
			}
		}()
		run.finish(methods.Converged, search(run))
	}()

	o := &optimizer{events: run.events, values: run.values}
	// A caller may walk away mid-run, which must not leave the search waiting for ever.
	runtime.AddCleanup(o, func(values chan float64) { close(values) }, run.values)
	o.await()
	return o
}

func (o *optimizer) await() {
	o.last = <-o.events
	if o.last.panic != nil {
		panic(o.last.panic)
	}
}

func (o *optimizer) Ask() ([]float64, bool) { return slices.Clone(o.last.ask), o.last.ask != nil }

func (o *optimizer) Tell(y float64) {
	if o.last.ask == nil {
		panic("methods: Tell after the run has stopped")
	}
	o.values <- y
	o.await()
}

func (o *optimizer) Status() methods.Status { return o.last.status }
