package study

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Disagreement says why two studies cannot be joined, and what to do about it. It is empty if they can. An import has no seed.
func (s Study) Disagreement(other Study) string {
	theirs := other.names()
	for _, name := range s.names() {
		for _, twin := range theirs {
			switch {
			case name != twin && (!strings.EqualFold(name, twin) || s.Imported(name) || other.Imported(twin)): // traces must differ where case is ignored
			case s.Imports[name].Digest != other.Imports[twin].Digest:
				return "another method under the name " + name + "; import it with another --as"
			case len(s.Runnable()) == 0 || len(other.Runnable()) == 0: // an import only names its problems
			case name != twin || !reflect.DeepEqual(s.definition(name), other.definition(name)):
				return "another program under the name " + name + "; give one of them another name, and run it again"
			case !reflect.DeepEqual(s.Objectives[name].Minimum, other.Objectives[name].Minimum):
				return "another minimum for " + name + "; state the same in both and run each again, which makes no new run"
			}
		}
	}
	if len(s.Runnable()) > 0 && len(other.Runnable()) > 0 && s.Seed != other.Seed {
		return fmt.Sprintf("seed %d, not %d; run one of them again with the other's --seed", s.Seed, other.Seed)
	}
	if a, b := s.DescribeWorkers(), other.DescribeWorkers(); len(s.Runnable()) > 0 && len(other.Runnable()) > 0 && a != b {
		return fmt.Sprintf("batch %s, not %s; to compare batches, give each in a method's spec, as in cmaes:batch=%d", a, b, max(s.Batch, 1))
	}
	return ""
}

// DefinesOtherwise reports whether another study uses a spec's name for another program, or gives it another minimum.
func (s Study) DefinesOtherwise(text string, other Study) bool {
	name := spec.Name(text)
	return other.Uses(name) && !reflect.DeepEqual(
		[]any{s.definition(name), s.Objectives[name].Minimum}, []any{other.definition(name), other.Objectives[name].Minimum})
}

// names are those of the methods and problems, without their keys.
func (s Study) names() (names []string) {
	for _, text := range slices.Concat(s.Methods, s.Problems) {
		names = Union(names, []string{spec.Name(text)})
	}
	return names
}

// Uses reports whether one of the methods or problems has the name.
func (s Study) Uses(name string) bool {
	named := func(text string) bool { return spec.Name(text) == name }
	return slices.ContainsFunc(s.Methods, named) || slices.ContainsFunc(s.Problems, named)
}

// Without returns the study less some methods.
func (s Study) Without(methods []string) Study {
	gone := func(method string) bool { return slices.Contains(methods, method) }
	s.Methods = slices.DeleteFunc(slices.Clone(s.Methods), gone)
	s.Imports = maps.Clone(s.Imports)
	s.Parts = slices.Clone(s.Parts)
	maps.DeleteFunc(s.Imports, func(method string, _ Import) bool { return gone(method) })
	for i, part := range s.Parts {
		s.Parts[i].Methods = slices.DeleteFunc(slices.Clone(part.Methods), gone)
	}
	s.Parts = slices.DeleteFunc(s.Parts, func(part Part) bool { return len(part.Methods) == 0 })
	return s
}

// WithoutProblems returns the study less some problems.
func (s Study) WithoutProblems(problems []string) Study {
	s.Problems = slices.DeleteFunc(slices.Clone(s.Problems), func(problem string) bool { return slices.Contains(problems, problem) })
	s.Parts = slices.Clone(s.Parts)
	for i, part := range s.Parts {
		s.Parts[i].Budgets = maps.Clone(part.Budgets)
		maps.DeleteFunc(s.Parts[i].Budgets, func(problem string, _ int) bool { return slices.Contains(problems, problem) })
	}
	return s
}

// KeepingImports returns the study less the imports that are not held. Nothing can run those, so a folder must not wait for them.
func (s Study) KeepingImports(held func(method string) bool) Study {
	return s.Without(slices.DeleteFunc(slices.Collect(maps.Keys(s.Imports)), held))
}

// definition is what a study file says of a program that can change its runs, or nil for a built-in name.
func (s Study) definition(name string) []any {
	if p, own := s.Program(name); own {
		return []any{p.Command, p.Python, fmt.Sprint(s.Solvers[name].Keys, s.Objectives[name].Keys, s.Objectives[name].Settings())}
	}
	return nil
}

