// Package catalogue lists the methods and problems that a spec can name. Help,
// validation and construction all come from its two lists.
package catalogue

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Catalogue resolves specs. Its zero value knows the built-in names.
type Catalogue struct{ study study.Study }

// Of also knows the study's data file and its programs.
func Of(s study.Study) Catalogue { return Catalogue{s} }

func (c Catalogue) methods() []recipe[Method] {
	recipes := slices.Clone(methodRecipes)
	for _, b := range baselines {
		recipes = append(recipes, b.recipe())
	}
	recipes = slices.DeleteFunc(recipes, func(r recipe[Method]) bool { return c.overrides(r.Name) })
	for _, name := range slices.Sorted(maps.Keys(c.study.Solvers)) {
		recipes = append(recipes, c.solverRecipe(name))
	}
	return recipes
}

func (c Catalogue) problems() []recipe[Problem] {
	recipes := append(slices.Clone(problemRecipes), bbobRecipe, demandRecipe(c.study.Data))
	recipes = slices.DeleteFunc(recipes, func(r recipe[Problem]) bool { return c.overrides(r.Name) })
	for _, name := range slices.Sorted(maps.Keys(c.study.Objectives)) {
		recipes = append(recipes, c.objectiveRecipe(name))
	}
	for i := range recipes {
		recipes[i] = withNoise(recipes[i])
	}
	return recipes
}

// reserved are the names that no program could have in format 2. A study of that time may have given any other to its own.
var reserved = strings.Fields(`blossom blossom-plus pes ei direct cmaes random branin camel3 camel6 hartmann3 hartmann4 hartmann6 shekel5
	shekel7 shekel10 goldstein-price rosenbrock styblinski-tang michalewicz levy ackley wells gpdraw demand bbob`)

// overrides reports whether a program of the study takes the place of a built-in name.
func (c Catalogue) overrides(name string) bool {
	own := slices.Concat(slices.Collect(maps.Keys(c.study.Solvers)), slices.Collect(maps.Keys(c.study.Objectives)))
	return !slices.Contains(reserved, name) && slices.ContainsFunc(own, func(other string) bool { return strings.EqualFold(other, name) })
}

var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,63}$`)

// CheckNames returns the first name of a user's program that is unfit for a spec or a file.
func (c Catalogue) CheckNames() (string, error) {
	taken := map[string]bool{} // in lower case, since some file systems ignore it
	for _, entry := range slices.Concat(c.Methods(), c.Problems()) {
		if !validName.MatchString(entry.Name) {
			return entry.Name, fmt.Errorf("the name %q must be a letter, then up to 63 letters, digits, - or _; other text can be its label",
				entry.Name)
		}
		if taken[strings.ToLower(entry.Name)] {
			return entry.Name, fmt.Errorf("the name %q is taken", entry.Name)
		}
		taken[strings.ToLower(entry.Name)] = true
	}
	return "", nil
}

// Methods lists the methods.
func (c Catalogue) Methods() []Entry { return entries(c.methods()) }

// Problems lists the problems.
func (c Catalogue) Problems() []Entry { return entries(c.problems()) }

// Entry finds the method or the problem that a spec names, without checking its keys.
func (c Catalogue) Entry(text string) (Entry, bool) {
	for _, entry := range slices.Concat(c.Methods(), c.Problems()) {
		if name, _, _ := strings.Cut(text, ":"); entry.Name == strings.TrimSpace(name) {
			return entry, true
		}
	}
	return Entry{}, false
}

// Expand returns the specs that the texts stand for, in their canonical form. It leaves their values to be checked.
func (c Catalogue) Expand(texts []string) (expanded []string, err error) {
	for _, text := range texts {
		s, err := spec.Parse(text)
		if err != nil {
			return nil, err
		}
		entry, _ := c.Entry(text)
		for _, key := range entry.Keys {
			if slices.Contains(entry.alwaysPrinted, key.Name) {
				s.Keys[key.Name] = cmp.Or(s.Keys[key.Name], key.Default)
			}
		}
		specs, err := s.Expand()
		if err != nil {
			return nil, fmt.Errorf("%.80q: %w", text, err)
		}
		for _, one := range specs {
			named, _, _ := entry.check(one)
			expanded = append(expanded, cmp.Or(named.Spec, one.String()))
		}
	}
	return expanded, nil
}

// Method checks a spec and returns what it names.
func (c Catalogue) Method(text string) (Method, error) { return resolve("method", c.methods(), text) }

// Problem checks a spec and returns what it names.
func (c Catalogue) Problem(text string) (Problem, error) {
	return resolve("problem", c.problems(), text)
}
