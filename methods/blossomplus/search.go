package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// search is one run. It shares the evaluations between the descents and the global search, and asks the rule when to stop.
type search struct {
	Options
	run    *asktell.Run
	space  *space.Space
	local  descent.Setting
	global globalSearch
	rule   stoppingRule
	// leader is the lowest descent, and basin has the points that are known to lead to its minimum.
	leader *descent.Descent
	basin  []space.Point
	// history has every evaluation, the known ones too.
	history []space.Point
	slight  slightNoise
}

func (v Options) search(run *asktell.Run) string {
	s := &search{Options: v, run: run, space: space.New(run.Cube)}
	rng := seed.Stream(run.Seed, "descents", 0)
	s.local = descent.Setting{
		Space: s.space, Rand: rng, Tolerance: v.Tolerance, Batch: run.Batch,
		Evaluate: func(round [][]float64) []space.Point { return s.evaluate("local", round...) },
		Model:    metricgp.Settings{FixedMetric: v.Without == metric, NoBowl: v.Without == quadratic},
	}
	s.global = globalSearch{space: s.space, rng: rng, blank: surrogate.Fitter{Settings: v.settings(), Seed: run.Seed, Threads: parallel.Threads(run.Threads)}}
	s.rule = stoppingRule{Options: v, dim: s.space.Dim(), constrained: run.Constraints > 0, record: math.Inf(1)}

	s.descendFirst()
	for {
		for looks, hopeful := 0, false; looks < laterLooks || s.looksOn(hopeful); looks += run.Batch {
			hopeful = s.look()
		}
		if start, _ := s.global.start(); start != nil {
			s.descendFrom(start)
		}
		if s.leader.Ending == "" {
			s.follow(s.leader)
		}
	}
}

// looksOn reports whether the global search comes before any further descent. It does not hold up a leader that has only paused.
func (s *search) looksOn(hopeful bool) bool {
	needed := leastExplored * s.space.Dim()
	return s.leader.Ending != "" && (s.global.explored < needed/2 || hopeful && s.global.explored < needed+hopeSteps)
}

// descendFirst starts from the best known point, or else from the centre, or else from the first random point that does not fail.
func (s *search) descendFirst() {
	s.run.Standing = descending
	for i, u := range s.run.Points {
		s.history = append(s.history, space.NewPoint(s.space.FromCube(u), s.run.KnownOutcome(i).Observation()))
	}
	if len(s.history) == 0 {
		s.evaluate("local", append([][]float64{s.space.Snap(make([]float64, s.space.Dim()))}, s.global.uniforms(s.run.Batch-1)...)...)
	}
	for !slices.ContainsFunc(s.history, func(p space.Point) bool { return p.Stage() != space.Failed }) {
		s.evaluate("random", s.global.uniforms(s.run.Batch)...)
	}
	s.global.rank(s.history)
	known := s.global.ranked(s.history)
	s.follow(s.start(slices.MinFunc(known, space.ByValue), known))
	before := len(s.global.sample)
	s.global.absorb(known, true)
	s.global.explored = len(s.global.sample) - before
}

// look takes one step of the global search, unless the run may stop, or a point of the sample calls for a descent.
// It reports whether the model expects little more.
func (s *search) look() (hopeful bool) {
	const leastSampled = 4 // a warp needs a few values
	s.global.rank(s.history)
	level := s.global.value(s.leader.Best())
	if len(s.global.sample) < leastSampled || s.Without != design && s.global.explored < designSize*(s.space.Dim()-1) {
		s.explore("random", s.global.uniforms(s.run.Batch))
		return true
	}
	if lowest := s.global.lowestUnvisited(); lowest != nil && lowest.Y < level-s.local.Tolerance {
		s.descendFrom(lowest)
		return true
	}
	model := s.global.fit()
	// A point in a basin of its own that is so nearly level with the best may well lie above a lower minimum.
	if start, alone := s.global.start(); alone && start.Y > level && s.global.height(model, start) < negligibleShare {
		s.descendFrom(start)
		return true
	}
	next, gain := s.global.promising(model)
	if s.leader.Ending != "" && s.rule.consults(model, s.global.explored) {
		regret := s.rule.cautious(s.global.regret(model, next))
		if credible(regret, s.global.points()) {
			s.run.ReportRegret(regret)
		}
		s.stopIf(s.rule.byModel(regret, model))
	}
	if s.Without == guidance || model.DistanceToData(next) < replicateShare { // so near, the answer is known
		s.explore("random", s.global.uniforms(s.run.Batch))
	} else {
		s.explore("ei", s.global.fill(model, next, s.run.Batch))
	}
	return gain < hopeShare
}

