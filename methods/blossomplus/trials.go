package blossomplus

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// The phases say which part of the search chose a point.
const (
	localPhase    = "local"
	randomPhase   = "random"
	guidedPhase   = "ei"
	pathPhase     = "path"
	noisePhase    = "noise"
	jacobianPhase = "jacobian"
	frontPhase    = "front"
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
	// told is nil until it has been evaluated.
	told *methods.Observation
	// due is the number of tells by which it should have been.
	due int
}

// evaluate queues the places, and returns at once. It is the only way to an evaluation.
func (s *search) evaluate(phase string, places [][]float64, then func([]space.Point)) {
	r := &request{phase: phase, waiting: len(places), then: then}
	for i, x := range places {
		s.issued++
		r.points = append(r.points, space.Point{X: x})
		s.trials = append(s.trials, trial{id: s.issued, of: r, index: i})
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
		t := &s.trials[s.asked]
		t.due = s.told + overdueRounds*s.task.Batch
		asked = append(asked, methods.Trial{ID: t.id, X: s.inBox(t.of.points[t.index].X), Again: t.of.phase == noisePhase})
	}
	return asked
}

// Tell takes a round in the order of asking, so that nothing depends on which evaluation ended first. Without rounds it takes each at once.
func (s *search) Tell(id int, o methods.Observation) {
	at := slices.IndexFunc(s.trials, func(t trial) bool { return t.id == id })
	s.trials[at].told = &o
	if s.task.Async {
		s.take(at)
		s.passOverdue()
	}
	for s.asked > 0 && s.trials[0].told != nil {
		s.take(0)
	}
	if s.task.Async { // more may be told before the next Ask
		s.stops()
	} else if s.asked == 0 {
		s.fill()
	}
}

// Know takes an evaluation that was not asked for.
func (s *search) Know(x []float64, o methods.Observation) {
	s.notice(s.record(s.space.FromCube(s.cube.FromBox(x)), o))
}

func (s *search) take(at int) {
	t := s.trials[at]
	s.trials = slices.Delete(s.trials, at, at+1)
	s.asked--
	s.told++
	s.status.Phase, s.status.ExpectedRegret = t.of.phase, 0
	t.of.settle(t.index, s.record(t.of.points[t.index].X, *t.told))
}

// passOverdue settles each such trial as one without a value, and has its true outcome noticed when it comes.
func (s *search) passOverdue() {
	for i, t := range s.trials[:s.asked] {
		if s.told == t.due {
			p := space.Point{X: t.of.points[t.index].X, Y: math.Inf(1), F: math.Inf(1), Overdue: true}
			late := &request{phase: t.of.phase, points: []space.Point{p}, waiting: 1, then: func(points []space.Point) { s.notice(points[0]) }}
			s.trials[i].of, s.trials[i].index = late, 0
			t.of.settle(t.index, p)
		}
	}
}

func (r *request) settle(index int, p space.Point) {
	r.points[index] = p
	r.waiting--
	if r.waiting == 0 {
		r.then(r.points)
	}
}

// Status has the figures as diagnostics too, as they were first.
func (s *search) Status() methods.Status {
	status := s.status
	status.Fit = s.fitSoFar()
	if noise := status.Noise; noise.SD > 0 {
		status.Diagnostics = map[string]float64{"noise_sd": noise.SD, "true_value": noise.Value}
	} else if status.ExpectedRegret > 0 {
		status.Diagnostics = map[string]float64{"global_regret": status.ExpectedRegret}
	}
	return status
}

func (s *search) inBox(x []float64) []float64 { return s.cube.ToBox(s.space.ToCube(x)) }
