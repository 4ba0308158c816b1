package minimize

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/methods"
)

// The journal holds nothing of the required constraints, since they are cheap to work out again. So they may change between runs.

// maxForbidden points in a row end a run, which they would not do by its budget.
const maxForbidden = 5000

var errForbidden = fmt.Errorf("the required constraints ruled out the last %d points", maxForbidden)

func (s *Search) marginsAt(x []float64) []float64 {
	if s.Require == nil {
		return nil
	}
	if s.margins == nil {
		s.margins = map[string][]float64{}
	}
	if _, known := s.margins[key(x)]; !known && s.unanswered == nil {
		s.margins[key(x)], s.unanswered = s.Require(x)
	}
	if s.margins[key(x)] == nil {
		return []float64{math.NaN()}
	}
	return s.margins[key(x)]
}

func (s *Search) allows(x []float64) bool { return methods.Observe(0, s.marginsAt(x)...).Feasible() }

// screen takes each forbidden point as seen, and without a value.
func (s *Search) screen(points []methods.Trial) error {
	for _, point := range points {
		if s.allows(point.X) {
			s.forbidden = 0
			continue
		}
		s.forbidden++
		s.remember(journal.Entry{X: point.X, Y: journal.Value(math.NaN())})
	}
	if s.forbidden > maxForbidden {
		return errForbidden
	}
	return s.unanswered
}

// observation is what the method is told.
func (s *Search) observation(e journal.Entry) methods.Observation {
	o := s.Journal.Observation(e)
	o.Constraints = append(o.Constraints, s.marginsAt(e.X)...)
	return o
}

// allowed leaves out the evaluations from elsewhere, or from before, that cannot be the answer.
func (s *Search) allowed() journal.Contents {
	forbidden := func(e journal.Entry) bool { return s.Box.Contains(e.X) && !s.allows(e.X) }
	c := s.Journal.Contents
	c.Known = slices.DeleteFunc(slices.Clone(c.Known), forbidden)
	c.Entries = slices.DeleteFunc(slices.Clone(c.Entries), forbidden)
	return c
}
