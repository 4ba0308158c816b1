package blossomplus

import (
	"fmt"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/front"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// takeForFront hands the run to the search for a front, at its first feasible point. Until then, descents look for one.
func (s *search) takeForFront(p space.Point) {
	if s.front != nil {
		s.front.Add(p)
	} else if p.Stage() == space.Feasible {
		s.front = front.New(s.space, seed.Stream(s.task.Seed, "front", 0), s.task.Reference, s.history, s.metricSettings())
	}
	s.status.Standing = noneFeasible
	if s.front != nil {
		s.status.Standing = s.describeGrowth()
	}
}

// extendFront takes a step. Once the growth has ceased, a run that may stop only jumps, until it has found more or may.
func (s *search) extendFront() {
	look := s.growthCeased() && s.ownRule()
	x, modelled := s.front.Next(look)
	phase := randomPhase
	if modelled {
		phase = frontPhase
	}
	s.evaluate(phase, [][]float64{x}, func([]space.Point) {
		if look {
			s.rule.jumps++
		}
	})
}

// frontReason is empty until the growth has ceased, and enough jumps have failed to revive it.
func (s *search) frontReason() string {
	if !s.growthCeased() {
		s.rule.jumps = 0
	}
	if s.rule.jumps < finalJumps {
		return ""
	}
	return s.describeGrowth() + "; a part of the front that lies apart could have been missed"
}

// recentSteps is the number over which the growth is judged.
func (s *search) recentSteps() int {
	return max(growthWindow*s.space.Dim(), minGrowthWindow, 2*s.task.Batch)
}

func (s *search) growthCeased() bool {
	share, known := s.front.Growth(s.recentSteps())
	return known && share < minGrowth*float64(s.task.Objectives-1)
}

func (s *search) describeGrowth() string {
	share, known := s.front.Growth(s.recentSteps())
	if !known {
		return "the front is still new, or lies beyond the reference"
	}
	return fmt.Sprintf("the hypervolume grew by %.2g%% in the last %d steps", 100*share, s.recentSteps())
}
