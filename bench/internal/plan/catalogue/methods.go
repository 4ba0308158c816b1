package catalogue

import (
	"context"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/internal/hooks"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/blossomplus"
	"github.com/blossombench/blossombench/methods/cmaes"
	"github.com/blossombench/blossombench/methods/direct"
	"github.com/blossombench/blossombench/methods/ei"
	"github.com/blossombench/blossombench/methods/pes"
	"github.com/blossombench/blossombench/methods/random"
)

// Method is a method that is ready to run.
type Method struct {
	Named
	// Bayesian methods, those with a model, cost n³ a step, which limits the sizes that they can take.
	Bayesian bool
	// Accepts says why the method cannot take a problem of that dimension, if it cannot.
	Accepts func(dim int) error
	// New returns the method. The context ends any process that it starts.
	New func(ctx context.Context) methods.Method
}

var (
	modelKey  = choice("model", "standard rescales the values; paper only centres them; warped learns a warp", "standard", "paper", "warped")
	countsKey = choice("counts", "sample sizes of a step; paper is the authors', and far slower; chains has only their hyperparameter samples", "lean", "chains", "paper")
	tolKey    = Key{Name: "tol", Help: "tolerance of the rule; by default 1e-10 for pi, 1e-3 for distance, 1e-2 for gain, " +
		"and 1e-4 of the standard deviation of the values seen for the rest"}
	targetKey = Key{Name: "target", zeroAllowed: true, Help: "expected global regret at which to finish; " +
		"by default 1e-4 of the standard deviation of the values seen; 0 never finishes"}
)

var methodRecipes = []recipe[Method]{
	method("blossom", 3, ownRule(study.Vermilion), "BLOSSOM: PES, then regret reduction, then BFGS, then stop", func(v values) methods.Method {
		return blossom.New(blossom.Options{
			Target: v.number("target"), NoStop: v["target"] == "0", NeverInside: v["inside"] == "never",
			Model: methods.Model(v["model"]), Counts: methods.Counts(v["counts"]),
		})
	}, targetKey, modelKey, countsKey, choice("inside", "when to evaluate inside the convex ball; the paper never does", "stalled", "never")),

	method("blossom-plus", 3, ownRule(study.Black), "descents on a local GP that learns a metric, into basins that a global GP chooses", func(v values) methods.Method {
		options := blossomplus.Options{Target: v.number("target"), Model: methods.Model(v["model"]), NoStop: v["stop"] == "never"}
		return blossomplus.New(options).(hooks.Ablator).Without(v["without"])
	}, choice("stop", "never searches to the budget", "target", "never"),
		Key{Name: "target", Help: "expected regret at which to stop; by default 0.015 of the standard deviation of the warped values"},
		choice("model", modelKey.Help, "warped", "standard", "paper"),
		choice("without", "a part to leave out, to measure what it adds", "none", "metric", "quadratic", "guidance", "design", "thinning", "margin", "rivals")),

	method("pes", 3, chosenRule(study.Blue), "Predictive Entropy Search", func(v values) methods.Method {
		return pes.New(pes.Options{
			Stop: methods.Rule(v["stop"]), Tol: v.number("tol"), Noise: v.number("noise"), Model: methods.Model(v["model"]), Counts: methods.Counts(v["counts"]),
		})
	}, choice("stop", "stopping rule", "none", "gain", "pi", "distance", "ei", "gap", "prb", "emmr"), tolKey, modelKey, countsKey,
		Key{Name: "noise", Default: "0", zeroAllowed: true, Help: "least noise variance in the gain, in the model's units"}),

	method("ei", 3, chosenRule(study.Green), "expected improvement", func(v values) methods.Method {
		return ei.New(ei.Options{Stop: methods.Rule(v["stop"]), Tol: v.number("tol"), Model: methods.Model(v["model"]), Counts: methods.Counts(v["counts"])})
	}, choice("stop", "stopping rule", "none", "pi", "distance", "ei", "gap", "prb", "emmr"), tolKey, modelKey, countsKey),

	method("direct", 2, plain(study.Orange), "DIRECT, which divides rectangles", func(v values) methods.Method {
		return direct.New(direct.Options{Epsilon: v.number("epsilon"), LocallyBiased: v["variant"] == "local"})
	}, choice("variant", "local is the locally biased variant", "original", "local"),
		Key{Name: "epsilon", Default: "1e-4", Help: "least relative improvement that a rectangle must promise"}),

	method("cmaes", 2, plain(study.Purple), "CMA-ES", func(v values) methods.Method {
		return cmaes.New(cmaes.Options{StepSize: v.number("sigma"), Population: v.integer("population"), Restarts: v.integer("restarts"), TolFun: v.number("tolfun")})
	}, Key{Name: "sigma", Default: "0.5", Help: "first step size, with the box mapped to [-1, 1]"},
		Key{Name: "population", whole: true, Help: "points in a generation; by default 4 + 3 ln d"},
		Key{Name: "restarts", Default: "0", whole: true, zeroAllowed: true, Help: "restarts, each with twice the population"},
		Key{Name: "tolfun", Help: "stop when recent values span less; by default it follows the scale of the values"}),

	method("random", 2, plain(study.Grey), "uniform random search", func(values) methods.Method { return random.New(random.Options{}) }),
}

type traits = func(keys map[string]string, inputs string) study.Traits

func plain(colour study.Colour) traits {
	return func(map[string]string, string) study.Traits { return study.Traits{Colour: colour} }
}

// ownRule is for a method that passes through phases to a stop on its expected regret.
func ownRule(colour study.Colour) traits {
	return func(map[string]string, string) study.Traits {
		return study.Traits{Colour: colour, Phased: true, RegretThreshold: true}
	}
}

// chosenRule is for a method whose key stop names its rule.
func chosenRule(colour study.Colour) traits {
	return func(keys map[string]string, _ string) study.Traits {
		ofRegret := []methods.Rule{methods.EIRule, methods.GapRule, methods.PRBRule, methods.EMMRRule}
		return study.Traits{Colour: colour, RegretThreshold: slices.Contains(ofRegret, methods.Rule(keys["stop"]))}
	}
}

func method(name string, revision int, traits traits, help string, build func(values) methods.Method, keys ...Key) recipe[Method] {
	return recipe[Method]{Entry{Name: name, Help: help, Revision: revision, Keys: keys, traits: traits}, func(named Named, v values) (Method, error) {
		built := build(v)
		accepts := func(dim int) error {
			if validator, validates := built.(hooks.Validator); validates {
				return validator.Validate(methods.Task{Lower: make([]float64, dim), Upper: slices.Repeat([]float64{1}, dim), Budget: 1})
			}
			return nil
		}
		return Method{Named: named, Bayesian: v["model"] != "", Accepts: accepts, New: func(context.Context) methods.Method { return built }}, accepts(1)
	}}
}
