package ground

import "slices"

// Anchors are the sets of methods that decide where runs are cut. Any choice of methods that keeps one from each set has the same cells.
func (g *Ground) Anchors() (anchors [][]string) {
	for _, problem := range g.study.Problems {
		where := func(methods []string, holds func(entry) bool) []string {
			return slices.DeleteFunc(slices.Clone(methods), func(method string) bool {
				e := g.entries[[2]string{problem, method}]
				return e == nil || !holds(*e)
			})
		}
		anchor := func(methods []string) {
			if !slices.ContainsFunc(anchors, func(other []string) bool { return slices.Equal(methods, other) }) {
				anchors = append(anchors, methods)
			}
		}
		ran, ceiling := where(g.study.Methods, func(entry) bool { return true }), 0
		for _, method := range ran {
			ceiling = max(ceiling, g.entry(problem, method).given)
		}
		if least := where(ran, func(e entry) bool { return e.given == g.budgets[problem] }); len(least) < len(ran) {
			anchor(least)
		}
		own := slices.DeleteFunc(slices.Clone(ran), g.study.Imported)
		switch { // an import is shown no further than the runs beside it
		case len(own) == 0 && len(ran) > 0:
			anchor(where(ran, func(e entry) bool { return e.longest >= ceiling }))
		case len(own) < len(ran):
			anchor(where(own, func(e entry) bool { return e.given == ceiling }))
		}
	}
	return anchors
}
