// Package cmaes is CMA-ES as in Hansen, "The CMA Evolution Strategy: A Tutorial"
// (2016), whose equation numbers it cites, with the optional restarts of Auger and Hansen,
// "A restart CMA evolution strategy with increasing population size", CEC 2005. gonum's version has no bounds.
// Under constraints it minimises an augmented Lagrangian, for which each generation also evaluates its mean.
package cmaes

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// Options configure CMA-ES. The zero value works. It starts at the centre of the box,
// or at the best known point.
type Options struct {
	// StepSize is the first σ, with the box mapped to [-1, 1]^d. Zero means 0.5.
	StepSize float64
	// Population is λ, at least 4. Zero means 4 + ⌊3 ln d⌋.
	Population int
	// Restarts is the greatest number of restarts, each from a random point with twice the population.
	Restarts int
	// TolFun stops a run whose recent values span less, in the objective's units.
	// Zero suits any scale: 1e-14 of the best value's size, or 1e-20 of the first generation's span.
	TolFun float64
}

// New returns CMA-ES.
func New(options Options) methods.Method {
	options.StepSize = cmp.Or(options.StepSize, 0.5)
	return asktell.New(options.check, options.search)
}

const (
	maxPopulation = 1 << 20
	// maxAxes holds each d × d matrix to 32 MB. A generation costs d³.
	maxAxes = 2000
)

func (o Options) check(task methods.Task) error {
	switch axes := asktell.FreeAxes(task); {
	case axes > maxAxes:
		return fmt.Errorf("the box has %d free axes; the limit for CMA-ES is %d", axes, maxAxes)
	case !(o.StepSize >= 0 && o.StepSize <= 2):
		return fmt.Errorf("the step size is %g; it must be above 0 and at most 2, the width of the box", o.StepSize)
	case o.Population != 0 && (o.Population < 4 || o.Population > maxPopulation):
		return fmt.Errorf("the population is %d; it must be from 4 to %d", o.Population, maxPopulation)
	case o.Restarts < 0:
		return fmt.Errorf("restarts is %d; it must not be negative", o.Restarts)
	case !(o.TolFun >= 0):
		return fmt.Errorf("TolFun is %g; it must be a positive number", o.TolFun)
	}
	return nil
}

func (o Options) search(run *asktell.Run) string {
	rng := seed.Stream(run.Seed, "cmaes", 0)
	population := cmp.Or(o.Population, 4+int(3*elementary.Log(float64(run.Dim)))) // (48)
	start := make([]float64, run.Dim)
	if len(run.Known) > 0 {
		start = slices.Clone(run.Points[floats.MinIdx(run.Values)])
	}
	reason := o.evolve(run, rng, start, population, len(run.Known) == 0)
	for range o.Restarts {
		population *= 2
		reason = o.evolve(run, rng, cube.Uniform(rng, run.Dim), population, false)
	}
	return reason
}

// evolve runs generations until a stopping test fires, and returns its name.
// It may evaluate its start first, as COCO's experiments do; that changes no generation.
func (o Options) evolve(run *asktell.Run, rng *seed.Rand, mean []float64, population int, withStart bool) string {
	d := newDistribution(mean, o.StepSize, population)
	tests := stoppingTests{firstStepSize: o.StepSize, tolFun: o.TolFun}
	lagrangian := newLagrangian(run.Dim, run.Constraints)
	for {
		generation, points := make([]offspring, population), make([][]float64, population)
		for k := range generation {
			generation[k] = d.sample(rng)
			points[k] = fold(generation[k].x)
		}
		if run.Constraints > 0 {
			points = append(points, fold(d.mean))
		}
		var first [][]float64
		if withStart && run.Constraints == 0 { // with constraints, every generation has its mean
			first, withStart = [][]float64{fold(d.mean)}, false
		}
		outcomes := run.EvaluateAll(append(first, points...), "evolve", map[string]float64{"step_size": d.sigma})[len(first):]
		if run.Constraints > 0 {
			lagrangian.adapt(outcomes[population], outcomes[:population])
		}
		for k := range generation {
			generation[k].value = lagrangian.value(outcomes[k])
		}
		slices.SortStableFunc(generation, func(a, b offspring) int { return cmp.Compare(a.value, b.value) })
		d.update(generation)
		if reason := tests.check(d, generation); reason != "" {
			return reason
		}
	}
}
