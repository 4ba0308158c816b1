package sections

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var (
	regretSection   = Section{Parts: []Part{{Name: "regret", Figures: regretFigures, Scope: EachCell}}}
	overviewSection = Section{Parts: []Part{{Name: "overview", Figures: overviewFigure, Scope: EachCell}}}
)

const regretTitle = "Regret against steps"

const regretCaption = "Median and quartiles of the regret of the recommended point. " +
	"A run that has stopped keeps its last regret, and the line is thin once all have. " +
	"At the right are the final regrets of all runs, by decade, with areas in proportion to their number, " +
	"so a miss stands out above the rest. " +
	"The strip shows the fraction of runs still going. Regrets under 1e-16 are drawn at 1e-16, and infinite ones at the top edge."

func regretPanel(v *numbers.View, problem string) figure.Panel {
	end, ran := longest(v, problem), v.Ran(problem)
	margin := end * min(0.1+0.035*float64(len(ran)), 0.5)
	p := figure.Panel{
		X: figure.Axis{Label: "Steps", Max: end + margin, End: end, Margin: "Final"}, Y: figure.Axis{Label: "Regret", Log: true},
		Strip: &figure.Panel{Y: figure.Axis{Label: "Running", Min: -0.06, Max: 1.06, Names: fractionTicks}}, Notes: map[string]string{},
	}
	for i, method := range ran {
		cell, style := v.Drawable(problem, method), v.Styles[method]
		steps := stepsOf(cell)
		regrets := regretsAt(cell, steps)
		p.Series = append(p.Series, band(style, steps, regrets))
		running := figure.Series{
			Style: style, Mark: figure.Plain, X: steps, Y: fractionsAt(cell, steps, func(trace.Run, int) bool { return true }),
		}
		if last, final := steps[len(steps)-1], regrets[len(steps)-1]; last < end {
			stopped := band(style, []float64{last, end}, []stats.Quartiles{final, final})
			stopped.Mark = figure.Faint
			p.Series = append(p.Series, stopped)
			running.X, running.Y = append(slices.Clone(steps), last+1), append(running.Y, 0)
		}
		p.Series = append(p.Series, finalRegrets(style, v.Cell(problem, method), end+margin*(float64(i)+1)/(float64(len(ran))+0.7)))
		p.Strip.Series = append(p.Strip.Series, running)
		if lacks := shortfall(v, v.Cell(problem, method)); lacks != "" {
			p.Notes[v.Label(method)] = fmt.Sprintf("%s: %s.", v.Label(method), lacks)
		}
	}
	return p
}

// finalRegrets is a column of symbols, one at the median of the runs that end in each decade.
func finalRegrets(style figure.Style, cell trace.Cell, x float64) figure.Series {
	decades := map[float64][]float64{}
	for _, regret := range cell.Finished().Values(trace.Regret) {
		decade := math.Round(math.Log10(max(regret, 1e-16)))
		decades[decade] = append(decades[decade], regret)
	}
	s := figure.Series{Style: style, Mark: figure.Scatter, Guide: true}
	for _, decade := range slices.Sorted(maps.Keys(decades)) {
		s.X = append(s.X, x)
		s.Y = append(s.Y, stats.Median(decades[decade]))
		s.Shares = append(s.Shares, float64(len(decades[decade]))/float64(len(cell)))
	}
	return s
}

// regretFigures are the panels of the overview, each in a file of its own.
func regretFigures(v *numbers.View) (figures []figure.Figure) {
	for _, problem := range v.Problems {
		if p := regretPanel(v, problem); len(p.Series) > 0 {
			p.Title, p.Problems = v.Label(problem), []string{v.Label(problem)}
			figures = append(figures, figure.Figure{
				Name: "regret-" + spec.FileName(problem), Title: regretTitle, Caption: regretCaption, Panels: []figure.Panel{p},
			})
		}
	}
	return figures
}

func overviewFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{
		{Name: "overview", Title: regretTitle, Caption: regretCaption,
			Panels: perProblem(v, func(problem string) figure.Panel { return regretPanel(v, problem) })},
	}
}
