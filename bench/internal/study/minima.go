package study

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// StatedMinimum is that of one of the user's problems, or +Inf if it has none. It returns false for any other problem.
func (s Study) StatedMinimum(problem string) (float64, bool) {
	if len(s.Objectives) == 0 {
		return 0, false
	}
	objective, own := s.Objectives[spec.Of(problem).Name]
	if objective.Minimum == nil {
		return math.Inf(1), own
	}
	return *objective.Minimum, own
}

// Rescore measures the runs on the user's own problems against the minimum as it is stated now, or
// against the best value among them if that is lower. It returns a note for each problem where it is.
func (s Study) Rescore(runs []trace.Run) (notes []string) {
	lowest := map[string]float64{}
	for _, run := range runs {
		if stated, own := s.StatedMinimum(run.Problem); own && run.Course != nil {
			name := spec.Of(run.Problem).Name // with noise or without, it is one function
			if _, seen := lowest[name]; !seen {
				lowest[name] = stated
			}
			lowest[name] = min(lowest[name], run.Course.Lowest())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(lowest)) {
		switch stated, _ := s.StatedMinimum(name); {
		case math.IsInf(lowest[name], 1):
			delete(lowest, name)
		case math.IsInf(stated, 1):
			notes = append(notes, fmt.Sprintf("%s has no stated minimum, so its regret is against the best value in the study, %v.", s.Label(name), lowest[name]))
		case lowest[name] < stated-float64(trace.RoundingLevel*max(1, math.Abs(stated)/10)):
			notes = append(notes, fmt.Sprintf("The stated minimum of %s, %v, was beaten, so its regret is against the best value in the study, %v.", s.Label(name), stated, lowest[name]))
		default:
			lowest[name] = stated
		}
	}
	for i := 0; i < len(runs) && len(lowest) > 0; i++ {
		if minimum, own := lowest[spec.Of(runs[i].Problem).Name]; own && runs[i].Course != nil {
			runs[i] = runs[i].Against(minimum)
		}
	}
	return notes
}
