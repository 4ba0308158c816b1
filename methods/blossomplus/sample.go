package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Heuristics of the sample. Distances are multiplied by √d.
const (
	mostSampled = 160 // which bounds the cost of a step
	// A descent's points are spaced by their distance from its bottom, within these limits.
	leastSpacing, mostSpacing = 0.01, 0.1
)

type evaluation struct {
	x []float64
	y float64
}

// member is an evaluation in the sample. It is fresh until a descent has passed through it.
type member struct {
	evaluation
	fresh bool
}

func byValue(a, b evaluation) int { return cmp.Compare(a.y, b.y) }

// sample is the evaluations that the global GP sees.
type sample struct {
	members []member
	// blank is the fitter as it starts, which it must do again whenever members are dropped.
	blank, fitter surrogate.Fitter
	fitted        bool
}

// absorb adds the lowest of some evaluations, and those of the rest that lie apart.
// A cluster would teach the GP that all the box is as rough as one sharp minimum.
func (s *sample) absorb(evaluations []evaluation, fresh bool) {
	evaluations = slices.SortedStableFunc(slices.Values(evaluations), byValue)
	for rank, e := range evaluations {
		root := math.Sqrt(float64(len(e.x)))
		spacing := min(max(linalg.Distance(e.x, evaluations[0].x), leastSpacing*root), mostSpacing*root)
		if rank == 0 || !s.blank.Settings.Thin {
			spacing = 1e-3 // nearer points make the GP's matrix singular
		}
		record := rank == 0 && !slices.ContainsFunc(s.members, func(m member) bool { return m.y <= e.y })
		if record || !slices.ContainsFunc(s.members, func(m member) bool { return cube.Within(m.x, e.x, spacing) }) {
			s.members = append(s.members, member{e, fresh})
		}
	}
}

// fit returns the global GP, whose points are the members. A full sample first
// shrinks to its lowest quarter, and about twice as many others at random.
func (s *sample) fit(rng *seed.Rand) *surrogate.Surrogate {
	if len(s.members) > mostSampled {
		slices.SortStableFunc(s.members, func(a, b member) int { return byValue(a.evaluation, b.evaluation) })
		lowest, others := s.members[:mostSampled/4], s.members[mostSampled/4:]
		share := float64(mostSampled/2) / float64(len(others))
		s.members = slices.Concat(lowest, slices.DeleteFunc(others, func(member) bool { return rng.Float64() > share }))
		s.fitted = false
	}
	points, values := make([][]float64, len(s.members)), make([]float64, len(s.members))
	for i, m := range s.members {
		points[i], values[i] = m.x, m.y
	}
	if !s.fitted {
		s.blank.Seed = seed.Derive(s.blank.Seed, "fit", 0)
		s.fitter, s.fitted = s.blank, true
		s.fitter.Fit(points, values) // a warp is chosen under the hyperparameters of the fit before
	}
	return s.fitter.Fit(points, values)
}

// lowestFresh returns nil if no fresh member has a value.
func (s *sample) lowestFresh() (lowest *member) {
	for i, m := range s.members {
		if m.fresh && m.y < math.Inf(1) && (lowest == nil || m.y <= lowest.y) {
			lowest = &s.members[i]
		}
	}
	return lowest
}

func (s *sample) evaluations() []evaluation {
	evaluations := make([]evaluation, len(s.members))
	for i, m := range s.members {
		evaluations[i] = m.evaluation
	}
	return evaluations
}
