package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/catalogue"
	"github.com/blossombench/blossombench/internal/spec"
)

// Limits on the size of a study. Beyond them it would not fit in memory or in a lifetime.
const (
	mostRuns          = 2_000_000
	mostSteps         = 1_000_000
	mostBayesianSteps = 5000
	// mostCoordinates, the budget times the dimension, holds a run's trace to about 400 MB.
	mostCoordinates = 10_000_000
)

// Plan is a study that has been checked.
type Plan struct {
	// Study has canonical specs, and labels only for those.
	Study    Study
	Methods  []catalogue.Method
	Problems []catalogue.Problem
}

// Plan checks the study, and resolves its specs.
func (s Study) Plan() (Plan, error) {
	if err := s.CheckSizes(); err != nil {
		return Plan{}, err
	}
	known := s.catalogue()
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
	if err := cmp.Or(p.checkBayesianSizes(), p.checkDimensions()); err != nil {
		return p, err
	}
	if s.Data != "" && !slices.Contains(p.Study.Problems, "demand") {
		return p, fmt.Errorf("only the problem demand reads %s, and it is not in the study", s.Data)
	}
	if p.Study.Labels, err = p.Study.usedLabels(); err != nil {
		return p, err
	}
	for _, problem := range p.Problems {
		if label := p.Study.Label(problem.Spec); problem.Synthetic && !strings.Contains(label, "synthetic") {
			p.Study.Labels[problem.Spec] = label + " (synthetic)"
		}
	}
	return p, nil
}

// CheckSizes holds the repetitions and the budget to their limits.
func (s Study) CheckSizes() error {
	within := func(key string, value, most int) error {
		if value >= 1 && value <= most {
			return nil
		}
		return s.Blame(key, strconv.Itoa(value), fmt.Errorf("%s is %d; it must be from 1 to %d", key, value, most))
	}
	if err := within("reps", s.Reps, mostRuns); err != nil {
		return err
	}
	if s.Size() > mostRuns {
		return s.Blame("reps", strconv.Itoa(s.Reps), fmt.Errorf("the study has %d runs; the limit is %d", s.Size(), mostRuns))
	}
	return within("budget", s.Budget, mostSteps)
}

func (p Plan) checkBayesianSizes() error {
	for _, method := range p.Methods {
		if !method.Bayesian {
			continue
		}
		if budget := p.Study.Budget; budget > mostBayesianSteps {
			return p.Study.Blame("budget", strconv.Itoa(budget), fmt.Errorf("budget is %d; the limit for %s is %d", budget, method.Spec, mostBayesianSteps))
		}
		for _, problem := range p.Problems {
			if dim := problem.Dim(); dim > bayes.MostAxes {
				return p.Study.Blame("problems", spec.Of(problem.Spec).Name,
					fmt.Errorf("%s has %d dimensions; the limit for %s is %d", problem.Spec, dim, method.Spec, bayes.MostAxes))
			}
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

func (s Study) catalogue() catalogue.Catalogue {
	return catalogue.Catalogue{Data: s.Data, Dir: s.Dir, Solvers: s.Solvers, Objectives: s.Objectives}
}

// Revisions maps the name of each of the study's methods and problems to its revision in this program.
func (s Study) Revisions() map[string]int {
	revisions, specs := map[string]int{}, slices.Concat(s.Methods, s.Problems)
	for _, entry := range slices.Concat(s.catalogue().Methods(), s.catalogue().Problems()) {
		if slices.ContainsFunc(specs, func(text string) bool { return spec.Of(text).Name == entry.Name }) {
			revisions[entry.Name] = entry.Revision
		}
	}
	return revisions
}

// ProgramDigests maps the name of each of the user's programs to its digest.
func (s Study) ProgramDigests() map[string]string { return s.catalogue().ProgramDigests() }

func resolveAll[T interface{ Names() catalogue.Named }](s Study, key string, texts []string, resolve func(string) (T, error)) (resolved []T, specs []string, err error) {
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
func (s Study) usedLabels() (map[string]string, error) {
	specs, labels := slices.Concat(s.Methods, s.Problems), map[string]string{}
	for _, text := range slices.Sorted(maps.Keys(s.Labels)) {
		if canonical := spec.Of(text).String(); slices.Contains(specs, canonical) {
			labels[canonical] = OneLine(s.Labels[text])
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
