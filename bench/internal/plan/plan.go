// Package plan checks a study against the catalogue, and turns it into jobs.
package plan

import (
	"cmp"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/parallel"
)

// maxCoordinates, the budget times the dimension, holds a run's trace to about 400 MB.
const maxCoordinates = 10_000_000

// Plan is a study that has been checked.
type Plan struct {
	// Study has canonical specs, and labels only for those.
	Study    study.Study
	Methods  []catalogue.Method
	Problems []catalogue.Problem
}

// New checks the study, and resolves its specs.
func New(s study.Study) (Plan, error) {
	if err := s.CheckSizes(); err != nil {
		return Plan{}, err
	}
	known := catalogue.Of(s)
	if name, err := known.CheckNames(); err != nil {
		return Plan{}, s.Blame("", name, err)
	}
	p := Plan{Study: s}
	var err error
	if p.Methods, p.Study.Methods, err = resolveAll(s, "methods", s.Methods, known.Method); err != nil {
		return p, err
	}
	if p.Problems, p.Study.Problems, err = resolveAll(s, "problems", s.Problems, known.Problem); err != nil {
		return p, err
	}
	p.Study.Imports = maps.Clone(s.Imports)
	maps.DeleteFunc(p.Study.Imports, func(method string, _ study.Import) bool { return !slices.Contains(p.Study.Methods, method) })
	if err := cmp.Or(p.Study.CheckSizes(), p.settleBudgets(), checkLabels(s)); err != nil {
		return p, err
	}
	if s.Data != "" && !ReadsData(s) {
		return p, fmt.Errorf("no problem of the study reads a data file, such as %s; \"bench list\" shows those that do", s.Data)
	}
	if p.Study.Labels, err = usedLabels(p.Study); err != nil {
		return p, err
	}
	for _, problem := range p.Problems {
		if label := p.Study.Label(problem.Spec); problem.Data == catalogue.Synthetic && !strings.Contains(label, "synthetic") {
			p.Study.Labels[problem.Spec] = label + " (synthetic)"
		}
	}
	return p, nil
}

// settleBudgets holds each problem's budget and dimension to what the methods and a trace can take.
func (p *Plan) settleBudgets() error {
	s := &p.Study
	key, given := "budget", s.Budget
	s.Dims = nil
	if s.BudgetPerDim != 0 {
		key, given, s.Budget, s.Dims = "budget_per_dim", s.BudgetPerDim, 0, map[string]int{}
	}
	dims, faults := make([]int, len(p.Problems)), make([]error, len(p.Problems))
	parallel.Threads(runtime.GOMAXPROCS(0)).For(len(dims), func(i int) {
		// A family is made once a run, so it is asked only if the budget needs to know.
		if s.Dims != nil || s.Objectives[spec.Name(p.Problems[i].Spec)].Make == "" {
			dims[i], faults[i] = p.Problems[i].Dim()
		}
	})
	for i, problem := range p.Problems {
		dim, name := max(dims[i], 1), spec.Name(problem.Spec)
		if s.Dims != nil && faults[i] != nil { // otherwise the fault is left to its runs
			return s.Blame("problems", name, fmt.Errorf("%s does not state its dimension, which %s needs: %w", problem.Spec, key, faults[i]))
		} else if s.Dims != nil {
			s.Dims[problem.Spec] = dim
		}
		budget := s.BudgetOn(problem.Spec)
		if most := min(maxCoordinates/dim, study.MaxSteps); budget > most {
			return s.Blame(key, strconv.Itoa(given), fmt.Errorf("budget is %d; the limit in the %d dimensions of %s is %d, "+
				"since a trace holds at most %d coordinates and %d steps",
				budget, dim, problem.Spec, most, maxCoordinates, study.MaxSteps))
		}
		for _, method := range p.Methods {
			switch budget := s.BudgetOf(trace.Key{Problem: problem.Spec, Method: method.Spec}); {
			case method.MaxSteps > 0 && budget > method.MaxSteps:
				return s.Blame(key, strconv.Itoa(given), fmt.Errorf("budget is %d; the limit for %s is %d", budget, method.Spec, method.MaxSteps))
			case method.MaxAxes > 0 && dim > method.MaxAxes && budget > 0:
				return s.Blame("problems", name, fmt.Errorf("%s has %d axes; the limit for %s is %d", problem.Spec, dim, method.Spec, method.MaxAxes))
			}
		}
	}
	return nil
}

// checkLabels catches a label whose spec is misspelt. Labels of other known
// methods and problems may stay in a file, for use with flags.
func checkLabels(s study.Study) error {
	for _, text := range slices.Sorted(maps.Keys(s.Labels)) {
		if _, known := catalogue.Of(s).Entry(text); !known && !s.Imported(text) {
			return s.Blame("labels", text, spec.Unknown("spec", text, slices.Concat(s.Methods, s.Problems)))
		}
	}
	return nil
}

// ReadsData reports whether one of the study's problems takes a data file.
func ReadsData(s study.Study) bool {
	return slices.ContainsFunc(s.Problems, func(text string) bool {
		entry, _ := catalogue.Of(s).Entry(text)
		return entry.ReadsData()
	})
}

func resolveAll[T interface{ Names() catalogue.Named }](s study.Study, key string,
	texts []string, resolve func(string) (T, error)) (resolved []T, specs []string, err error) {
	if len(texts) == 0 {
		return nil, nil, s.Blame(key, "", fmt.Errorf("the study has no %s; give them with --%[1]s, or in a study file", key))
	}
	earlier := map[string]string{}
	for _, text := range texts {
		if s.Imported(text) {
			specs = append(specs, text)
			continue
		}
		expanded, err := catalogue.Of(s).Expand([]string{text})
		if err != nil {
			return nil, nil, s.Blame(key, text, fmt.Errorf("%s %w", strings.TrimSuffix(key, "s"), err))
		}
		specs = append(specs, expanded...)
		if len(specs) > spec.MaxSpecs {
			return nil, nil, s.Blame(key, text, fmt.Errorf("the study has more than %d %s, which is the limit", spec.MaxSpecs, key))
		}
		for _, one := range expanded {
			item, err := resolve(one)
			if err != nil {
				return nil, nil, s.Blame(key, text, err)
			}
			identity := item.Names().Identity
			if twin, repeated := earlier[identity]; repeated {
				return nil, nil, s.Blame(key, text, fmt.Errorf("%s: %q is the same as %q", key, one, twin))
			}
			earlier[identity], resolved = one, append(resolved, item)
		}
	}
	return resolved, specs, nil
}

// usedLabels drops the labels of specs that flags have taken out of the study.
func usedLabels(s study.Study) (map[string]string, error) {
	specs, labels := slices.Concat(s.Methods, s.Problems), map[string]string{}
	for _, text := range slices.Sorted(maps.Keys(s.Labels)) {
		if canonical, _ := catalogue.Of(s).Expand([]string{text}); len(canonical) == 1 && slices.Contains(specs, canonical[0]) {
			labels[canonical[0]] = study.OneLine(s.Labels[text])
		}
	}
	s.Labels = labels
	for owner, text := range s.LabelClashes() {
		return nil, s.Blame("labels", s.Label(text), fmt.Errorf("%q and %q would both be shown as %q", owner, text, s.Label(text)))
	}
	return labels, nil
}
