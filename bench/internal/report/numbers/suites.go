package numbers

import (
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Suite is all the problems of one dimension, and the common ground of the methods on them.
type Suite struct {
	Dim int
	All []string
	ground.Shared
}

// Suites are in the order of their dimensions.
func (v *View) Suites() (suites []Suite) {
	byDim := map[int][]string{}
	for _, problem := range v.Problems {
		dim := 0
		for _, method := range v.Methods {
			dim = max(dim, v.Drawable(problem, method).Dim())
		}
		byDim[dim] = append(byDim[dim], problem)
	}
	delete(byDim, 0) // nothing was evaluated
	for _, dim := range slices.Sorted(maps.Keys(byDim)) {
		suites = append(suites, Suite{dim, byDim[dim], v.Ground.Across(byDim[dim], ground.Curves)})
	}
	return suites
}

// Entrant is a method's runs on a suite's shared problems.
// They are not cut, so they may be read at any budget up to the one that they were given.
type Entrant struct {
	Method string
	Cells  []trace.Cell
	Budget int
}

// Entrants are the methods that are compared on a suite.
func (v *View) Entrants(s Suite) (entrants []Entrant) {
	for _, method := range s.Methods {
		e := Entrant{Method: method, Budget: math.MaxInt}
		for _, problem := range s.Problems {
			if cell, given := v.Ground.Whole(problem, method); len(v.WithCurves(cell)) > 0 {
				e.Cells, e.Budget = append(e.Cells, v.WithCurves(cell)), min(e.Budget, given)
			}
		}
		if e.Cells != nil {
			entrants = append(entrants, e)
		}
	}
	return entrants
}
