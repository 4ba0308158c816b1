package catalogue

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// Problem is a problem that is ready to run.
type Problem struct {
	Named
	// Dim may have to start a program to ask.
	Dim func() (int, error)
	// Several reports whether it has several objectives. It is nil if it cannot, and may have to start a program too.
	Several func() bool
	// Note is something that every table and figure of the problem must say.
	Note string
	// Warnings are for the user who starts a study.
	Warnings []string
	Data     Data
	// Noise is the standard deviation of what is added to the values that a method sees.
	Noise float64
	// Instance returns the way to open one repetition's objective, once for each run.
	Instance func(seed uint64, rep int) Opener
}

// Noiseless is the identity of the problem without the noise that we add, which has the same instances.
func (p Problem) Noiseless() string {
	if p.Noise == 0 {
		return p.Identity
	}
	return spec.Of(p.Identity).Without(noiseKey.Name).String()
}

// noiseKey suits every problem.
var noiseKey = Key{Name: "noise", Default: "0", zeroAllowed: true, Help: "standard deviation of Gaussian noise on what a method sees"}

func withNoise(r recipe[Problem]) recipe[Problem] {
	if slices.ContainsFunc(r.Keys, func(key Key) bool { return key.Name == noiseKey.Name }) { // a family's own
		return r
	}
	build := r.build
	r.Keys, r.build = append(slices.Clone(r.Keys), noiseKey), func(named Named, v values) (Problem, error) {
		p, err := build(named, v)
		p.Noise = v.number(noiseKey.Name)
		return p, err
	}
	return r
}

// Data says what a problem was made from.
type Data int

// The kinds of data.
const (
	NoData    Data = iota
	Synthetic      // made up, for want of a file
	Published      // the file that a built-in study is meant for
	Own            // any other file
)

// Opener opens an objective for one run. The context ends any process that it starts.
type Opener func(ctx context.Context) (Objective, error)

// Objective is an open problem.
type Objective struct {
	Box         axes.Box
	Constraints int
	// Residuals is set if each observation has them, and Timed if it has a duration.
	Residuals, Timed bool
	// Front is nil unless there are several objectives. It is new, and for one run to fill.
	Front *trace.Front
	// Start may be nil.
	Start []float64
	// Minimum is +Inf if it is not known.
	Minimum float64
	// Evaluate gives what a method is told. True gives what is scored, and is nil if that is the same.
	Evaluate, True func(x []float64) (methods.Observation, error)
	Close          func()
	// Exact is set for a built-in problem, which is cheap, and whose minimum no value may beat.
	Exact *problems.Problem
}

// Open returns a Go problem as an objective. The seed is that of its noise.
func Open(p problems.Problem, noiseSeed uint64) Objective {
	evaluator := func(observe func(x []float64) methods.Observation) func(x []float64) (methods.Observation, error) {
		return func(x []float64) (methods.Observation, error) {
			o := observe(x)
			if p.G != nil {
				o.Constraints = p.G(x)
			}
			if p.Duration != nil {
				o.Duration = p.Duration(x)
			}
			return o, nil
		}
	}
	o := Objective{
		Box: p.Box(), Constraints: p.Constraints, Timed: p.Duration != nil, Start: p.Start, Minimum: p.Minimum, Close: func() {}, Exact: &p,
	}
	o.Evaluate = evaluator(func(x []float64) methods.Observation { return methods.Observe(p.F(x)) })
	switch count := 0; {
	case p.Front != nil:
		p.Minimum = -p.Front.Hypervolume
		if p.Minimum == 0 {
			p.Minimum = math.Inf(1)
		}
		o.Front = &trace.Front{Reference: p.Front.Reference, Ideal: p.Front.Ideal}
		o.Minimum = p.Minimum
		o.Evaluate = evaluator(func(x []float64) methods.Observation { return methods.Observation{Objectives: p.Front.F(x)} })
	case p.Noisy != nil:
		o.True, o.Evaluate = o.Evaluate, evaluator(func(x []float64) methods.Observation {
			count++
			return methods.Observe(p.Noisy(x, seed.Derive(noiseSeed, "own noise", count)))
		})
	case p.Residuals != nil:
		o.Residuals = true
		o.Evaluate = evaluator(func(x []float64) methods.Observation { return methods.ObserveResiduals(p.Residuals(x)) })
	}
	return o
}

