package catalogue

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/problems"
)

// bbobGroups are COCO's, each with the titles of its functions.
var bbobGroups = []struct {
	name      string
	functions []string
}{
	{"separable", []string{"sphere", "separable ellipsoid", "separable Rastrigin", "Büche-Rastrigin", "linear slope"}},
	{"moderately conditioned", []string{"attractive sector", "step ellipsoid", "Rosenbrock", "rotated Rosenbrock"}},
	{"ill-conditioned", []string{"ellipsoid", "discus", "bent cigar", "sharp ridge", "different powers"}},
	{"multimodal, clear structure", []string{"Rastrigin", "Weierstrass", "Schaffers F7", "ill-conditioned Schaffers", "Griewank-Rosenbrock"}},
	{"multimodal, weak structure", []string{"Schwefel", "Gallagher 101 peaks", "Gallagher 21 peaks", "Katsuura", "Lunacek bi-Rastrigin"}},
}

func bbobTraits(keys map[string]string, _ string) study.Traits {
	number, _ := strconv.Atoi(keys["f"])
	instance, _ := strconv.Atoi(cmp.Or(keys["instance"], "1"))
	first := 1
	for _, group := range bbobGroups {
		if last := first + len(group.functions) - 1; first <= number && number <= last {
			return study.Traits{
				Title:         fmt.Sprintf("f%d %s", number, group.functions[number-first]),
				Group:         fmt.Sprintf("f%d-f%d, %s", first, last, group.name),
				FirstInstance: instance,
			}
		}
		first += len(group.functions)
	}
	return study.Traits{}
}

var bbobRecipe = recipe[Problem]{Entry{
	Name: "bbob", Revision: 1, Help: "COCO's 24 noiseless functions, on [-5, 5]^d", traits: bbobTraits, alwaysPrinted: []string{"dim", "f"},
	Keys: []Key{
		{Name: "f", Default: "1..24", whole: true, Help: "function"},
		{Name: "dim", Default: "2", whole: true, Help: "dimension, from 2 to 40"},
		{Name: "instance", Default: "1", whole: true, Help: "COCO's instance for the first repetition; each repetition takes the next"},
		transformKey,
	},
}, func(named Named, v values) (Problem, error) {
	build := func(rep int) (problems.Problem, error) {
		return problems.BBOB(v.integer("f"), v.integer("dim"), v.integer("instance")+rep)
	}
	_, err := build(0)
	return builtIn(named, v, v.integer("dim"), func(_ uint64, rep int) (problems.Problem, error) { return build(rep) }), err
}}
