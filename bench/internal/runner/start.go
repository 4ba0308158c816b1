package runner

import (
	"io"

	"github.com/blossombench/blossombench/methods"
)

// startingAt makes x the first step, and then starts the method with that as a known point.
func startingAt(x []float64, method methods.Method) methods.SearchFunc {
	return func(task methods.Task) (methods.Search, error) {
		return &started{x: x, method: method, task: task}, nil
	}
}

type started struct {
	x      []float64
	method methods.Method
	task   methods.Task
	// search is nil, and status is all that there is to say, until the first step has been told.
	search methods.Search
	status methods.Status
}

func (s *started) Ask(n int) (trials []methods.Trial) {
	if s.search != nil {
		s.status.Phase = ""
		return s.search.Ask(n)
	}
	if s.status.Phase == "" {
		trials = []methods.Trial{{X: s.x}}
	}
	s.status.Phase = "start"
	return trials
}

func (s *started) Tell(id int, o methods.Observation) {
	if s.search != nil {
		s.search.Tell(id, o)
		return
	}
	s.task.Known = []methods.Evaluation{{X: s.x, Y: o.Y()}}
	s.task.KnownConstraints = [][]float64{o.Constraints}
	s.task.KnownResiduals = [][]float64{o.Residuals}
	s.task.KnownObjectives = [][]float64{o.Objectives}
	s.task.Budget = max(s.task.Budget-1, 1)
	search, err := methods.StartSearch(s.method, s.task)
	if err != nil {
		s.status.Stop, s.status.Detail = methods.Failed, err.Error()
		return
	}
	s.search = search
}

func (s *started) Status() methods.Status {
	if s.status.Phase != "" {
		return s.status
	}
	return s.search.Status()
}

func (s *started) Close() error {
	if closer, closes := s.search.(io.Closer); closes {
		return closer.Close()
	}
	return nil
}
