package sections

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/words"
)

var ranksSection = Section{Parts: []Part{{Name: "ranks", Figures: ranksFigure}}, Needs: "two methods that share two problems"}

// ranksFigure is Demšar's critical-difference diagram, with a row for each method.
func ranksFigure(v *numbers.View) []figure.Figure {
	grid, shared := sharedGrid(v)
	which := words.Counted(len(grid), "problem")
	if len(grid) < 2 || len(shared.Methods) < 2 {
		return nil
	}
	ranking := stats.Rank(grid.Scores(v.Targets))
	ranks, order := slices.Clone(ranking.MeanRanks), make([]int, len(shared.Methods))
	floats.ArgsortStable(ranks, order)
	bar := func(row, from, to float64) figure.Series {
		return figure.Series{
			Style: figure.Style{Colour: figure.Black}, Mark: figure.Area, X: []float64{from, to},
			Low: []float64{row - 0.07, row - 0.07}, High: []float64{row + 0.07, row + 0.07},
		}
	}
	k := float64(len(order))
	p := figure.Panel{
		X:      figure.Axis{Label: "Mean rank; lower is better", Min: 0.8, Max: max(k, 1+ranking.CriticalDifference) + 0.2},
		Y:      figure.Axis{Max: 1.5, Names: map[float64]string{1: "Critical difference"}},
		Series: []figure.Series{bar(1, 1, 1+ranking.CriticalDifference)},
	}
	bottom := 0.5 - k
	for _, clique := range ranking.Cliques() {
		bottom -= 0.5
		p.Y.Names[-k] = "Not told apart"
		p.Series = append(p.Series, bar(bottom, ranks[clique[0]]-0.04, ranks[clique[1]]+0.04))
	}
	for place, m := range order {
		style, row := v.Styles[shared.Methods[m]], -float64(place)
		p.Y.Names[row], style.Label = fmt.Sprintf("%s, %.2f", style.Label, ranks[place]), "" // its row names it
		p.Series = append(p.Series, figure.Series{
			Style: style, Mark: figure.Faint, X: []float64{ranks[place], ranks[place]}, Y: []float64{row, bottom},
		},
			figure.Series{Style: style, Mark: figure.Points, X: []float64{ranks[place]}, Y: []float64{row}})
	}
	p.Y.Min, p.Height = bottom-0.4, 40+16*(2-bottom)
	return []figure.Figure{{Name: "ranks", Title: "Ranks across problems", Panels: []figure.Panel{p},
		Caption: fmt.Sprintf("Mean ranks over %s, by the fraction of the targets that the best point "+
			"evaluated reaches. Friedman's test gives p = %.2g. A bar at the bottom joins methods that Nemenyi's test "+
			"cannot tell apart at the 5%% level.", which, ranking.P) + v.Targets.Meaning(v.Problems) + shared.Note("Here")}}
}
