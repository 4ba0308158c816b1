package catalogue

import (
	"context"
	"slices"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/internal/picture"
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
	// MaxAxes and MaxSteps are its entry's. Batch, if it is not 0, takes the place of the study's.
	MaxAxes, MaxSteps, Batch int
	// Async, if it is not nil, does so too.
	Async *bool
	// InRounds is set for a built-in method that can ask for several points at once.
	InRounds bool
	// OneObjective is set if it is known to take no more.
	OneObjective bool
	// Warm is set for a method whose search learns from earlier evaluations.
	Warm bool
	// Ready, if it is not nil, says what must be installed before the method can run. Its stored runs need nothing.
	Ready func() error
	// New returns the method. The context ends any process that it starts.
	New func(ctx context.Context) methods.Method

	// Prefix is equal for methods that differ only in when they stop. Sharing, if it is not nil, returns
	// the method with a cache through which such methods compute their common steps once.
	Prefix  string
	Sharing func(cache *sync.Map) methods.Method
	// Illustrating, if it is not nil, returns the method with a place to hand the snapshots of the paper's Figure 3.
	Illustrating func(keep func(picture.Snapshot)) methods.Method
}

// ForSeveral names the methods that take several objectives.
const ForSeveral = "blossom-plus, random, py-tpe, py-optuna-gp and py-nsga2 take those"

var (
	modelKey  = choice("model", "standard rescales the values; paper only centres them; warped learns a warp", "standard", "paper", "warped")
	countsKey = choice("counts", "sample sizes of a step; paper is the authors', and far slower; chains has only their hyperparameter samples",
		"lean", "chains", "paper")
	tolKey = Key{Name: "tol", Help: "tolerance of the rule; by default 1e-10 for pi, 1e-3 for distance, 1e-2 for gain, " +
		"and 1e-4 of the standard deviation of the values seen for the rest"}
	batchKey  = Key{Name: "batch", whole: true, Help: "most evaluations of a round, in place of the study's"}
	targetKey = Key{Name: "target", zeroAllowed: true, Help: "expected global regret at which to finish; " +
		"by default 1e-4 of the standard deviation of the values seen; 0 never finishes"}
)

var methodRecipes = []recipe[Method]{
	method("blossom", 3, cubic, ownRule(study.Vermilion),
		"BLOSSOM: PES, then regret reduction, then BFGS, then stop", func(v values) methods.Method {
			return blossom.New(blossom.Options{
				Target: v.number("target"), NoStop: v["target"] == "0", NeverInside: v["inside"] == "never",
				Model: methods.Model(v["model"]), Counts: methods.Counts(v["counts"]),
			})
		}, targetKey, modelKey, countsKey, choice("inside", "when to evaluate inside the convex ball; the paper never does", "stalled", "never")),

	method("blossom-plus", 5, limits{axes: 40}, ownRule(study.Black),
		"descents on a local GP that learns a metric, from starts that seek new basins", func(v values) methods.Method {
			return blossomplus.New(blossomplus.Options{
				Target: v.number("target"), Tolerance: v.number("tol"), Patience: v.integer("patience"),
				NoStop: v["stop"] == "never", Local: v["stop"] == "local", Starts: v.integer("starts"),
				Model: methods.Model(v["model"]), Without: v["without"],
			})
		}, choice("stop", "never searches to the budget, and local ends with the first descent", "target", "never", "local"),
		Key{Name: "starts", whole: true, Help: "make at least so many descents before stopping"},
		Key{
			Name: "target", Help: "stop only when the global GP expects so little regret; " +
				"by default, when more descents are unlikely to find a lower basin",
		},
		Key{Name: "tol", Help: "a gain under this, in the objective's units, is worth no evaluation"},
		Key{Name: "patience", whole: true, Help: "stop instead after so many steps for each axis without a gain, as a baseline"},
		choice("model", modelKey.Help, "warped", "standard", "paper"),
		choice("without", "a part to leave out, to measure what it adds", "none", "metric", "quadratic", "guidance", "residuals").
			alsoTaking("design", "thinning", "margin", "rivals"), batchKey,
		choice("async", "whether it is told each result as that ends, in place of the study's setting", "study", "true", "false")),

	method("pes", 3, cubic, chosenRule(study.Blue), "Predictive Entropy Search", func(v values) methods.Method {
		return pes.New(pes.Options{
			Stop: methods.Rule(v["stop"]), Tol: v.number("tol"), Noise: v.number("noise"),
			Model: methods.Model(v["model"]), Counts: methods.Counts(v["counts"]),
		})
	}, choice("stop", "stopping rule", "none", "gain", "pi", "distance", "ei", "gap", "prb", "emmr"), tolKey, modelKey, countsKey,
		Key{Name: "noise", Default: "0", zeroAllowed: true, Help: "least noise variance in the gain, in the model's units"}),

	method("ei", 3, cubic, chosenRule(study.Green), "expected improvement", func(v values) methods.Method {
		return ei.New(ei.Options{
			Stop: methods.Rule(v["stop"]), Tol: v.number("tol"), Model: methods.Model(v["model"]), Counts: methods.Counts(v["counts"]),
		})
	}, choice("stop", "stopping rule", "none", "pi", "distance", "ei", "gap", "prb", "emmr"), tolKey, modelKey, countsKey),

	method("direct", 2, limits{}, plain(study.Orange), "DIRECT, which divides rectangles", func(v values) methods.Method {
		return direct.New(direct.Options{Epsilon: v.number("epsilon"), LocallyBiased: v["variant"] == "local"})
	}, choice("variant", "local is the locally biased variant", "original", "local"),
		Key{Name: "epsilon", Default: "1e-4", Help: "least relative improvement that a rectangle must promise"}, batchKey),

	method("cmaes", 3, limits{axes: 2000}, plain(study.Purple), "CMA-ES", func(v values) methods.Method {
		return cmaes.New(cmaes.Options{
			StepSize: v.number("sigma"), Population: v.integer("population"), Restarts: v.integer("restarts"), TolFun: v.number("tolfun"),
		})
	}, Key{Name: "sigma", Default: "0.5", Help: "first step size, with the box mapped to [-1, 1]"},
		Key{Name: "population", whole: true, Help: "points in a generation; by default 4 + 3 ln d"},
		Key{Name: "restarts", Default: "0", whole: true, zeroAllowed: true, Help: "restarts, each with twice the population"},
		Key{Name: "tolfun", Help: "stop when recent values span less; by default it follows the scale of the values"}, batchKey),

	method("random", 2, limits{}, plain(study.Grey), "uniform random search",
		func(values) methods.Method { return random.New(random.Options{}) }, batchKey),
}

