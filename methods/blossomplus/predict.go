package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// Predict gives the mean and the standard deviation of the objective, without its noise, at
// each point after a valid task's known evaluations.
// There must be a few of those whose values are finite and differ. It fits one GP to the whole box, and learns its metric and its noise.
func Predict(task methods.Task, points [][]float64) (means, sds []float64) {
	// Each fit moves the metric and the noise by one step. The points are as many as can be fitted while a user waits.
	const fits, maxPoints = 120, 250
	c := asktell.CubeOf(task)
	s := space.New(c)
	var known []space.Point
	for _, e := range task.Known {
		known = append(known, space.Point{X: s.FromCube(c.FromBox(e.X)), Y: e.Y})
	}
	best := slices.MinFunc(known, space.ByValue)
	span := slices.MaxFunc(known, space.ByValue).Y - best.Y
	xs, ys := space.Split(spreadOut(s, known, maxPoints, seed.Stream(task.Seed, "thinning", 0)))
	for i := range ys {
		ys[i] = (ys[i] - best.Y) / span
	}
	model := metricgp.NewNoisy(s.Dim())
	for range fits {
		model.FitNoisy(best.X, xs, ys, slices.Repeat([]float64{1}, len(ys)))
	}

	var places [][]float64
	for _, x := range points {
		places = append(places, s.FromCube(c.FromBox(x)))
	}
	means, sds = model.Marginals(model.Place(best.X, places))
	for i := range means {
		means[i], sds[i] = best.Y+float64(means[i]*span), sds[i]*span
	}
	return means, sds
}

// spreadOut picks some points at random, and takes those that crowd another last.
func spreadOut(s *space.Space, points []space.Point, most int, rng *seed.Rand) []space.Point {
	var apart, crowded []space.Point
	for rest := slices.Clone(points); len(rest) > 0 && len(apart) < most; {
		i := rng.IntN(len(rest))
		if slices.ContainsFunc(apart, func(other space.Point) bool { return s.Near(other.X, rest[i].X, spacing) }) {
			crowded = append(crowded, rest[i])
		} else {
			apart = append(apart, rest[i])
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return append(apart, crowded...)[:min(most, len(points))]
}
