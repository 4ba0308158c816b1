package blossomplus

import (
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Predict fits the global GP without its warp, whose inverse can have a pole within the band.
func (method) Predict(task methods.Task, points [][]float64) (means, sds []float64) {
	toCube := func(x []float64) (u []float64) {
		for i, lower := range task.Lower {
			if lower < task.Upper[i] {
				u = append(u, cube.FromInterval(x[i], lower, task.Upper[i]))
			}
		}
		return u
	}
	var known []evaluation
	for _, e := range task.Known {
		known = append(known, evaluation{toCube(e.X), e.Y})
	}
	s := sample{blank: surrogate.Fitter{Settings: surrogate.Settings{Model: methods.StandardModel, Thin: true}, Seed: task.Seed, Threads: 1}}
	s.absorb(known, true)
	global := s.fit(seed.Stream(task.Seed, "descents", 0))

	var us [][]float64
	for _, x := range points {
		us = append(us, toCube(x))
	}
	best := slices.MinFunc(known, byValue).y
	for _, at := range global.Marginals(us) {
		means, sds = append(means, best+float64((at.Mean-global.Best)*global.Scale)), append(sds, at.SD*global.Scale)
	}
	return means, sds
}
