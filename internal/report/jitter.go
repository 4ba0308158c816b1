package report

import (
	"github.com/blossombench/blossombench/internal/figure"
	"github.com/blossombench/blossombench/internal/spec"
	"github.com/blossombench/blossombench/internal/stats"
	"github.com/blossombench/blossombench/internal/trace"
)

// jitterFigures is the paper's Figure 1.
func (r *results) jitterFigures() (figures []figure.Figure) {
	for _, problem := range r.Problems {
		f := figure.Figure{
			Name: "jitter-" + spec.FileName(problem), Problem: r.Label(problem),
			Caption: "Medians and quartiles. The jitter is the least that lets every sample's correlation matrix be factorised, " +
				"from 1e-20 up. The condition number is that of the matrix with its jitter, estimated from below.",
		}
		for _, part := range [][2]string{{"", "Regret"}, {"jitter", "Jitter / prior variance"}, {"condition", "Condition number"}} {
			p := figure.Panel{Title: r.Label(problem), X: figure.Axis{Label: "Steps", Max: r.longest(problem)}, Y: figure.Axis{Label: part[1], Log: true}}
			if part[0] == "jitter" {
				p.Y.Floor = 1e-20
			}
			for _, method := range r.ran(problem) {
				c := r.course(problem, method)
				quartiles := c.regret
				if part[0] != "" {
					quartiles = r.diagnostic(r.cell(problem, method), part[0], c.steps)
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
	values, quartiles := make([][]float64, len(steps)), make([]stats.Quartiles, len(steps))
	r.eachTrace(cell, func(t *trace.Trace) {
		for i, step := range steps {
			if int(step) > t.Steps {
				break
			}
			if value, reported := t.History[int(step)-1].Diagnostics[name]; reported {
				values[i] = append(values[i], value)
			}
		}
	})
	for i := range steps {
		quartiles[i] = stats.QuartilesOf(values[i])
	}
	return quartiles
}
