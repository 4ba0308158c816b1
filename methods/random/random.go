// Package random is uniform random search, the floor for every other method.
package random

import (
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// Options configure random search. There are none yet.
type Options struct{}

// New returns random search. It runs to the budget.
func New(Options) methods.Method { return asktell.ForAnyObjectives(nil, search) }

func search(run *asktell.Run) string {
	rng := seed.Design(run.Seed)
	for {
		size := run.Batch
		if run.Async { // so that workers seldom wait for the end of a round
			size *= 100
		}
		round := make([][]float64, min(size, run.Budget))
		for i := range round {
			round[i] = cube.Uniform(rng, run.Dim)
		}
		run.EvaluateAll(round, "random", nil)
	}
}
