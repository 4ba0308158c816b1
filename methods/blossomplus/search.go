package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Heuristics of the global search. Shares are of the standard deviation of the warped values.
const (
	defaultTargetShare = 0.015
	// tieShare is the lead over a rival basin that only a descent into it can confirm.
	tieShare = 0.01
	// settledRadius, times √d, is the ball about a descent's end of which nothing more is expected.
	settledRadius = 0.03
	// contestedSDs is how far under its mean the bottom of a rival may well lie.
	contestedSDs = 2
	// leastExplored, times d, is the number of global steps before which the GP's view of the box is not trusted.
	leastExplored = 8
	// If the GP finds nothing lower, the objective may be too rough for it. So a descent is tried
	// anyway after 4d + firstPatience steps, and from then on after each laterPatience.
	firstPatience, laterPatience = 30, 5
)

// search is one run.
type search struct {
	Options
	run     *asktell.Run
	rng     *seed.Rand
	sample  sample
	noise   noise
	lattice *lattice
	// bottoms are where the descents ended. The lowest did so for the given reason.
	bottoms [][]float64
	lowest  evaluation
	ending  ending
	// explored counts the points that no descent chose.
	explored int
}

func (v Options) search(run *asktell.Run) string {
	s := &search{Options: v, run: run, rng: seed.Stream(run.Seed, "descents", 0), lowest: evaluation{y: math.Inf(1)}}
	s.sample.blank = surrogate.Fitter{Settings: v.settings(), Seed: run.Seed, Threads: parallel.Threads(run.Threads)}
	s.lattice = newLattice(run.Cube)
	s.descendFirst()
	s.evaluateDesign()
	patience := 4*run.Dim + firstPatience
	for {
		if m := s.sample.lowestFresh(); m != nil && m.y < s.lowest.y-float64(3*s.noise.sd) {
			s.descendFrom(m)
		}
		global := s.sample.fit(s.rng)
		p := s.propose(global)
		if !v.NoStop {
			run.ReportRegret(p.regret)
		}
		if s.noise.sd > 0 {
			run.ReportNoise(methods.Noise{SD: s.noise.sd, Value: s.noise.mean, Error: s.noise.sd / math.Sqrt(twins)})
		}
		if s.mayStop(p, global) {
			return s.conclude()
		}

		start := s.sample.lowestFresh()
		if p.rival != nil {
			start = &s.sample.members[p.rival.index]
		}
		switch patience--; {
		case p.tied:
			s.descendFrom(start)
		case patience < 0 && start != nil:
			s.descendFrom(start)
			patience = laterPatience
		default:
			s.explore(p.next, p.phase)
		}
	}
}

// descendFirst starts from the best known point, or else from the centre.
func (s *search) descendFirst() {
	var known []evaluation
	for i, x := range s.run.Points {
		known = append(known, evaluation{s.lattice.snap(x), s.run.Values[i]})
	}
	if len(known) == 0 {
		centre := s.lattice.snap(make([]float64, s.run.Dim))
		known = []evaluation{{centre, s.run.Evaluate(centre, localPhase)}}
	}
	s.descend(slices.MinFunc(known, byValue), known)
	before := len(s.sample.members)
	s.sample.absorb(known, true)
	s.explored = len(s.sample.members) - before
}

// evaluateDesign adds a heuristic 4(d - 1) random points, since the first descent has seen only one basin.
// Skipping as many as are known keeps a run that is continued with its own seed from repeating them.
func (s *search) evaluateDesign() {
	size := 4 * (s.run.Dim - 1)
	if s.Without == design {
		size = 0
	}
	rng := seed.Design(s.run.Seed)
	for i := 0; i < size || len(s.sample.members) < 4; i++ { // a warp needs a few values
		if x := cube.Uniform(rng, s.run.Dim); i >= len(s.run.Points) {
			s.explore(x, "random")
		}
	}
}

func (s *search) explore(x []float64, phase string) {
	s.explored++
	x = s.lattice.snap(x)
	s.sample.members = append(s.sample.members, member{evaluation{x, s.run.Evaluate(x, phase)}, true})
}

func (s *search) descendFrom(m *member) {
	m.fresh = false
	s.descend(m.evaluation, s.sample.evaluations())
}

