package runner

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/hooks"
	"github.com/blossombench/blossombench/methods"
)

// illustrating makes the method keep its snapshots, if it can. Any other run gets an empty illustration, so that it is not made again for one.
func (r *recorder) illustrating(method methods.Method) methods.Method {
	r.Illustration = &trace.Illustration{}
	illustrator, can := method.(hooks.Illustrator)
	if !can {
		return method
	}
	return illustrator.Illustrating(func(s hooks.Snapshot) {
		// The objective is drawn too, which would cost an outside program hundreds of calls.
		if len(r.objective.Lower) == 1 && r.objective.F != nil {
			r.Illustration.Snapshots = append(r.Illustration.Snapshots, s)
		}
	})
}

// completeIllustration adds what the method could not know.
func (r *recorder) completeIllustration() {
	picture := r.Illustration
	if picture == nil {
		return
	}
	// A snapshot is shown with the point that follows it, for which the budget may have left no room.
	picture.Snapshots = slices.DeleteFunc(picture.Snapshots, func(s hooks.Snapshot) bool { return s.Evaluations >= len(r.History) })
	if len(picture.Snapshots) == 0 {
		return
	}
	picture.Lower, picture.Upper = r.objective.Lower[0], r.objective.Upper[0]
	for i := range hooks.GridPoints {
		x := cube.ToInterval(cube.FromInterval(float64(i), 0, hooks.GridPoints-1), picture.Lower, picture.Upper)
		picture.Objective = append(picture.Objective, float32(r.objective.F([]float64{x})))
	}
	for _, step := range r.History[:picture.Snapshots[len(picture.Snapshots)-1].Evaluations+1] {
		picture.X, picture.Y = append(picture.X, step.X[0]), append(picture.Y, step.Y)
	}
}
