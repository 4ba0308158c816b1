package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// The phases say which part of the search chose a point.
const (
	localPhase  = "local"
	randomPhase = "random"
	guidedPhase = "ei"
	pathPhase   = "path"
	noisePhase  = "noise"
)

// request is a list of points, and what is to be done when they have all been evaluated.
type request struct {
	phase   string
	points  []space.Point
	waiting int
	then    func([]space.Point)
}

// trial is one point of a request.
type trial struct {
	id    int
	of    *request
	index int
}

// evaluate queues the places, and returns at once. It is the only way to an evaluation.
func (s *search) evaluate(phase string, places [][]float64, then func([]space.Point)) {
	r := &request{phase: phase, waiting: len(places), then: then}
	for i, x := range places {
		s.issued++
		r.points = append(r.points, space.Point{X: x})
		s.trials = append(s.trials, trial{s.issued, r, i})
	}
	if len(places) == 0 {
		then(nil)
	}
}

func (s *search) Ask(n int) (asked []methods.Trial) {
	if s.task.Async {
		s.fill()
	}
	for ; len(asked) < n && s.asked < len(s.trials) && s.status.Stop == methods.Running; s.asked++ {
		t := s.trials[s.asked]
		asked = append(asked, methods.Trial{ID: t.id, X: s.inBox(t.of.points[t.index].X), Again: t.of.phase == noisePhase})
	}
	return asked
}

func (s *search) Tell(id int, o methods.Observation) {
	at := slices.IndexFunc(s.trials, func(t trial) bool { return t.id == id })
	t := s.trials[at]
	s.trials = slices.Delete(s.trials, at, at+1)
	s.asked--
	s.status.Phase, s.status.ExpectedRegret = t.of.phase, 0
	t.of.points[t.index] = s.record(t.of.points[t.index].X, o)
	t.of.waiting--
	if t.of.waiting == 0 {
		t.of.then(t.of.points)
	}
	if s.asked == 0 {
		s.fill()
	}
}

// Status has the figures as diagnostics too, as they were first.
func (s *search) Status() methods.Status {
	status := s.status
	if noise := status.Noise; noise.SD > 0 {
		status.Diagnostics = map[string]float64{"noise_sd": noise.SD, "true_value": noise.Value}
	} else if status.ExpectedRegret > 0 {
		status.Diagnostics = map[string]float64{"global_regret": status.ExpectedRegret}
	}
	return status
}

func (s *search) inBox(x []float64) []float64 { return s.cube.ToBox(s.space.ToCube(x)) }
