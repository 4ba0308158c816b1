package asktell

import (
	"runtime"
	"sync"

	"github.com/blossombench/blossombench/methods"
)

// request is what a loop hands over when it needs observations, stops or panics.
type request struct {
	trials []methods.Trial
	// status is that of the step before the trials, and during that while they are only partly told.
	status, during methods.Status
	panic          any
}

// search takes turns with the goroutine of its loop: only one runs at a time. iter.Pull cannot do this,
// since it ends the program if its caller has locked a thread and another goroutine resumes or stops it.
type search struct {
	request
	requests     <-chan request
	answers      chan<- []methods.Observation
	abandon      func()
	observations []methods.Observation
	asked, told  int
}

// start runs the loop up to its first request.
func start(run *Run, loop Loop) *search {
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				run.requests <- request{panic: cause, status: methods.Status{Stop: methods.Failed}}
			}
		}()
		run.Stop(loop(run))
	}()
	s := &search{requests: run.requests, answers: run.answers, abandon: sync.OnceFunc(func() { close(run.answers) })}
	// A caller may walk away mid-run, which must not leave the loop waiting for ever.
	runtime.AddCleanup(s, func(abandon func()) { abandon() }, s.abandon)
	s.await()
	return s
}

func (s *search) await() {
	s.request = <-s.requests
	s.observations, s.asked, s.told = make([]methods.Observation, len(s.trials)), 0, 0
	if s.panic != nil {
		panic(s.panic)
	}
}

func (s *search) Ask(n int) []methods.Trial {
	trials := s.trials[s.asked:min(s.asked+n, len(s.trials))]
	s.asked += len(trials)
	return trials
}

func (s *search) Tell(id int, o methods.Observation) {
	s.observations[id-s.trials[0].ID] = o
	s.told++
	if s.told == len(s.trials) {
		s.answers <- s.observations
		s.await()
		return
	}
	// The loop has had no chance to revise its choice. Only with noise is that still better than the best point.
	if s.told == s.asked && s.during.Noise.SD == 0 {
		s.during.Recommendation, s.during.Noise = nil, methods.Noise{}
	}
	s.status = s.during
}

func (s *search) Status() methods.Status { return s.status }

func (s *search) Close() error {
	s.abandon()
	return nil
}
