package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/front"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// search is one run.
type search struct {
	Options
	task   methods.Task
	cube   asktell.Cube
	space  *space.Space
	status methods.Status
	// trials are those that have not been told, of which the first have been asked.
	trials              []trial
	asked, issued, told int
	// history has every evaluation, the known ones too.
	history []space.Point
	// first has those before the first descent, with their residuals.
	first []space.Point

	global globalSearch
	// looksDue is the number of points that the global search has to evaluate before the next descent starts.
	looksDue int

	local descent.Setting
	// attempts are the descents in the order of their starts, and leader is the lowest.
	attempts []*attempt
	leader   *attempt
	// releases are the starts beside the leader's minimum that are still to be tried.
	releases [][]float64
	// turnOwed is set while a leader that has paused waits for another descent to start.
	turnOwed bool

	fit   fitState
	noise noiseState
	// front takes over if there are several objectives.
	front *front.Search
	rule  ruleState
}

func (v Options) start(task methods.Task) methods.Search {
	s := &search{Options: v, task: task, cube: asktell.CubeOf(task)}
	s.space = space.New(s.cube)
	s.local = descent.Setting{Space: s.space, Tolerance: v.Tolerance}
	model := descent.LocalGP
	if v.Without == residuals {
		s.task.Residuals = 0
	} else if task.Residuals != 0 {
		model = descent.ResidualGP
	}
	s.local.NewModel = model(v.metricSettings())
	s.global = globalSearch{space: s.space, rng: seed.Stream(task.Seed, "global", 0)}
	s.global.blank = surrogate.Fitter{Settings: v.settings(), Seed: task.Seed, Threads: parallel.Threads(task.Threads)}
	s.status.Standing = descending
	for i, known := range task.Known {
		s.record(s.space.FromCube(s.cube.FromBox(known.X)), task.KnownObservation(i))
	}
	s.fill()
	return s
}

func (v Options) metricSettings() metricgp.Settings {
	return metricgp.Settings{FixedMetric: v.Without == metric, NoBowl: v.Without == quadratic}
}

// fill is the loop. While a worker is free, it stops the run or gives that worker the next piece of work.
func (s *search) fill() {
	for !s.stops() {
		switch free := s.task.Batch - len(s.trials); {
		case free <= 0:
			return
		case s.front != nil:
			s.extendFront()
		case s.noise.search != nil:
			s.searchUnderNoise(free)
		case s.stepAny(free):
		case s.leader == nil:
			s.open(free)
		case s.fitDue():
			s.measureFit()
		case len(s.releases) > 0:
			s.descend(&attempt{nearby: true}, space.Point{X: s.releases[0]}, nil)
			s.releases = s.releases[1:]
		case s.leader.concluded && s.leader.Ending == "" && !s.turnOwed:
			s.leader.concluded = false
			s.advance(s.leader)
		case s.looksDue > 0:
			s.look(free)
		default:
			s.restart(free)
		}
	}
}

// open starts from the best known point, or else from the centre, or else from the first random point that does not fail.
func (s *search) open(free int) {
	switch {
	case len(s.history)+s.issued == 0:
		s.evaluate(localPhase, [][]float64{s.space.Snap(make([]float64, s.space.Dim()))}, func([]space.Point) {})
	case len(s.attempts) > 0, s.task.Known == nil && len(s.history) < s.task.Batch/2,
		!slices.ContainsFunc(s.history, func(p space.Point) bool { return p.Stage() != space.Failed }):
		s.explore(randomPhase, s.global.uniforms(free))
	default:
		s.global.rank(s.history)
		s.global.absorb(s.first, true)
		s.descendFrom(s.global.lowestUnvisited(), s.global.ranked(s.first))
		s.first = nil
	}
}

// restart descends from the most promising point in hand. That descent borrows no points, since those of a known basin would draw it there.
func (s *search) restart(free int) {
	start := s.global.nextStart(s.leader.Descent)
	if start == nil || s.awaitsVerdict() || s.leaderWaits() {
		s.explore(randomPhase, s.global.uniforms(free))
		return
	}
	s.descendFrom(start, nil)
}

// leaderWaits reports whether a worker is free only until the leader can go on, so that no other descent should take it.
func (s *search) leaderWaits() bool { return !s.leader.concluded && s.leaderWidth() == s.task.Batch }

func (s *search) descendFrom(m *member, earlier []space.Point) {
	m.unvisited, s.turnOwed = false, false
	// A wide round may have taken the looks of a few turns at once.
	turn := looksPerAxis * s.space.Dim()
	if s.task.Residuals != 0 {
		turn /= 2 // such descents are short, and find a basin from further off
	}
	s.looksDue = turn + max(s.looksDue, -turn*(racers-1))
	s.descend(new(attempt), m.Point, earlier)
}

// look takes a round of the global search. Its points are random, but for the last few before a descent, once the GP has enough to go on.
func (s *search) look(free int) {
	looking := slices.ContainsFunc(s.trials, func(t trial) bool { return t.of.phase == guidedPhase })
	if s.looksDue <= max(guidedLooks, free) && len(s.global.random) >= minRandom*s.space.Dim() && !looking && s.Without != guidance {
		model := s.global.fit()
		next := s.global.promising(model)
		s.consult(model, next)
		if model.DistanceToData(next) > replicateShare { // so near, the answer is known
			s.explore(guidedPhase, [][]float64{next})
			return
		}
	}
	s.explore(randomPhase, s.global.uniforms(min(free, s.looksDue)))
}

func (s *search) explore(phase string, places [][]float64) {
	s.looksDue -= len(places)
	for _, x := range places {
		s.evaluate(phase, [][]float64{x}, func(points []space.Point) {
			if points[0].Overdue {
				return
			}
			s.global.sample = append(s.global.sample, member{points[0], true})
			if phase == randomPhase {
				s.global.random = append(s.global.random, points[0].WithoutResiduals())
			}
			s.global.rank(s.history)
		})
	}
}

// record takes each evaluation as it is told.
func (s *search) record(x []float64, o methods.Observation) space.Point {
	if s.task.Residuals == 0 {
		o.Residuals = nil
	}
	p := space.NewPoint(x, o)
	if p.R != nil && p.Feasible() && (s.fit.lowest.R == nil || p.Y < s.fit.lowest.Y) {
		s.fit.lowest, s.fit.first = p, max(s.fit.first, p.F)
	}
	s.history = append(s.history, p.WithoutResiduals())
	if s.attempts == nil {
		s.first = append(s.first, p)
	}
	if s.task.Objectives > 1 {
		s.takeForFront(p)
	}
	s.countIdle(p.Y)
	return p
}