var (
	transformKey = choice("transform", "log is ln(y - y* + 1), as in the paper", "none", "log")
	dimKey       = Key{Name: "dim", Default: "2", whole: true, Help: "dimension"}
	boxKey       = choice("box", "authors is the box of the paper's code", "textbook", "authors")
)

var problemRecipes = []recipe[Problem]{
	withAuthorsBox("branin", 2, "Branin, 2-D, three equal minima", problems.Branin, problems.AuthorsBranin),
	withAuthorsBox("camel3", 2, "three-hump camel, 2-D", problems.Camel3, problems.AuthorsCamel3),
	fixed("camel6", 2, "six-hump camel, 2-D, two equal minima", problems.Camel6),
	fixed("hartmann3", 2, "Hartmann, 3-D", problems.Hartmann3),
	fixed("hartmann4", 2, "Hartmann, 4-D", problems.Hartmann4),
	fixed("hartmann6", 2, "Hartmann, 6-D", problems.Hartmann6),
	fixed("shekel5", 2, "Shekel, 4-D, five narrow wells", problems.Shekel5),
	fixed("shekel7", 2, "Shekel, 4-D, seven narrow wells", problems.Shekel7),
	fixed("shekel10", 2, "Shekel, 4-D, ten narrow wells", problems.Shekel10),
	fixed("goldstein-price", 2, "Goldstein-Price, 2-D, values over six decades", problems.GoldsteinPrice),
	scalable("rosenbrock", 2, "Rosenbrock's curved valley", problems.Rosenbrock),
	scalable("styblinski-tang", 2, "Styblinski-Tang, 2^d basins", problems.StyblinskiTang),
	scalable("michalewicz", 2, "Michalewicz, narrow valleys in a plain", problems.Michalewicz),
	scalable("levy", 2, "Levy, a bowl with ripples", problems.Levy),
	scalable("ackley", 2, "Ackley, a rippled funnel with a sharp tip", problems.Ackley),
	calibration("lotka-volterra", 1, "fit of a model of predators and prey, 6-D", problems.LotkaVolterra),
	calibration("seir", 2, "fit of a model of an epidemic, 4-D", problems.SEIR),
	calibration("pharmacokinetics", 1, "fit of a drug's two compartments, 5-D", problems.Pharmacokinetics),
	calibration("pid", 1, "the gains of a PID loop, 3-D", problems.PID),
	design("pressure-vessel", 1, "cost of a vessel, 4-D, 3 constraints", problems.PressureVessel),
	design("welded-beam", 1, "cost of a beam, 4-D, 7 constraints", problems.WeldedBeam),
	design("spring", 1, "weight of a spring, 3-D, 4 constraints", problems.Spring),
	design("speed-reducer", 1, "weight of a gearbox, 7-D with one integer, 11 constraints", problems.SpeedReducer),
	design("ten-bar-truss", 1, "weight of a truss, 10-D, 18 constraints, two close minima", problems.TenBarTruss),
	front("zdt1", 1, "ZDT1, two objectives with a convex front", "5", func(dim int) (problems.Problem, error) { return problems.ZDT(1, dim) }),
	front("zdt2", 1, "ZDT2, two objectives with a concave front", "5",
		func(dim int) (problems.Problem, error) { return problems.ZDT(2, dim) }),
	front("zdt3", 1, "ZDT3, two objectives with a front in five pieces", "5",
		func(dim int) (problems.Problem, error) { return problems.ZDT(3, dim) }),
	front("dtlz2", 1, "DTLZ2, three objectives with a spherical front", "7", problems.DTLZ2),
	front("stiff-beam", 1, "cost against deflection of a beam, 4-D, 5 constraints",
		"", func(int) (problems.Problem, error) { return problems.StiffBeam(), nil }),
	{Entry{Name: "basins", Revision: 1, Help: "2 to 30 smooth basins, some nearly equal, new in each repetition",
		Keys: []Key{dimKey, transformKey}}, func(named Named, v values) (Problem, error) {
		basins, err := problems.Basins(v.integer("dim"))
		return seeded(named, v, v.integer("dim"), basins), err
	}},
	{Entry{Name: "wells", Revision: 2, Help: "six Gaussian wells of unequal width and depth, new in each repetition",
		Keys: []Key{dimKey, transformKey}}, func(named Named, v values) (Problem, error) {
		wells, err := problems.Wells(v.integer("dim"))
		return seeded(named, v, v.integer("dim"), wells), err
	}},
	{Entry{Name: "gpdraw", Revision: 2, Help: "a draw from a Matérn 5/2 process on [-1, 1]^d, new in each repetition", Keys: []Key{
		{Name: "dim", Default: "2", whole: true, Help: "dimension, from 1 to 6"},
		{Name: "lengthscale", Default: "0.25", Help: "lengthscale of the kernel"},
		transformKey,
	}}, func(named Named, v values) (Problem, error) {
		draws, err := problems.GPDraws(v.integer("dim"), v.number("lengthscale"))
		return seeded(named, v, v.integer("dim"), draws), err
	}},
}

