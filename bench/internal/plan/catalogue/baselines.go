package catalogue

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/methods"
)

// baseline is another project's optimiser, which a module of ours sets up.
type baseline struct {
	name     string
	revision int
	help     string
	python.Function
	needs []library
	keys  []Key
}

// library is a Python package, and the first version that has all that we use.
type library struct{ name, oldest string }

// distribution is the name by which pip knows it.
func (l library) distribution() string { return strings.Replace(l.name, "dfols", "DFO-LS", 1) }

var noisyKey = choice("noisy", "whether it is told that the objective has noise", "false", "true")

var baselines = []baseline{
	{
		"py-slsqp", 2, "SLSQP with finite differences and restarts", python.Function{File: "scipy_local", Name: "slsqp"},
		[]library{{"scipy", "1.7"}}, []Key{batchKey},
	},
	{
		"py-cobyqa", 2, "COBYQA with restarts", python.Function{File: "scipy_local", Name: "cobyqa"},
		[]library{{"scipy", "1.14"}}, nil,
	},
	{
		"py-cobyla", 2, "PRIMA's COBYLA with restarts", python.Function{File: "scipy_local", Name: "cobyla"},
		[]library{{"scipy", "1.16"}}, nil,
	},
	{
		"py-dfols", 1, "DFO-LS with restarts, for a problem that has residuals", python.Function{File: "least_squares", Name: "dfo_ls"},
		[]library{{"dfols", "1.4"}}, []Key{noisyKey},
	},
	{
		"py-least-squares", 1, "SciPy's trust-region least squares with finite differences and restarts, for a problem that has residuals",
		python.Function{File: "least_squares", Name: "trust_region"}, []library{{"scipy", "1.7"}}, nil,
	},
	{
		"py-lq-cmaes", 2, "CMA-ES with a linear-quadratic surrogate", python.Function{File: "lq_cmaes", Name: "minimize"},
		[]library{{"cma", "3.3"}}, nil,
	},
	{
		"py-bads", 2, "Bayesian adaptive direct search with restarts", python.Function{File: "bads", Name: "minimize"},
		[]library{{"pybads", "1.0"}}, []Key{noisyKey},
	},
	{
		"py-tpe", 3, "Optuna's tree-structured Parzen estimator", python.Function{File: "optuna_samplers", Name: "tpe"},
		[]library{{"optuna", "5.0"}}, []Key{batchKey},
	},
	{
		"py-optuna-gp", 3, "Optuna's GP sampler", python.Function{File: "optuna_samplers", Name: "gp"},
		[]library{{"optuna", "5.0"}, {"scipy", "1.7"}, {"torch", "2.0"}}, []Key{noisyKey, batchKey},
	},
	{
		"py-nsga2", 1, "Optuna's NSGA-II", python.Function{File: "optuna_samplers", Name: "nsga2"},
		[]library{{"optuna", "5.0"}}, []Key{batchKey},
	},
	{
		"py-ngopt", 2, "Nevergrad's NGOpt", python.Function{File: "ngopt", Name: "minimize"},
		[]library{{"nevergrad", "1.0"}}, []Key{batchKey},
	},
}

func (b baseline) recipe() recipe[Method] {
	var names []string
	for _, l := range b.needs {
		names = append(names, l.name)
	}
	entry := Entry{
		Name: b.name, Help: b.help + "; needs Python with " + strings.Join(names, ", "), Revision: b.revision, Keys: b.keys,
		Script: python.Source("common") + python.Source(b.File),
	}
	return recipe[Method]{entry, func(named Named, v values) (Method, error) {
		settings := map[string]bool{}
		if text, has := v[noisyKey.Name]; has {
			settings[noisyKey.Name] = text == "true"
		}
		p := Catalogue{}.watched(b.name, study.Program{})
		p.packages = append(p.packages, names...)
		p.Command = python.Command(python.DefaultInterpreter(), "", b.Baseline(settings))
		p.Timeout = time.Hour
		m := Method{Named: named, Batch: v.integer(batchKey.Name), InRounds: entry.inRounds(), Warm: true, Ready: b.ready}
		m.OneObjective = b.File != "optuna_samplers"
		m.New = func(ctx context.Context) methods.Method { return p.starting(ctx).Solver(ctx) }
		return m, nil
	}}
}

// ready says how to get what the interpreter lacks.
func (b baseline) ready() error {
	interpreter, installed := python.DefaultInterpreter(), Catalogue{}.Installed(b.name)
	var lacks []string
	for _, l := range b.needs {
		if found, has := installed[l.name]; !has || slices.Compare(release(found[1]), release(l.oldest)) < 0 {
			lacks = append(lacks, fmt.Sprintf(`"%s>=%s"`, l.distribution(), l.oldest))
		}
	}
	const other = "or name another interpreter in the environment variable BENCH_PYTHON"
	switch {
	case installed == nil:
		return fmt.Errorf("%s needs Python, and %s does not run; install it, %s", b.name, interpreter, other)
	case lacks != nil:
		return fmt.Errorf("%s needs a library; run %s -m pip install %s, %s", b.name, interpreter, strings.Join(lacks, " "), other)
	}
	return nil
}

// release is the first two numbers of a version.
func release(version string) []int {
	var major, minor int
	_, _ = fmt.Sscanf(version, "%d.%d", &major, &minor)
	return []int{major, minor}
}
