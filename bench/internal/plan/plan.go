// Package plan checks a study against the catalogue, and turns it into jobs.
package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Limits on the size of a run.
const (
	// mostBayesianSteps is where a step takes minutes.
	mostBayesianSteps = 5000
	// mostCoordinates, the budget times the dimension, holds a run's trace to about 400 MB.
	mostCoordinates = 10_000_000
)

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
	if err := cmp.Or(p.checkBudget(), p.checkDimensions(), checkLabels(s)); err != nil {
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

func (p Plan) checkBudget() error {
	for _, method := range p.Methods {
		if budget := p.Study.Budget; method.Bayesian && budget > mostBayesianSteps {
			return p.Study.Blame("budget", strconv.Itoa(budget), fmt.Errorf("budget is %d; the limit for %s is %d", budget, method.Spec, mostBayesianSteps))
		}
	}
	return nil
}

func (p Plan) checkDimensions() error {
	for _, problem := range p.Problems {
		dim := max(problem.Dim(), 1)
		if budget := p.Study.Budget; budget > mostCoordinates/dim {
			return p.Study.Blame("budget", strconv.Itoa(budget), fmt.Errorf("budget is %d; the limit in the %d dimensions of %s is %d, since a trace holds at most %d coordinates",
				budget, dim, problem.Spec, mostCoordinates/dim, mostCoordinates))
		}
		for _, method := range p.Methods {
			if err := method.Accepts(dim); err != nil {
				return p.Study.Blame("problems", spec.Of(problem.Spec).Name, fmt.Errorf("%s on %s: %w", method.Spec, problem.Spec, err))
			}
		}
	}
	return nil
}

// checkLabels catches a label whose spec is misspelt. Labels of other known
// methods and problems may stay in a file, for use with flags.
func checkLabels(s study.Study) error {
	for _, text := range slices.Sorted(maps.Keys(s.Labels)) {
		if _, known := catalogue.Of(s).Entry(text); !known {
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

func resolveAll[T interface{ Names() catalogue.Named }](s study.Study, key string, texts []string, resolve func(string) (T, error)) (resolved []T, specs []string, err error) {
	if len(texts) == 0 {
		return nil, nil, s.Blame(key, "", fmt.Errorf("the study has no %s; give them with --%[1]s, or in a study file", key))
	}
	earlier := map[string]string{}
	for _, text := range texts {
		item, err := resolve(text)
		if err != nil {
			return nil, nil, s.Blame(key, text, err)
		}
		named := item.Names()
		if twin, repeated := earlier[named.Identity]; repeated {
			return nil, nil, s.Blame(key, text, fmt.Errorf("%s: %q is the same as %q", key, text, twin))
		}
		earlier[named.Identity] = text
		resolved, specs = append(resolved, item), append(specs, named.Spec)
	}
	return resolved, specs, nil
}

// usedLabels drops the labels of specs that flags have taken out of the study.
func usedLabels(s study.Study) (map[string]string, error) {
	specs, labels := slices.Concat(s.Methods, s.Problems), map[string]string{}
	for _, text := range slices.Sorted(maps.Keys(s.Labels)) {
		if canonical := spec.Of(text).String(); slices.Contains(specs, canonical) {
			labels[canonical] = study.OneLine(s.Labels[text])
		}
	}
	s.Labels = labels
	owners := map[string]string{}
	for _, text := range specs {
		label := s.Label(text)
		if owner, taken := owners[label]; taken {
			return nil, s.Blame("labels", label, fmt.Errorf("%q and %q would both be shown as %q", owner, text, label))
		}
		owners[label] = text
	}
	return labels, nil
}

// Inputs maps each spec that depends on something outside this program to a digest of it.
func (p Plan) Inputs() map[string]string {
	inputs := map[string]string{}
	for _, method := range p.Methods {
		inputs[method.Spec] = method.Inputs
	}
	for _, problem := range p.Problems {
		inputs[problem.Spec] = problem.Inputs
	}
	maps.DeleteFunc(inputs, func(_, digest string) bool { return digest == "" })
	return inputs
}
