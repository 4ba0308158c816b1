package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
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
	trials        []trial
	asked, issued int
	// history has every evaluation, the known ones too.
	history []space.Point

	global globalSearch
	local  descent.Setting
	// attempts are the descents in the order of their starts, and leader is the lowest.
	attempts []*attempt
	leader   *attempt
	// releases are the starts beside the leader's minimum that are still to be tried.
	releases [][]float64
	noise    noiseState
	idle     idleness
}

func (v Options) start(task methods.Task) methods.Search {
	s := &search{Options: v, task: task, cube: asktell.CubeOf(task)}
	s.space = space.New(s.cube)
	s.local = descent.Setting{Space: s.space, Tolerance: v.Tolerance}
	s.local.NewModel = descent.LocalGP(metricgp.Settings{FixedMetric: v.Without == metric, NoBowl: v.Without == quadratic})
	s.global = globalSearch{space: s.space, rng: seed.Stream(task.Seed, "global", 0)}
	s.global.blank = surrogate.Fitter{Settings: v.settings(), Seed: task.Seed, Threads: parallel.Threads(task.Threads)}
	for i, known := range task.Known {
		s.record(s.space.FromCube(s.cube.FromBox(known.X)), task.KnownOutcome(i).Observation())
	}
	s.fill()
	return s
}

// fill is the loop. While a worker is free, it stops the run or begins the next piece of work. Each descent goes on by itself, in advance.
func (s *search) fill() {
	for s.status.Stop == methods.Running {
		free := s.task.Batch - len(s.trials)
		if reason := s.reasonToStop(); reason != "" {
			s.status.Stop, s.status.Detail = methods.Converged, reason
			return
		}
		switch {
		case free <= 0:
			return
		case s.noise.search != nil:
			s.searchUnderNoise(free)
		case s.leader == nil:
			s.open(free)
		default:
			s.next(free)
		}
	}
}

// open starts from the best known point, or else from the centre, or else from the first random point that does not fail.
func (s *search) open(free int) {
	s.status.Standing = descending
	ignore := func([]space.Point) {}
	switch {
	case len(s.history) == 0 && s.issued == 0:
		centre := s.space.Snap(make([]float64, s.space.Dim()))
		s.evaluate("local", append([][]float64{centre}, s.global.uniforms(free-1)...), ignore)
	case len(s.attempts) > 0 || !slices.ContainsFunc(s.history, func(p space.Point) bool { return p.Stage() != space.Failed }):
		s.evaluate("random", s.global.uniforms(free), ignore)
	default:
		s.global.rank(s.history)
		s.global.absorb(s.history, true)
		s.global.explored = len(s.global.sample) - 1
		s.descendFrom(s.global.lowestUnvisited(), s.global.ranked(s.history))
	}
}

// next chooses between a look at the box and a descent.
func (s *search) next(free int) {
	s.global.rank(s.history)
	dim, lowest := s.space.Dim(), s.global.lowestUnvisited()
	looksDue := K("looks", laterLooks) * s.turns()
	if s.leader.Ending != "" {
		looksDue += K("first", 5)*dim - laterLooks
	}
	switch {
	case len(s.global.sample) < 4 || s.global.explored < designSize*(dim-1): // a warp needs a few values
		s.explore("random", s.global.uniforms(free))
	case lowest != nil && lowest.Y < s.global.value(s.leader.Best())-s.local.Tolerance:
		s.descendFrom(lowest, s.global.points())
	case len(s.releases) > 0:
		s.descend(&attempt{nearby: true}, space.Point{X: s.releases[0]}, s.global.points())
		s.releases = s.releases[1:]
	case s.global.explored < looksDue || s.global.start() == nil:
		s.look(free)
	case s.leader.paused && s.attempts[len(s.attempts)-1] != s.leader && s.leader.pausedAt < len(s.attempts):
		s.leader.paused, s.leader.concluded = false, false
		s.advance(s.leader)
	default:
		s.descendFrom(s.global.start(), s.global.points())
	}
}

func (s *search) turns() (n int) {
	for _, a := range s.attempts {
		if !a.nearby {
			n++
		}
	}
	return n
}

// look takes a round of the global search. Its GP does not know of another that is under way, so the points are then random.
func (s *search) look(free int) {
	looking := slices.ContainsFunc(s.trials, func(t trial) bool { return t.of.phase == "ei" })
	if looking || s.Without == guidance || s.global.explored%K("ei", 1) != 0 {
		s.explore("random", s.global.uniforms(free))
		return
	}
	model := s.global.fit()
	next := s.global.promising(model)
	s.consult(model, next)
	if model.DistanceToData(next) < replicateShare { // so near, the answer is known
		s.explore("random", s.global.uniforms(free))
		return
	}
	s.explore("ei", s.global.fill(model, next, min(free, widestRound)))
}

func (s *search) explore(phase string, places [][]float64) {
	s.global.explored += len(places)
	s.evaluate(phase, places, func(points []space.Point) {
		for _, p := range points {
			s.global.sample = append(s.global.sample, member{p, true})
		}
		s.global.rank(s.history)
	})
}

// record takes each evaluation as it is told.
func (s *search) record(x []float64, o methods.Observation) space.Point {
	p := space.NewPoint(x, o).Tightened(s.noise.margins)
	s.history = append(s.history, p)
	if s.Patience > 0 && s.leader != nil {
		s.idle.add(p.Y, max(s.leader.Resolution(), s.Tolerance))
	}
	return p
}
