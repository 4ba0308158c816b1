package catalogue

import (
	"context"
	"sync"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// Problem is a problem that is ready to run.
type Problem struct {
	Named
	// Dim may have to start a program to ask, and is 0 if that fails.
	Dim func() int
	// Note is something that every table and figure of the problem must say.
	Note string
	// Warnings are for the user who starts a study.
	Warnings []string
	// Synthetic marks made-up data that stands in for real data.
	Synthetic bool
	// Instance returns the way to open one repetition's objective, once for each run.
	Instance func(seed uint64) Opener
}

// Opener opens an objective for one run. The context ends any process that it starts.
type Opener func(ctx context.Context) (Objective, error)

// Objective is an open problem. Callers use Evaluate, since F is nil for an outside program.
type Objective struct {
	problems.Problem
	Evaluate methods.Objective
	Close    func()
}

var (
	transformKey = choice("transform", "log is ln(y - y* + 1), as in the paper", "none", "log")
	dimKey       = Key{Name: "dim", Default: "2", whole: true, Help: "dimension"}
	boxKey       = choice("box", "authors is the box of the paper's code", "textbook", "authors")
)

var problemRecipes = []recipe[Problem]{
	withAuthorsBox("branin", "Branin, 2-D, three equal minima", problems.Branin, problems.AuthorsBranin),
	withAuthorsBox("camel3", "three-hump camel, 2-D", problems.Camel3, problems.AuthorsCamel3),
	fixed("camel6", "six-hump camel, 2-D, two equal minima", problems.Camel6),
	fixed("hartmann3", "Hartmann, 3-D", problems.Hartmann3),
	fixed("hartmann4", "Hartmann, 4-D", problems.Hartmann4),
	fixed("hartmann6", "Hartmann, 6-D", problems.Hartmann6),
	fixed("shekel5", "Shekel, 4-D, five narrow wells", problems.Shekel5),
	fixed("shekel7", "Shekel, 4-D, seven narrow wells", problems.Shekel7),
	fixed("shekel10", "Shekel, 4-D, ten narrow wells", problems.Shekel10),
	fixed("goldstein-price", "Goldstein-Price, 2-D, values over six decades", problems.GoldsteinPrice),
	scalable("rosenbrock", "Rosenbrock's curved valley", problems.Rosenbrock),
	scalable("styblinski-tang", "Styblinski-Tang, 2^d basins", problems.StyblinskiTang),
	scalable("michalewicz", "Michalewicz, narrow valleys in a plain", problems.Michalewicz),
	scalable("levy", "Levy, a bowl with ripples", problems.Levy),
	scalable("ackley", "Ackley, a rippled funnel with a sharp tip", problems.Ackley),
	{Entry{"wells", "six Gaussian wells of unequal width and depth, new in each repetition", []Key{dimKey, transformKey}}, func(named Named, v values) (Problem, error) {
		wells, err := problems.Wells(v.integer("dim"))
		return seeded(named, v, v.integer("dim"), wells), err
	}},
	{Entry{"gpdraw", "a draw from a Matérn 5/2 process on [-1, 1]^d, new in each repetition", []Key{
		{Name: "dim", Default: "2", whole: true, Help: "dimension, from 1 to 6"},
		{Name: "lengthscale", Default: "0.25", Help: "lengthscale of the kernel"},
		transformKey,
	}}, func(named Named, v values) (Problem, error) {
		draws, err := problems.GPDraws(v.integer("dim"), v.number("lengthscale"))
		return seeded(named, v, v.integer("dim"), draws), err
	}},
}

func fixed(name, help string, build func() problems.Problem) recipe[Problem] {
	return recipe[Problem]{Entry{name, help, []Key{transformKey}}, func(named Named, v values) (Problem, error) {
		return unseeded(named, v, build()), nil
	}}
}

func scalable(name, help string, build func(dim int) (problems.Problem, error)) recipe[Problem] {
	return recipe[Problem]{Entry{name, help, []Key{dimKey, transformKey}}, func(named Named, v values) (Problem, error) {
		p, err := build(v.integer("dim"))
		return unseeded(named, v, p), err
	}}
}

func withAuthorsBox(name, help string, textbook, authors func() problems.Problem) recipe[Problem] {
	return recipe[Problem]{Entry{name, help, []Key{boxKey, transformKey}}, func(named Named, v values) (Problem, error) {
		if v["box"] == "authors" {
			return unseeded(named, v, authors()), nil
		}
		return unseeded(named, v, textbook()), nil
	}}
}

func unseeded(named Named, v values, p problems.Problem) Problem {
	return seeded(named, v, len(p.Lower), func(uint64) problems.Problem { return p })
}

func seeded(named Named, v values, dim int, draw problems.Family) Problem {
	return Problem{Named: named, Dim: func() int { return dim }, Instance: func(seed uint64) Opener {
		once := sync.OnceValue(func() problems.Problem { return draw(seed) })
		return func(context.Context) (Objective, error) {
			p := once()
			if v["transform"] == "log" {
				p = p.LogTransformed()
			}
			return Objective{p, func(x []float64) (float64, error) { return p.F(x), nil }, func() {}}, nil
		}
	}}
}