type traits = func(keys map[string]string, inputs string) study.Traits

func plain(colour study.Colour) traits {
	return func(map[string]string, string) study.Traits { return study.Traits{Colour: colour} }
}

// ownRule is for a method that passes through phases to a stop on its expected regret.
func ownRule(colour study.Colour) traits {
	return func(keys map[string]string, _ string) study.Traits {
		return study.Traits{Colour: colour, Phased: true, RegretThreshold: keys["patience"] == ""}
	}
}

// chosenRule is for a method whose key stop names its rule.
func chosenRule(colour study.Colour) traits {
	return func(keys map[string]string, _ string) study.Traits {
		ofRegret := []methods.Rule{methods.EIRule, methods.GapRule, methods.PRBRule, methods.EMMRRule}
		return study.Traits{Colour: colour, RegretThreshold: slices.Contains(ofRegret, methods.Rule(keys["stop"]))}
	}
}

type limits struct{ axes, steps int }

// cubic is for a method whose step costs n³. At these sizes one takes minutes.
var cubic = limits{axes: 30, steps: 5000}

func method(name string, revision int, most limits, traits traits,
	help string, build func(values) methods.Method, keys ...Key) recipe[Method] {
	entry := Entry{Name: name, Help: help, Revision: revision, Keys: keys, MaxAxes: most.axes, MaxSteps: most.steps, traits: traits}
	return recipe[Method]{entry, func(named Named, v values) (Method, error) {
		built := build(v)
		m := Method{
			Named: named, MaxAxes: most.axes, MaxSteps: most.steps, Batch: v.integer("batch"),
			New: func(context.Context) methods.Method { return built },
		}
		m.OneObjective = name != "blossom-plus" && name != "random"
		if async := v["async"]; async == "true" || async == "false" {
			m.Async = new(async == "true")
		}
		m.InRounds, m.Warm = entry.inRounds(), name != "direct" && name != "random" // whose points follow a plan of their own
		if sharer, shares := built.(interface {
			PrefixKey() string
			Sharing(*sync.Map) methods.Method
		}); shares {
			m.Prefix, m.Sharing = sharer.PrefixKey(), sharer.Sharing
		}
		if illustrator, can := built.(interface {
			Illustrating(func(picture.Snapshot)) methods.Method
		}); can {
			m.Illustrating = illustrator.Illustrating
		}
		_, err := built.Start(methods.Task{Lower: []float64{0}, Upper: []float64{0}, Budget: 1}) // which checks the options, and has nothing to search
		return m, err
	}}
}
