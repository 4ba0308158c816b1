package report

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// grid returns the common ground over all the problems, and its runs.
func (r *results) grid() (grid runtimes.Grid, shared ground.Shared) {
	shared = r.ground.Across(r.Problems, ground.Courses)
	r.suites() // which notes any run that has no course
	for _, problem := range shared.Problems {
		var cells []trace.Cell
		for _, method := range shared.Methods {
			cells = append(cells, r.drawable(problem, method))
		}
		grid = append(grid, cells)
	}
	return grid, shared
}

// profileTolerances are three of Moré and Wild's four.
var profileTolerances = []float64{1e-1, 1e-3, 1e-5}

func (r *results) profileFigures() []figure.Figure {
	grid, shared := r.grid()
	which := counted(len(grid))
	if grid == nil {
		return nil
	}
	test := " A run has solved its problem once its best point has at most τ times the regret of the median first point." + shared.Note("Here")
	data := figure.Figure{Name: "profiles-data", Title: "Data profiles", Caption: "Data profiles (Moré and Wild) over " + which + ": the fraction of runs that are solved within a budget." + test}
	performance := figure.Figure{Name: "profiles-performance", Title: "Performance profiles", Caption: "Performance profiles (Dolan and Moré) over " + which +
		": the fraction of problems on which a method's median run is solved within a factor of the evaluations of the fastest method." + test}
	for _, tolerance := range profileTolerances {
		data.Panels = append(data.Panels, r.profilePanel(shared, tolerance, "Evaluations / (dimension + 1)", "Fraction of runs", grid.DataProfiles(tolerance)))
		if len(shared.Methods) > 1 {
			performance.Panels = append(performance.Panels, r.profilePanel(shared, tolerance, "Ratio to the fastest", "Fraction of problems", grid.PerformanceProfiles(tolerance)))
		}
	}
	return []figure.Figure{data, performance}
}

func (r *results) profilePanel(shared ground.Shared, tolerance float64, across, up string, profiles []runtimes.Profile) figure.Panel {
	p := figure.Panel{Title: "τ = " + targetName(tolerance), X: figure.Axis{Label: across, Log: true, Min: 1, Max: 2}, Y: figure.Axis{Label: up, Max: 1.02}}
	for _, profile := range profiles {
		p.X.Max = max(p.X.Max, 1.2*slices.Max(append(profile.X, 1)))
	}
	for m, profile := range profiles {
		series, height := figure.Series{Style: r.styles[shared.Methods[m]], X: []float64{1}, Y: []float64{0}}, 0.0
		for i, x := range profile.X {
			series.X, series.Y, height = append(series.X, x, x), append(series.Y, height, profile.Y[i]), profile.Y[i]
		}
		series.X, series.Y = append(series.X, p.X.Max), append(series.Y, height)
		p.Series = append(p.Series, series)
	}
	return p
}

// ranksFigure is Demšar's critical-difference diagram, with a row for each method.
func (r *results) ranksFigure() []figure.Figure {
	grid, shared := r.grid()
	which := counted(len(grid))
	if len(grid) < 2 || len(shared.Methods) < 2 {
		return nil
	}
	ranking := stats.Rank(grid.Scores())
	ranks, order := slices.Clone(ranking.MeanRanks), make([]int, len(shared.Methods))
	floats.ArgsortStable(ranks, order)
	bar := func(row, from, to float64) figure.Series {
		return figure.Series{Style: figure.Style{Colour: figure.Black}, Mark: figure.Area, X: []float64{from, to}, Low: []float64{row - 0.07, row - 0.07}, High: []float64{row + 0.07, row + 0.07}}
	}
	k := float64(len(order))
	p := figure.Panel{
		X: figure.Axis{Label: "Mean rank; lower is better", Min: 0.8, Max: max(k, 1+ranking.CriticalDifference) + 0.2},
		Y: figure.Axis{Max: 1.5, Names: map[float64]string{1: "Critical difference"}}, Series: []figure.Series{bar(1, 1, 1+ranking.CriticalDifference)},
	}
	bottom := 0.5 - k
	for _, clique := range cliques(ranks, ranking) {
		bottom -= 0.5
		p.Y.Names[-k] = "Not told apart"
		p.Series = append(p.Series, bar(bottom, ranks[clique[0]]-0.04, ranks[clique[1]]+0.04))
	}
	for place, m := range order {
		style, row := r.styles[shared.Methods[m]], -float64(place)
		p.Y.Names[row], style.Label = fmt.Sprintf("%s, %.2f", style.Label, ranks[place]), ""
		p.Series = append(p.Series, figure.Series{Style: style, Mark: figure.Faint, X: []float64{ranks[place], ranks[place]}, Y: []float64{row, bottom}},
			figure.Series{Style: style, Mark: figure.Points, X: []float64{ranks[place]}, Y: []float64{row}})
	}
	p.Y.Min, p.Height = bottom-0.4, 40+16*(2-bottom)
	return []figure.Figure{{Name: "ranks", Title: "Ranks across problems", Panels: []figure.Panel{p}, Caption: fmt.Sprintf("Mean ranks over %s, by the fraction of COCO's targets that the best point "+
		"evaluated reaches. Friedman's test gives p = %.2g. A bar at the bottom joins methods that Nemenyi's test cannot tell apart at the 5%% level.", which, ranking.P) + shared.Note("Here")}}
}

// cliques are the longest stretches of rising ranks that do not differ, as their first and last indices.
func cliques(ranks []float64, ranking stats.Ranking) (found [][2]int) {
	if ranking.P >= significance { // Nemenyi's test only follows Friedman's
		return [][2]int{{0, len(ranks) - 1}}
	}
	covered := 0
	for first, rank := range ranks {
		last := first
		for last+1 < len(ranks) && ranks[last+1]-rank <= ranking.CriticalDifference {
			last++
		}
		if last > max(first, covered) {
			found, covered = append(found, [2]int{first, last}), last
		}
	}
	return found
}
