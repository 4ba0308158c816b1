package asktell

import (
	"runtime"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// event is what a search hands over when it needs values, stops or panics.
type event struct {
	round  []methods.Point
	status methods.Status
	panic  any
	// during is the status while the round is only partly told. If it recommends nothing, that is the best point so far.
	during methods.Status
	best   incumbent
}

// optimizer takes turns with the goroutine of its search: only one runs at a time. iter.Pull cannot do
// this, since it ends the program if its caller has locked a thread and another goroutine resumes or stops it.
type optimizer struct {
	events   <-chan event
	outcomes chan<- []methods.Outcome
	last     event
	// told has the outcomes of the round so far, by ID.
	told map[int]methods.Outcome
}

// start runs the search up to its first round.
func start(run *Run, search Search) *optimizer {
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				run.events <- event{panic: cause, status: methods.Status{Stop: methods.Failed}}
			}
		}()
		run.finish(methods.Converged, search(run))
	}()

	o := &optimizer{events: run.events, outcomes: run.outcomes, told: map[int]methods.Outcome{}}
	// A caller may walk away mid-run, which must not leave the search waiting for ever.
	runtime.AddCleanup(o, func(outcomes chan []methods.Outcome) { close(outcomes) }, run.outcomes)
	o.await()
	return o
}

func (o *optimizer) await() {
	o.last = <-o.events
	if o.last.panic != nil {
		panic(o.last.panic)
	}
}

func (o *optimizer) AskRound() []methods.Point {
	round := slices.Clone(o.last.round)
	for i := range round {
		round[i].X = slices.Clone(round[i].X)
	}
	return round
}

func (o *optimizer) TellPoint(id int, outcome methods.Outcome) {
	round := o.last.round
	if round == nil {
		panic("methods: Tell after the run has stopped")
	}
	if _, repeated := o.told[id]; repeated || id < round[0].ID || id >= round[0].ID+len(round) {
		panic("methods: TellPoint for a point that is not waiting for its outcome")
	}
	if o.told[id] = outcome; len(o.told) < len(round) {
		o.last.best.consider(round[id-round[0].ID].X, outcome)
		return
	}
	outcomes := make([]methods.Outcome, len(round))
	for i, point := range round {
		outcomes[i] = o.told[point.ID]
	}
	clear(o.told)
	o.outcomes <- outcomes
	o.await()
}

func (o *optimizer) Status() methods.Status {
	if len(o.told) == 0 {
		return o.last.status
	}
	status := o.last.during
	if status.Recommendation == nil {
		status.Recommendation = slices.Clone(o.last.best.x)
	}
	return status
}

// single is an optimiser whose rounds have one point.
type single struct{ rounds methods.RoundOptimizer }

func (s single) Ask() ([]float64, bool) {
	if round := s.rounds.AskRound(); round != nil {
		return round[0].X, true
	}
	return nil, false
}

func (s single) Tell(y float64) {
	s.rounds.TellPoint(append(s.rounds.AskRound(), methods.Point{})[0].ID, methods.Outcome{Y: y})
}

func (s single) Status() methods.Status { return s.rounds.Status() }
