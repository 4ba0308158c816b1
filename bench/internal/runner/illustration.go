package runner

import (
	"context"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/picture"
	"github.com/blossombench/blossombench/methods"
)

// illustrating makes the method keep its snapshots, if it can.
// Any other run gets an empty illustration, so that it is not made again for one.
func (r *recorder) illustrating(ctx context.Context, method *catalogue.Method) methods.Method {
	r.Illustration = &trace.Illustration{}
	if method.Illustrating == nil {
		return method.New(ctx)
	}
	return method.Illustrating(func(s picture.Snapshot) {
		// The objective is drawn too, which would cost an outside program hundreds of calls.
		if len(r.objective.Box) == 1 && r.objective.Exact != nil {
			r.Illustration.Snapshots = append(r.Illustration.Snapshots, s)
		}
	})
}

// completeIllustration adds what the method could not know.
func (r *recorder) completeIllustration() {
	drawn := r.Illustration
	if drawn == nil {
		return
	}
	// A snapshot is shown with the point that follows it, for which the budget may have left no room.
	drawn.Snapshots = slices.DeleteFunc(drawn.Snapshots, func(s picture.Snapshot) bool { return s.Evaluations >= len(r.History) })
	if len(drawn.Snapshots) == 0 {
		return
	}
	drawn.Lower, drawn.Upper = r.objective.Box[0].Bounds()
	for i := range picture.GridPoints {
		x := cube.ToInterval(cube.FromInterval(float64(i), 0, picture.GridPoints-1), drawn.Lower, drawn.Upper)
		drawn.Objective = append(drawn.Objective, float32(r.objective.Exact.F([]float64{x})))
	}
	for _, step := range r.History[:drawn.Snapshots[len(drawn.Snapshots)-1].Evaluations+1] {
		drawn.X, drawn.Y = append(drawn.X, step.X[0]), append(drawn.Y, step.Y())
	}
}
