// Package catalogue lists the methods and problems that a spec can name. Help,
// validation and construction all come from its two lists.
package catalogue

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Catalogue resolves specs. Its zero value knows the built-in names.
type Catalogue struct {
	// Data is the file that the problem demand reads.
	Data string
	// Solvers and Objectives are the user's own programs, by name, and Dir is where they run.
	Solvers    map[string]Solver
	Objectives map[string]OutsideObjective
	Dir        string
}

func (c Catalogue) methods() []recipe[Method] {
	recipes := slices.Clone(methodRecipes)
	for _, name := range slices.Sorted(maps.Keys(c.Solvers)) {
		recipes = append(recipes, c.Solvers[name].recipe(name, c.Dir))
	}
	return recipes
}

func (c Catalogue) problems() []recipe[Problem] {
	recipes := append(slices.Clone(problemRecipes), demandRecipe(c.Data))
	for _, name := range slices.Sorted(maps.Keys(c.Objectives)) {
		recipes = append(recipes, c.Objectives[name].recipe(name, c.Dir))
	}
	return recipes
}

var validName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,63}$`)

// CheckNames returns the first name of a user's program that is unfit for a spec or a file.
func (c Catalogue) CheckNames() (string, error) {
	taken := map[string]bool{} // in lower case, since some file systems ignore it
	for _, entry := range slices.Concat(c.Methods(), c.Problems()) {
		if !validName.MatchString(entry.Name) {
			return entry.Name, fmt.Errorf("the name %q must be a letter, then up to 63 letters, digits, - or _; other text can be its label", entry.Name)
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

// Method checks a spec and returns what it names.
func (c Catalogue) Method(text string) (Method, error) { return resolve("method", c.methods(), text) }

// Problem checks a spec and returns what it names.
func (c Catalogue) Problem(text string) (Problem, error) {
	return resolve("problem", c.problems(), text)
}
