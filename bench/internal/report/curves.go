package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var fractionTicks = map[float64]string{0: "0", 1: "1"}

const regretTitle = "Regret against steps"

const regretCaption = "Median and quartiles of the regret of the recommended point. A run that has stopped keeps its last regret, and the line is thin once all have. " +
	"At the right are the final regrets of all runs, by decade, with areas in proportion to their number, so a miss stands out above the rest. " +
	"The strip shows the fraction of runs still going. Regrets under 1e-16 are drawn at 1e-16."

// ran lists the methods that have a course on the problem.
func (r *results) ran(problem string) []string {
	return slices.DeleteFunc(slices.Clone(r.Methods), func(method string) bool { return len(r.drawable(problem, method)) == 0 })
}

func (r *results) regretPanel(problem string) figure.Panel {
	end, ran := r.longest(problem), r.ran(problem)
	margin := end * min(0.1+0.035*float64(len(ran)), 0.5)
	p := figure.Panel{
		X: figure.Axis{Label: "Steps", Max: end + margin, End: end, Margin: "Final"}, Y: figure.Axis{Label: "Regret", Log: true},
		Strip: &figure.Panel{Y: figure.Axis{Label: "Running", Min: -0.06, Max: 1.06, Names: fractionTicks}},
	}
	for i, method := range ran {
		c, style := r.curves(problem, method), r.styles[method]
		p.Series = append(p.Series, band(style, c.steps, c.regret))
		running := figure.Series{Style: style, Mark: figure.Plain, X: c.steps, Y: c.running}
		if last, final := c.steps[len(c.steps)-1], c.regret[len(c.steps)-1]; last < end {
			stopped := band(style, []float64{last, end}, []stats.Quartiles{final, final})
			stopped.Mark = figure.Faint
			p.Series = append(p.Series, stopped)
			running.X, running.Y = append(slices.Clone(c.steps), last+1), append(slices.Clone(c.running), 0)
		}
		p.Series = append(p.Series, finalRegrets(style, r.cell(problem, method), end+margin*(float64(i)+1)/(float64(len(ran))+0.7)))
		p.Strip.Series = append(p.Strip.Series, running)
		if lacks := r.shortfall(r.cell(problem, method)); lacks != "" {
			p.Note += fmt.Sprintf("%s: %s. ", r.Label(method), lacks)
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
	s := figure.Series{Style: style, Mark: figure.Scatter}
	for _, decade := range slices.Sorted(maps.Keys(decades)) {
		s.X, s.Y, s.Shares = append(s.X, x), append(s.Y, stats.Median(decades[decade])), append(s.Shares, float64(len(decades[decade]))/float64(len(cell)))
	}
	return s
}

// regretFigures are the panels of the overview, each in a file of its own.
func (r *results) regretFigures() (figures []figure.Figure) {
	for _, problem := range r.Problems {
		if p := r.regretPanel(problem); len(p.Series) > 0 {
			p.Title, p.Problems = r.Label(problem), []string{r.Label(problem)}
			figures = append(figures, figure.Figure{Name: "regret-" + spec.FileName(problem), Title: regretTitle, Caption: regretCaption, Panels: []figure.Panel{p}})
		}
	}
	return figures
}

func (r *results) overviewFigure() []figure.Figure {
	return []figure.Figure{{Name: "overview", Title: regretTitle, Caption: regretCaption, Panels: r.perProblem(r.regretPanel)}}
}

func (r *results) targetsFigure() []figure.Figure {
	return []figure.Figure{{
		Name: "targets", Title: "Targets reached on each problem",
		Caption: "The distribution of evaluations to a target, for the recommended point: the fraction of the pairs of a run and a target that " +
			"it has reached, for 51 targets of regret from 1 down to 1e-10. Runs are not restarted.",
		Panels: r.perProblem(func(problem string) figure.Panel {
			end := r.longest(problem)
			p := figure.Panel{X: figure.Axis{Label: "Steps", Log: true, Min: 1, Max: end}, Y: figure.Axis{Label: "Fraction of targets reached", Max: 1.02}}
			for _, method := range r.ran(problem) {
				c := r.curves(problem, method)
				p.Series = append(p.Series, figure.Series{
					Style: r.styles[method], X: append(slices.Clone(c.steps), end), Y: append(slices.Clone(c.solved), c.solved[len(c.steps)-1]),
				})
			}
			return p
		}),
	}}
}

func (r *results) tradeoffFigure() []figure.Figure {
	return []figure.Figure{{
		Name: "tradeoff", Title: "Steps against final regret", Caption: "Steps against final regret: medians, with bars between the quartiles. Lower left is better.",
		Panels: r.perProblem(func(problem string) figure.Panel {
			p := figure.Panel{X: figure.Axis{Label: "Steps"}, Y: figure.Axis{Label: "Final regret", Log: true}}
			for _, method := range r.Methods {
				cell := r.cell(problem, method).Finished()
				if len(r.cell(problem, method)) == 0 {
					continue
				}
				steps := stats.QuartilesOf(cell.Values(trace.Steps))
				s := band(r.styles[method], []float64{steps.Median}, []stats.Quartiles{stats.QuartilesOf(cell.Values(trace.Regret))})
				s.Mark, s.Left, s.Right = figure.Points, []float64{steps.Lower}, []float64{steps.Upper}
				p.Series = append(p.Series, s)
			}
			return p
		}),
	}}
}
