package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// suite is all the problems of one dimension, and the common ground of the methods on them.
type suite struct {
	dim int
	all []string
	ground.Shared
}

// suites are in the order of their dimensions.
func (r *results) suites() (suites []suite) {
	byDim := map[int][]string{}
	for _, problem := range r.Problems {
		dim := 0
		for _, method := range r.Methods {
			dim = max(dim, r.drawable(problem, method).Dim())
		}
		byDim[dim] = append(byDim[dim], problem)
	}
	delete(byDim, 0) // nothing was evaluated
	for _, dim := range slices.Sorted(maps.Keys(byDim)) {
		suites = append(suites, suite{dim, byDim[dim], r.ground.Across(byDim[dim], ground.Courses)})
	}
	return suites
}

func (s suite) title() string { return fmt.Sprintf("%d-D, %s", s.dim, counted(len(s.Problems))) }

func (r *results) leftOutOfSuites() (note string) {
	for _, s := range r.suites() {
		note += s.Note(fmt.Sprintf("In %d-D", s.dim))
	}
	return note
}

// entrant is a method's runs on a suite's shared problems. They are not cut, so they may be read at any budget up to the one that they were given.
type entrant struct {
	method string
	cells  []trace.Cell
	budget int
}

func (r *results) entrants(s suite) (entrants []entrant) {
	for _, method := range s.Methods {
		e := entrant{method: method, budget: math.MaxInt}
		for _, problem := range s.Problems {
			if cell, given := r.ground.Whole(problem, method); len(r.withCourses(cell)) > 0 {
				e.cells, e.budget = append(e.cells, r.withCourses(cell)), min(e.budget, given)
			}
		}
		if e.cells != nil {
			entrants = append(entrants, e)
		}
	}
	return entrants
}