func (s *search) explore(phase string, round [][]float64) {
	s.global.explored += len(round)
	for _, p := range s.evaluate(phase, round...) {
		s.global.sample = append(s.global.sample, member{p, true})
	}
	s.global.rank(s.history)
}

func (s *search) descendFrom(m *member) {
	m.unvisited, s.global.starts = false, append(s.global.starts, m.X)
	s.follow(s.start(m.Point, s.global.points()))
}

// start pays again for a known point that came without the values of its constraints.
func (s *search) start(from space.Point, earlier []space.Point) *descent.Descent {
	if len(from.G) < s.run.Constraints {
		from = s.evaluate("local", from.X)[0]
	}
	return descent.Start(&s.local, from, earlier)
}

// follow takes a descent's steps until it ends, pauses, or has nothing more to tell.
func (s *search) follow(d *descent.Descent) {
	if s.leader != nil && d != s.leader {
		origin := d.Evaluated()[0].X
		verdict, fromAfar := s.race(d), !s.space.Near(origin, s.leader.Best().X, apart)
		if verdict == elsewhere && fromAfar && d.Best().Feasible() && s.rule.wantsWalk() {
			s.rule.rugged = s.rugged(origin)
		}
		s.rule.count(verdict, fromAfar)
		switch verdict {
		case lower:
			s.basin = nil
		case joined:
			s.basin = append(s.basin, d.Trail...)
		}
	}
	if s.leader == nil || d == s.leader || s.ahead(d.Best(), s.leader.Best()) {
		s.lead(d)
	}
	s.global.rank(s.history)
	s.global.absorb(d.Evaluated(), false)
	s.global.minima = append(s.global.minima, d.Best().X)
	if d == s.leader && d.Ending == descent.Stalled && d.Trail[0].Y-d.Best().Y > closeShare*d.Depth() { // a new model may find the way
		s.follow(s.start(s.global.ranked(d.Trail)[len(d.Trail)-1], s.global.points()))
	}
	if s.leader.Ending != "" {
		s.stopIf(s.rule.byDescents())
	}
}

// What a run that ends on its budget says of its lowest descent.
const (
	descending = "the lowest descent has not ended"
	checking   = "; other basins were still being tried"
)

// lead takes the lowest descent to its end. A long one pauses, so that the rest of the box gets a look.
func (s *search) lead(d *descent.Descent) {
	first := s.leader == nil
	s.leader, s.run.Standing, s.slight.Noise.SD = d, descending, 0
	for steps := 0; d.Ending == "" && steps < longDescent*s.space.Dim(); steps += s.local.StepsInRound() {
		if d.Step(); d.Struggling() {
			s.testForNoise()
		}
	}
	if s.basin = append(s.basin, d.Trail...); d.Ending != "" {
		if first || s.slight.seen {
			s.testForNoise()
		}
		s.run.Standing = cmp.Or(s.obstacle(), s.ending()+checking)
	}
}

// evaluate takes as few rounds as the batch allows.
func (s *search) evaluate(phase string, places ...[]float64) []space.Point {
	evaluate, first := s.run.EvaluateAll, len(s.history)
	if phase == noisePhase {
		evaluate = s.run.EvaluateAgain
	}
	for round := range slices.Chunk(places, s.run.Batch) {
		var inCube [][]float64
		for _, x := range round {
			inCube = append(inCube, s.space.ToCube(x))
		}
		s.reportSlightNoise()
		idle := false
		for i, outcome := range evaluate(inCube, phase, nil) {
			p := space.NewPoint(round[i], outcome)
			s.history = append(s.history, p)
			idle = s.Patience > 0 && s.leader != nil && s.rule.outOfPatience(p.Y, max(s.leader.Resolution(), s.Tolerance))
		}
		if idle && s.obstacle() == "" {
			s.run.Stop("nothing has been gained for a while")
		}
	}
	return slices.Clone(s.history[first:])
}

func (s *search) ending() string {
	if s.slight.Noise.SD > 0 {
		return "the objective is noisy, and the descent reached the noise floor"
	}
	return string(s.leader.Ending)
}

// stopIf does not return if there is a reason.
func (s *search) stopIf(reason string) {
	if reason != "" && s.obstacle() == "" {
		s.reportSlightNoise()
		s.run.Stop(s.ending() + "; " + reason)
	}
}