// Join returns the study that has the runs of all the given ones, which must not disagree.
// Those with one budget make a study of all their methods on all their problems.
func Join(studies []Study, name string) Study {
	// An import keeps all its runs, but is shown only on the problems of the studies that were run here, if there are any.
	ran := slices.DeleteFunc(slices.Clone(studies), func(s Study) bool { return len(s.Runnable()) == 0 })
	if len(ran) == 0 {
		ran = studies
	}
	s := ran[0]
	s.Parts, s.Solvers, s.Objectives, s.Sources = nil, nil, nil, nil
	for _, other := range studies {
		s.TakeMethods(other, other.Methods)
	}
	for _, other := range ran {
		s.Problems = Union(s.Problems, other.Problems)
		s.Reps = max(s.Reps, other.Reps)
		s.Dims = Merged(s.Dims, other.Dims)
		s.Dir = cmp.Or(s.Dir, other.Dir)
		s.ChosenTargets = cmp.Or(s.ChosenTargets, other.ChosenTargets)
		if !slices.Equal(s.Show, other.Show) {
			s.Show = Union(s.Sections(), other.Sections())
		}
		s.takePrograms(other, other.names())
		for _, source := range other.Sources {
			s.Sources = append(slices.DeleteFunc(s.Sources, func(earlier Source) bool { return earlier.Path == source.Path }), source)
		}
		for _, part := range other.AsParts() {
			s.takePart(part)
		}
	}
	for _, other := range ran { // flags may yet ask for a program that is declared and not used
		s.takePrograms(other, slices.AppendSeq(slices.Collect(maps.Keys(other.Solvers)), maps.Keys(other.Objectives)))
	}
	if len(s.Parts) == 1 || len(s.Runnable()) == 0 {
		s.Parts = nil
	}
	s.retitle(studies, name)
	return s
}

// TakeMethods adds some methods of another study, and those of its labels that are free.
func (s *Study) TakeMethods(other Study, methods []string) {
	s.Methods = Union(s.Methods, methods)
	for _, text := range slices.Concat(methods, other.Problems) {
		if label, has := other.Labels[text]; has && !slices.Contains(slices.Collect(maps.Values(s.Labels)), label) {
			s.Labels = Merged(s.Labels, map[string]string{text: label})
		}
		if other.Imported(text) {
			s.Imports = Merged(s.Imports, map[string]Import{text: other.Imports[text]})
		}
	}
}

// takePrograms adds the named programs of another study. They still run in their own folder.
func (s *Study) takePrograms(other Study, names []string) {
	moved := func(p Program) Program {
		if relative, err := filepath.Rel(s.Dir, other.DirOf(p)); err == nil && relative != "." && p.Go == nil {
			p.Dir = filepath.ToSlash(relative)
		}
		return p
	}
	for _, name := range names {
		if solver, own := other.Solvers[name]; own {
			solver.Program = moved(solver.Program)
			s.Solvers = Merged(s.Solvers, map[string]Solver{name: solver})
		}
		if objective, own := other.Objectives[name]; own {
			objective.Program = moved(objective.Program)
			s.Objectives = Merged(s.Objectives, map[string]Objective{name: objective})
		}
	}
}

func (s *Study) takePart(part Part) {
	i := slices.IndexFunc(s.Parts, func(held Part) bool { return held.Budget == part.Budget })
	if i < 0 {
		s.Parts = append(s.Parts, part)
		return
	}
	held := &s.Parts[i]
	held.Methods = Union(held.Methods, part.Methods)
	held.Budgets = Merged(held.Budgets, part.Budgets)
	held.Reps = max(held.Reps, part.Reps)
}

// retitle keeps the title of a study that has all the methods and problems, as a shard does. Any other would mislead.
func (s *Study) retitle(studies []Study, name string) {
	var names []string
	for _, other := range studies {
		if len(other.Methods) == len(s.Methods) && len(other.Problems) == len(s.Problems) {
			s.Name, s.Title = other.Name, other.Title
			return
		}
		if other.Name != name {
			names = Union(names, []string{other.Name})
		}
	}
	count := func(specs []string, noun string) string {
		if len(specs) == 1 {
			return s.Label(specs[0])
		}
		return fmt.Sprintf("%d %s", len(specs), noun)
	}
	s.Title = count(s.Methods, "methods") + " on " + count(s.Problems, "problems")
	s.Name = name
	if names != nil {
		s.Title += ", merged from " + strings.Join(names, " and ")
	}
}

// Union returns a, followed by the items of b that it lacks.
func Union(a, b []string) []string {
	a = slices.Clone(a)
	for _, item := range b {
		if !slices.Contains(a, item) {
			a = append(a, item)
		}
	}
	return a
}

// Merged returns a new map, which prefers the entries of a. It is nil if there are none.
func Merged[V any](a, b map[string]V) map[string]V {
	if len(a)+len(b) == 0 {
		return nil
	}
	merged := map[string]V{}
	maps.Copy(merged, b)
	maps.Copy(merged, a)
	return merged
}
