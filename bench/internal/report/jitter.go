package report

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// jitterFigures is the paper's Figure 1.
func (r *results) jitterFigures() (figures []figure.Figure) {
	for _, problem := range r.Problems {
		if !slices.ContainsFunc(r.ran(problem), func(method string) bool { return len(r.drawable(problem, method)[0].Course.Diagnostics) > 0 }) {
			continue
		}
		f := figure.Figure{
			Name: "jitter-" + spec.FileName(problem), Title: "Jitter on " + r.Label(problem),
			Caption: "Medians and quartiles. The jitter is the least that lets every sample's correlation matrix be factorised, " +
				"from 1e-20 up. The condition number is that of the matrix with its jitter, estimated from below.",
		}
		for _, part := range [][2]string{{"", "Regret"}, {"jitter", "Jitter / prior variance"}, {"condition", "Condition number"}} {
			p := figure.Panel{
				Title: r.Label(problem), Problems: []string{r.Label(problem)},
				X: figure.Axis{Label: "Steps", Max: r.longest(problem)}, Y: figure.Axis{Label: part[1], Log: true},
			}
			if part[0] == "jitter" {
				p.Y.Floor = 1e-20
			}
			for _, method := range r.ran(problem) {
				c := r.curves(problem, method)
				quartiles := c.regret
				if part[0] != "" {
					quartiles = r.diagnostic(r.drawable(problem, method), part[0], c.steps)
				}
				p.Series = append(p.Series, band(r.styles[method], c.steps, quartiles))
			}
			f.Panels = append(f.Panels, p)
		}
		figures = append(figures, f)
	}
	return figures
}

// diagnostic summarises, at each of the steps, the runs that report it there.
func (r *results) diagnostic(cell trace.Cell, name string, steps []float64) []stats.Quartiles {
	quartiles := make([]stats.Quartiles, len(steps))
	for i, step := range steps {
		var values []float64
		for _, run := range cell {
			if value := run.Course.Diagnostics[name].RegretAt(int(step), 0); int(step) <= run.Steps && !math.IsInf(value, 0) {
				values = append(values, value)
			}
		}
		quartiles[i] = stats.QuartilesOf(values)
	}
	return quartiles
}
