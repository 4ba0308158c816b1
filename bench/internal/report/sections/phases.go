package sections

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var phasesSection = Section{Parts: []Part{{Name: "phases", Figures: phasesFigure, Scope: EachCell}}, Needs: "blossom or blossom-plus"}

type phaseStyle struct {
	phase string
	style figure.Style
}

// phaseStyles are in the order in which BLOSSOM passes through the phases. Those of one method differ in lightness too.
var phaseStyles = []phaseStyle{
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

// phasesOf lists those that some run has. One that has no style of its own is shown by its name.
func phasesOf(cell trace.Cell) []phaseStyle {
	var names []string
	for _, run := range cell {
		for _, phase := range run.Curves.Phases {
			if !slices.Contains(names, phase.Name) {
				names = append(names, phase.Name)
			}
		}
	}
	phases := slices.DeleteFunc(slices.Clone(phaseStyles), func(p phaseStyle) bool { return !slices.Contains(names, p.phase) })
	for _, name := range slices.Sorted(slices.Values(names)) {
		if !slices.ContainsFunc(phases, func(p phaseStyle) bool { return p.phase == name }) {
			phases = append(phases, phaseStyle{name, figure.Style{Label: cmp.Or(study.OneLine(name), "Other"), Colour: figure.Orange}})
		}
	}
	return phases
}

func phasesFigure(v *numbers.View) []figure.Figure {
	f := figure.Figure{Name: "phases", Title: "Phases", Caption: "The fraction of runs in each phase at each step. The rest have stopped."}
	for key := range v.Cells() {
		if !v.Traits[key.Method].Phased || len(v.Drawable(key.Problem, key.Method)) == 0 {
			continue
		}
		cell := v.Drawable(key.Problem, key.Method)
		steps := stepsOf(cell)
		p := figure.Panel{
			Title: v.Label(key.Method) + " on " + v.Label(key.Problem), Problems: []string{v.Label(key.Problem)}, Method: v.Label(key.Method),
			X: figure.Axis{Label: "Steps", Max: math.Max(steps[len(steps)-1], 2)}, Y: figure.Axis{Label: "Fraction of runs", Max: 1},
		}
		low := make([]float64, len(steps))
		for _, phase := range phasesOf(cell) {
			high := fractionsAt(cell, steps, func(run trace.Run, step int) bool { return run.Curves.PhaseAt(step) == phase.phase })
			floats.Add(high, low)
			p.Series = append(p.Series, figure.Series{Style: phase.style, Mark: figure.Area, X: steps, Low: low, High: high})
			low = high
		}
		f.Panels = append(f.Panels, p)
	}
	return []figure.Figure{f}
}