func fixed(name string, revision int, help string, build func() problems.Problem) recipe[Problem] {
	return recipe[Problem]{Entry{Name: name, Help: help, Revision: revision, Keys: []Key{transformKey}},
		func(named Named, v values) (Problem, error) {
			return unseeded(named, v, build()), nil
		}}
}

// design has no transform, since an infeasible value may lie far under the minimum.
func design(name string, revision int, help string, build func() problems.Problem) recipe[Problem] {
	r := fixed(name, revision, help, build)
	r.Keys = nil
	return r
}

// front takes the key dim, if that has a default.
func front(name string, revision int, help, dim string, build func(dim int) (problems.Problem, error)) recipe[Problem] {
	entry := Entry{Name: name, Help: help, Revision: revision}
	if key := dimKey; dim != "" {
		key.Default = dim
		entry.Keys = []Key{key}
	}
	return recipe[Problem]{entry, func(named Named, v values) (Problem, error) {
		p, err := build(v.integer("dim"))
		problem := unseeded(named, v, p)
		problem.Several = func() bool { return true }
		return problem, err
	}}
}

func calibration(name string, revision int, help string, family problems.Family) recipe[Problem] {
	return recipe[Problem]{Entry{Name: name, Help: help + ", new in each repetition", Revision: revision, Keys: []Key{transformKey}},
		func(named Named, v values) (Problem, error) {
			return seeded(named, v, len(family(0).Lower), family), nil
		}}
}

func scalable(name string, revision int, help string, build func(dim int) (problems.Problem, error)) recipe[Problem] {
	return recipe[Problem]{Entry{Name: name, Help: help, Revision: revision, Keys: []Key{dimKey, transformKey}},
		func(named Named, v values) (Problem, error) {
			p, err := build(v.integer("dim"))
			return unseeded(named, v, p), err
		}}
}

func withAuthorsBox(name string, revision int, help string, textbook, authors func() problems.Problem) recipe[Problem] {
	return recipe[Problem]{Entry{Name: name, Help: help, Revision: revision, Keys: []Key{boxKey, transformKey}},
		func(named Named, v values) (Problem, error) {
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
	return builtIn(named, v, dim, func(seed uint64, _ int) (problems.Problem, error) { return draw(seed), nil })
}

func builtIn(named Named, v values, dim int, build func(seed uint64, rep int) (problems.Problem, error)) Problem {
	return Problem{Named: named, Dim: func() (int, error) { return dim, nil }, Instance: func(seed uint64, rep int) Opener {
		once := sync.OnceValues(func() (problems.Problem, error) { return build(seed, rep) })
		return func(context.Context) (Objective, error) {
			p, err := once()
			if v["transform"] == "log" {
				p = p.LogTransformed()
			}
			return Open(p, seed), err
		}
	}}
}
