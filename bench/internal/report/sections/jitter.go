package sections

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var jitterSection = Section{
	Parts: []Part{{Name: "jitter", Figures: jitterFigures, Scope: EachCell}}, Needs: "a Bayesian method, beyond its first random points",
}

// jitterFigures is the paper's Figure 1.
func jitterFigures(v *numbers.View) (figures []figure.Figure) {
	for _, problem := range v.Problems {
		if !slices.ContainsFunc(v.Ran(problem), func(method string) bool { return len(v.Drawable(problem, method)[0].Curves.Diagnostics) > 0 }) {
			continue
		}
		f := figure.Figure{
			Name: "jitter-" + spec.FileName(problem), Title: "Jitter on " + v.Label(problem),
			Caption: "Medians and quartiles. The jitter is the least that lets every sample's correlation matrix be factorised, " +
				"from 1e-20 up. The condition number is that of the matrix with its jitter, estimated from below.",
		}
		for _, part := range [][2]string{{"", "Regret"}, {"jitter", "Jitter / prior variance"}, {"condition", "Condition number"}} {
			p := figure.Panel{
				Title: v.Label(problem), Problems: []string{v.Label(problem)},
				X: figure.Axis{Label: "Steps", Max: longest(v, problem)}, Y: figure.Axis{Label: part[1], Log: true},
			}
			if part[0] == "jitter" {
				p.Y.Floor = 1e-20
			}
			for _, method := range v.Ran(problem) {
				cell := v.Drawable(problem, method)
				steps := stepsOf(cell)
				quartiles := regretsAt(cell, steps)
				if part[0] != "" {
					quartiles = diagnostic(cell, part[0], steps)
				}
				p.Series = append(p.Series, band(v.Styles[method], steps, quartiles))
			}
			f.Panels = append(f.Panels, p)
		}
		figures = append(figures, f)
	}
	return figures
}

// diagnostic summarises, at each of the steps, the runs that report it there.
func diagnostic(cell trace.Cell, name string, steps []float64) []stats.Quartiles {
	quartiles := make([]stats.Quartiles, len(steps))
	for i, step := range steps {
		var values []float64
		for _, run := range cell {
			if value := run.Curves.Diagnostics[name].RegretAt(int(step), 0); int(step) <= run.Steps && !math.IsInf(value, 0) {
				values = append(values, value)
			}
		}
		quartiles[i] = stats.QuartilesOf(values)
	}
	return quartiles
}
