package report

import (
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var fractionTicks = map[float64]string{0: "0", 0.5: "0.5", 1: "1"}

const regretCaption = "Median and quartiles of the regret of the recommended point. A run that has stopped keeps its last regret. " +
	"A symbol marks the end of a method's longest run, and the strip shows the fraction of runs still going. Regrets under 1e-16 are drawn at 1e-16."

// ran lists the methods that have a course on the problem.
func (r *results) ran(problem string) []string {
	return slices.DeleteFunc(slices.Clone(r.Methods), func(method string) bool { return len(r.drawable(problem, method)) == 0 })
}

func (r *results) regretPanel(problem string) figure.Panel {
	end := r.longest(problem)
	p := figure.Panel{
		Title: r.Label(problem), X: figure.Axis{Label: "Steps", Max: end}, Y: figure.Axis{Label: "Regret", Log: true},
		Strip: &figure.Panel{Y: figure.Axis{Label: "Running", Min: -0.06, Max: 1.06, Names: fractionTicks}},
	}
	for _, method := range r.ran(problem) {
		c, style := r.curves(problem, method), r.styles[method]
		last, median := c.steps[len(c.steps)-1], c.regret[len(c.steps)-1].Median
		p.Series = append(p.Series, band(style, c.steps, c.regret))
		running := figure.Series{Style: style, X: c.steps, Y: c.running}
		if last < end {
			p.Series = append(p.Series,
				figure.Series{Style: style, Mark: figure.Faint, X: []float64{last, end}, Y: []float64{median, median}},
				figure.Series{Style: style, Mark: figure.Points, X: []float64{last}, Y: []float64{median}})
			running.X, running.Y = append(slices.Clone(c.steps), last+1), append(slices.Clone(c.running), 0)
		}
		p.Strip.Series = append(p.Strip.Series, running)
	}
	return p
}

func (r *results) regretFigures() (figures []figure.Figure) {
	for _, problem := range r.Problems {
		caption := regretCaption
		for _, method := range r.ran(problem) {
			if lacks := r.shortfall(r.cell(problem, method)); lacks != "" {
				caption += fmt.Sprintf(" %s: %s.", r.Label(method), lacks)
			}
		}
		if len(r.ran(problem)) > 0 {
			figures = append(figures, figure.Figure{
				Name: "regret-" + spec.FileName(problem), Caption: caption, Problem: r.Label(problem), Panels: []figure.Panel{r.regretPanel(problem)},
			})
		}
	}
	return figures
}

func (r *results) overviewFigure() []figure.Figure {
	return []figure.Figure{{Name: "overview", Caption: regretCaption, Panels: r.perProblem(r.regretPanel)}}
}

func (r *results) targetsFigure() []figure.Figure {
	return []figure.Figure{{
		Name: "targets",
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
		Name: "tradeoff", Caption: "Steps against final regret: medians, with bars between the quartiles. Lower left is better.",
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
