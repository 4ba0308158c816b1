package sections

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
)

var scalingSection = Section{Parts: []Part{{Name: "scaling", Figures: scalingFigure}}, Needs: "a function in two dimensions or more"}

func scalingFigure(v *numbers.View) []figure.Figure {
	f := figure.Figure{Name: "scaling", Title: "Scaling with dimension",
		Caption: "ERT / dimension against dimension. Each function has the hardest target that some method " +
			"reaches in every dimension, and a method has no point where none of its runs does. " + ertMeaning + v.Targets.Meaning(v.Problems)}
	var functions []string
	members := map[string][]numbers.Suite{}
	for _, s := range v.Suites() {
		for _, problem := range s.All {
			function := v.Traits[problem].Function
			members[function] = append(members[function], numbers.Suite{Dim: s.Dim, All: []string{problem}})
			if len(members[function]) == 2 {
				functions = append(functions, function)
			}
		}
	}
	for _, function := range functions {
		f.Panels = append(f.Panels, scalingPanel(v, cmp.Or(v.Traits[members[function][0].All[0]].Title, function), members[function]))
	}
	return []figure.Figure{f}
}

// scalingPanel takes a suite of one problem for each dimension.
func scalingPanel(v *numbers.View, title string, dims []numbers.Suite) figure.Panel {
	ertOf := func(s numbers.Suite, method string, target float64) float64 {
		ert, _ := runtimes.ERT(v.Trials(s.All[0], method), target*v.Targets[s.All[0]].Unit)
		return ert
	}
	target := v.Targets[dims[0].All[0]].Easiest
	for _, harder := range v.Targets.Tabled() {
		if !slices.ContainsFunc(dims, func(s numbers.Suite) bool {
			return !slices.ContainsFunc(v.Methods, func(method string) bool { return ertOf(s, method, harder) < math.Inf(1) })
		}) {
			target = harder
		}
	}
	p := figure.Panel{
		Title: title + ", to " + runtimes.Spell(target), Y: figure.Axis{Label: "ERT / dimension", Log: true},
		X: figure.Axis{
			Label: "Dimension", Log: true, Min: float64(dims[0].Dim) / 1.2, Max: float64(dims[len(dims)-1].Dim) * 1.2, Names: map[float64]string{},
		},
	}
	for _, method := range v.Methods {
		series := figure.Series{Style: v.Styles[method], Mark: figure.Joined}
		for _, s := range dims {
			p.X.Names[float64(s.Dim)] = fmt.Sprint(s.Dim)
			if ert := ertOf(s, method, target); ert < math.Inf(1) {
				series.X, series.Y = append(series.X, float64(s.Dim)), append(series.Y, ert/float64(s.Dim))
			}
		}
		if series.X != nil {
			p.Series = append(p.Series, series)
		}
	}
	return p
}
