package sections

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/internal/words"
)

var profilesSection = Section{Parts: []Part{{Name: "profiles", Figures: profileFigures}}, Needs: "runs with their curves"}

// sharedGrid returns the common ground over all the problems, and its runs.
func sharedGrid(v *numbers.View) (grid runtimes.Grid, shared ground.Shared) {
	shared = v.Ground.Across(v.Problems, ground.Curves)
	v.Suites() // which notes any run that has no curves
	for _, problem := range shared.Problems {
		var cells []trace.Cell
		for _, method := range shared.Methods {
			cells = append(cells, v.Drawable(problem, method))
		}
		grid = append(grid, cells)
	}
	return grid, shared
}

// profileTolerances are three of Moré and Wild's four.
var profileTolerances = []float64{1e-1, 1e-3, 1e-5}

func profileFigures(v *numbers.View) []figure.Figure {
	grid, shared := sharedGrid(v)
	which := words.Counted(len(grid), "problem")
	if grid == nil {
		return nil
	}
	test := " A run has solved its problem once its best point has at most τ times the regret of the median first point." + shared.Note("Here")
	data := figure.Figure{
		Name: "profiles-data", Title: "Data profiles",
		Caption: "Data profiles (Moré and Wild) over " + which + ": the fraction of runs that are solved within a budget." + test,
	}
	performance := figure.Figure{Name: "profiles-performance", Title: "Performance profiles",
		Caption: "Performance profiles (Dolan and Moré) over " + which +
			": the fraction of problems on which a method's median run is solved within a factor of the evaluations of the fastest method." + test}
	for _, tolerance := range profileTolerances {
		data.Panels = append(data.Panels, profilePanel(v, shared, tolerance,
			"Evaluations / (dimension + 1)", "Fraction of runs", grid.DataProfiles(tolerance)))
		if len(shared.Methods) > 1 {
			performance.Panels = append(performance.Panels,
				profilePanel(v, shared, tolerance, "Ratio to the fastest", "Fraction of problems", grid.PerformanceProfiles(tolerance)))
		}
	}
	return []figure.Figure{data, performance}
}

func profilePanel(v *numbers.View, shared ground.Shared, tolerance float64, across, up string, profiles []runtimes.Profile) figure.Panel {
	p := figure.Panel{
		Title: "τ = " + runtimes.Spell(tolerance), X: figure.Axis{Label: across, Log: true, Min: 1, Max: 2}, Y: figure.Axis{Label: up, Max: 1.02},
	}
	for _, profile := range profiles {
		p.X.Max = max(p.X.Max, 1.2*slices.Max(append(profile.X, 1)))
	}
	for m, profile := range profiles {
		series := figure.Series{Style: v.Styles[shared.Methods[m]], X: []float64{1}, Y: []float64{0}}
		height := 0.0
		for i, x := range profile.X {
			series.X = append(series.X, x, x)
			series.Y = append(series.Y, height, profile.Y[i])
			height = profile.Y[i]
		}
		series.X, series.Y = append(series.X, p.X.Max), append(series.Y, height)
		p.Series = append(p.Series, series)
	}
	return p
}
