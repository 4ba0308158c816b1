package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Predict gives the mean and the standard deviation of the objective at each point, after a valid task's known evaluations,
// of which there must be a few whose values are finite and differ. It fits the global GP without its warp, whose inverse can have a pole within the band.
func Predict(task methods.Task, points [][]float64) (means, sds []float64) {
	c := asktell.CubeOf(task)
	g := globalSearch{space: space.New(c), rng: seed.Stream(task.Seed, "descents", 0)}
	g.blank = surrogate.Fitter{Settings: surrogate.Settings{Model: methods.StandardModel}, Seed: task.Seed, Threads: 1}
	var known []space.Point
	for _, e := range task.Known {
		known = append(known, space.Point{X: g.space.FromCube(c.FromBox(e.X)), Y: e.Y})
	}
	g.absorb(known, true)
	global := g.fit()

	var us [][]float64
	for _, x := range points {
		us = append(us, g.space.FromCube(c.FromBox(x)))
	}
	best := slices.MinFunc(known, space.ByValue).Y
	for _, at := range global.Marginals(us) {
		means, sds = append(means, best+float64((at.Mean-global.Best)*global.Scale)), append(sds, at.SD*global.Scale)
	}
	return means, sds
}
