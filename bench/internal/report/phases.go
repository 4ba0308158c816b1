package report

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// phaseStyles are in the order in which BLOSSOM passes through the phases. Those of one method differ in lightness too.
var phaseStyles = []struct {
	phase string
	style figure.Style
}{
	{"random", figure.Style{Label: "Random points", Colour: figure.Shade(figure.Grey, 0.65)}},
	{"pes", figure.Style{Label: "Entropy search", Colour: figure.Shade(figure.Blue, -0.15)}},
	{"ei", figure.Style{Label: "Expected improvement", Colour: figure.Shade(figure.Green, -0.45)}},
	{"rival", figure.Style{Label: "Rival basin", Colour: figure.Shade(figure.Purple, 0.2)}},
	{"grr", figure.Style{Label: "Regret reduction", Colour: figure.Shade(figure.Sky, 0.1)}},
	{"centre", figure.Style{Label: "Centre of the ball", Colour: figure.Black}},
	{"local", figure.Style{Label: "Local search", Colour: figure.Vermilion}},
	{"path", figure.Style{Label: "Test for a hill", Colour: figure.Shade(figure.Purple, 0.5)}},
	{"noise", figure.Style{Label: "Measuring noise", Colour: figure.Shade(figure.Blue, -0.5)}},
}

func (r *results) phasesFigure() []figure.Figure {
	f := figure.Figure{Name: "phases", Title: "Phases", Caption: "The fraction of runs in each phase at each step. The rest have stopped."}
	r.eachCell(func(problem, method string, _ trace.Cell) {
		if !r.traits[method].Phased || len(r.drawable(problem, method)) == 0 {
			return
		}
		c := r.curves(problem, method)
		p := figure.Panel{
			Title: r.Label(method) + " on " + r.Label(problem), Problems: []string{r.Label(problem)},
			X: figure.Axis{Label: "Steps", Max: math.Max(c.steps[len(c.steps)-1], 2)}, Y: figure.Axis{Label: "Fraction of runs", Max: 1},
		}
		low := make([]float64, len(c.steps))
		for _, phase := range phaseStyles {
			if fractions := c.phases[phase.phase]; fractions != nil {
				high := floats.AddTo(make([]float64, len(low)), low, fractions)
				p.Series, low = append(p.Series, figure.Series{Style: phase.style, Mark: figure.Area, X: c.steps, Low: low, High: high}), high
			}
		}
		f.Panels = append(f.Panels, p)
	})
	return []figure.Figure{f}
}
