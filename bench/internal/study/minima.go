package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// StatedMinimum is that of one of the user's problems, or +Inf if it has none.
// It returns false for any other problem, and for a family, whose runs have their own.
func (s Study) StatedMinimum(problem string) (float64, bool) {
	objective, own := s.Objectives[spec.Name(problem)]
	if objective.Minimum == nil {
		return math.Inf(1), own && objective.Make == ""
	}
	return *objective.Minimum, own
}

// function is what has one minimum: one of the user's objectives with noise or without, or one repetition of a member of a family.
type function struct {
	name, member string
	rep          int
}

// functionOf returns false for a run that is not on one of the user's problems, or that cannot be scored again.
func (s Study) functionOf(run trace.Run) (f function, stated float64, own bool) {
	f.name = spec.Name(run.Problem)
	objective, own := s.Objectives[f.name]
	if !own || run.Curves == nil || s.Imported(run.Method) {
		return f, 0, false
	}
	stated, _ = s.StatedMinimum(f.name)
	if objective.Make != "" {
		f.member, f.rep = run.Problem, run.Rep
		if objective.Keys["noise"] == nil {
			f.member = spec.Of(run.Problem).Without("noise").String()
		}
		if !run.Curves.Unstated && run.Steps > 0 {
			stated = run.Curves.Minimum
		}
	}
	return f, stated, true
}

// LacksMinimum reports whether a run's problem states none.
func (s Study) LacksMinimum(run trace.Run) bool {
	_, stated, own := s.functionOf(run)
	return own && run.Steps > 0 && math.IsInf(stated, 1)
}

// Rescore measures the runs on the user's own problems against the minimum as it is stated now, or
// against the best value among them if that is lower. It returns a note for each problem where it is.
func (s Study) Rescore(runs []trace.Run) (notes []string) {
	if len(s.Objectives) == 0 {
		return nil
	}
	lowest, stated, first := map[function]float64{}, map[function]float64{}, map[function]float64{}
	fronts := map[function][]*trace.Front{}
	for _, run := range runs {
		if f, minimum, own := s.functionOf(run); own {
			if _, seen := lowest[f]; !seen {
				lowest[f], stated[f] = minimum, minimum
			}
			lowest[f], stated[f] = min(lowest[f], minimum, run.Curves.Lowest()), min(stated[f], minimum)
			if run.HasFront() {
				fronts[f] = append(fronts[f], run.Curves.Front)
			}
			if run.Feasible() {
				first[f] = max(first[f], run.Curves.FirstRegret())
			}
		}
	}
	for f := range lowest {
		best := fmt.Sprintf("the best value in the study, %v.", lowest[f])
		whose := fmt.Sprintf("%s, %v,", s.Label(f.name), stated[f])
		if f.member != "" {
			best = "the best value that any run found on the same repetition."
			whose = "a member of " + f.name
		}
		// Rounding may put a value a little under the minimum. In small units, that is less.
		rounding := float64(trace.RoundingLevel * max(min(first[f], 1), math.Abs(stated[f])/10))
		switch {
		case math.IsInf(lowest[f], 1):
			delete(lowest, f)
		case math.IsInf(stated[f], 1) && fronts[f] != nil:
			lowest[f] = min(lowest[f], trace.Joint(fronts[f]))
			notes = Union(notes, []string{
				s.Label(f.name) + " has no stated hypervolume, so its regret is against that of the joint front of all its runs.",
			})
		case lowest[f] < stated[f]-rounding && fronts[f] != nil:
			notes = Union(notes, []string{"A run beat the stated hypervolume of " + s.Label(f.name) + ", so regret is against that run's there."})
		case math.IsInf(stated[f], 1):
			notes = Union(notes, []string{s.Label(f.name) + " has no stated minimum, so its regret is against " + best})
		case lowest[f] < stated[f]-rounding:
			notes = Union(notes, []string{"The stated minimum of " + whose + " was beaten, so its regret is against " + best})
		default:
			lowest[f] = stated[f]
		}
	}
	for i, run := range runs {
		if f, _, own := s.functionOf(run); own {
			if minimum, found := lowest[f]; found {
				runs[i] = run.Against(minimum)
			}
		}
	}
	slices.Sort(notes)
	return notes
}