// proposal is what the global GP advises.
type proposal struct {
	next   []float64
	phase  string
	rival  *rival  // the most promising, if any
	regret float64 // of stopping now, in the objective's units
	// tied is set if that rival is so nearly level with the best that only a descent can tell
	// which is lower, and contested if the bottom of any rival may well be lower.
	tied, contested bool
}

// propose works on whichever promises more: the box outside the settled balls, or a rival basin.
func (s *search) propose(global *surrogate.Surrogate) proposal {
	// Data and support points cover less of a box with more axes. The power is a heuristic.
	caution := 1.0
	if s.Without != margin {
		caution = max(1, float64(s.run.Dim*s.run.Dim)/4)
	}
	candidates := append(slices.DeleteFunc(s.lattice.snapAll(acquisition.Candidates(global)), s.settled), cube.Uniform(s.rng, s.run.Dim))
	next, logEI := acquisition.Maximize(global, excluding{acquisition.LogEI(global, global.Best), s.settled, s.lattice}, candidates)
	p := proposal{next: next, phase: "ei"}
	if s.Without != rivals {
		for _, r := range findRivals(global, caution, func(i int) bool { return s.sample.members[i].fresh }) {
			tied := s.noise.sd == 0 && r.level-global.Best < tieShare*global.Spread
			if !p.tied && (tied || p.rival == nil || r.regret > p.rival.regret) {
				p.rival, p.tied = &r, tied
			}
			p.regret += r.regret
			p.contested = p.contested || tied || r.bottom.Mean-float64(contestedSDs*r.bottom.SD) < global.Best-s.noise.sd/global.Scale
		}
		if p.rival != nil && p.regret > caution*elementary.Exp(logEI) {
			p.next, p.phase = p.rival.next, "rival"
		}
	}
	if !s.NoStop { // it is the last to draw from the GP's random numbers, so leaving it out changes no step
		p.regret = (p.regret + float64(caution*expectedRegret(global, s.support(global, next)))) * global.Scale
	}
	if s.Without == guidance || global.DistanceToData(s.lattice.snap(p.next)) < 1e-6 { // so near, the answer is known
		p.next, p.phase = cube.Uniform(s.rng, s.run.Dim), "random"
	}
	return p
}

// support has the most promising point, and none that is settled.
func (s *search) support(global *surrogate.Surrogate, promising []float64) [][]float64 {
	return slices.DeleteFunc(s.lattice.snapAll(global.MinimumSupport(global.Sizes.RegretSupport/2, promising)), s.settled)
}

// mayStop is never true of equal values, which say nothing of how far the objective varies.
// The default target is loose, so with it no rival may be left contested.
func (s *search) mayStop(p proposal, global *surrogate.Surrogate) bool {
	if s.NoStop || s.explored < leastExplored*s.run.Dim || slices.Max(global.Values) == global.Best || s.Target == 0 && p.contested {
		return false
	}
	return p.regret <= max(cmp.Or(s.Target, defaultTargetShare*global.Spread*global.Scale), 3*s.noise.sd)
}

func (s *search) conclude() string {
	if s.noise.sd > 0 {
		s.run.Recommend(s.lowest.x)
	}
	return string(s.ending) + "; no other basin is expected to be much lower"
}

func (s *search) settled(x []float64) bool {
	return slices.ContainsFunc(s.bottoms, func(bottom []float64) bool { return cube.Within(bottom, x, settledRadius*s.diagonal()) })
}

// diagonal is the distance from the centre of the cube to a corner.
func (s *search) diagonal() float64 { return math.Sqrt(float64(s.run.Dim)) }

// excluding is an acquisition that no climb can follow into a region, or off the lattice.
type excluding struct {
	acquisition.Function
	region  func(x []float64) bool
	lattice *lattice
}

func (e excluding) Slopes(points [][]float64) []bfgs.Slope {
	points = e.lattice.snapAll(points)
	slopes := e.Function.Slopes(points)
	for j, x := range points {
		if e.lattice.flatten(slopes[j].Gradient); e.region(x) {
			slopes[j] = bfgs.Slope{Value: math.Inf(-1)}
		}
	}
	return slopes
}
