package sections

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/picture"
)

var illustrationSection = Section{
	Parts: []Part{{Name: "illustration", Figures: illustration, Scope: EachProblem}},
	Needs: "blossom as the first method, a built-in problem of one dimension, such as gpdraw:dim=1, as the first problem, " +
		"and a budget that lets it find a convex region",
}

// illustration is the paper's Figure 3, from the snapshots of the study's first run.
func illustration(v *numbers.View) []figure.Figure {
	cell := v.Cell(v.Problems[0], v.Methods[0])
	if len(cell) == 0 || !v.Illustrates(cell[0].Key) {
		return nil
	}
	v.Lacking = !cell[0].Illustrated()
	if v.Lacking {
		return nil
	}
	f := figure.Figure{Name: "illustration", Title: "Two steps of one run",
		Caption: "The first step of regret reduction and the first of the local search, in one run. " +
			"The band is two posterior standard deviations. The acquisition, GRR, is scaled to a greatest value of 1; " +
			"only its solid part may be chosen."}
	drawn := cell[0].Curves.Illustration
	for _, snapshot := range drawn.Snapshots {
		p := snapshotPanel(drawn, snapshot)
		p.Problems = v.LabelsOf(v.Problems[:1])
		f.Panels = append(f.Panels, p)
	}
	return []figure.Figure{f}
}

func widen(values []float32) []float64 {
	wide := make([]float64, len(values))
	for i, value := range values {
		wide[i] = float64(value)
	}
	return wide
}

func snapshotPanel(drawn *trace.Illustration, s picture.Snapshot) figure.Panel {
	xs := floats.Span(make([]float64, picture.GridPoints), drawn.Lower, drawn.Upper)
	n := s.Evaluations
	truth := figure.Series{
		Style: figure.Style{Label: "Objective", Colour: figure.Black, Variant: 2}, Mark: figure.Plain, X: xs, Y: widen(drawn.Objective),
	}
	posterior := figure.Series{Style: figure.Style{Label: "Posterior", Colour: figure.Blue}, Mark: figure.Plain, X: xs, Y: widen(s.Mean)}
	floats.AddConst(drawn.Y[0], posterior.Y)
	posterior.Low = floats.AddScaledTo(make([]float64, len(xs)), posterior.Y, -2, widen(s.SD))
	posterior.High = floats.AddScaledTo(make([]float64, len(xs)), posterior.Y, 2, widen(s.SD))
	bottom := slices.Min(slices.Concat(posterior.Low, truth.Y))
	top := slices.Max(slices.Concat(posterior.High, truth.Y))
	bottom, top = bottom-(top-bottom)/20, top+(top-bottom)/20
	onAxis := func(u float64) float64 { return drawn.Lower + (u+1)/2*(drawn.Upper-drawn.Lower) }
	ball := []float64{onAxis(s.Centre - s.Radius), onAxis(s.Centre + s.Radius)}
	outcome := "so explore outside"
	if s.Final {
		outcome = "so search locally"
	}
	return figure.Panel{
		Title: fmt.Sprintf("Step %d: global regret %.2g, %s", n+1, s.Regret, outcome),
		X:     figure.Axis{Label: "x", Min: drawn.Lower, Max: drawn.Upper}, Y: figure.Axis{Label: "f(x)", Min: bottom, Max: top},
		Series: []figure.Series{
			convexRegion(ball, bottom, top), truth, posterior,
			{Style: figure.Style{Label: "Evaluations", Colour: figure.Black}, Mark: figure.Scatter, X: drawn.X[:n], Y: drawn.Y[:n]},
			{Style: figure.Style{Label: "Next point", Colour: figure.Vermilion, Symbol: 2},
				Mark: figure.Scatter, X: drawn.X[n : n+1], Y: drawn.Y[n : n+1]},
		},
		Strip: acquisitionStrip(xs, widen(s.Acquisition), ball),
	}
}

func convexRegion(ends []float64, bottom, top float64) figure.Series {
	return figure.Series{
		Style: figure.Style{Label: "Convex region", Colour: figure.Orange}, Mark: figure.Area,
		Guide: true, X: ends, Low: []float64{bottom, bottom}, High: []float64{top, top},
	}
}

func acquisitionStrip(xs, acquisition, ball []float64) *figure.Panel {
	const bottom, top = -0.05, 1.1
	left, _ := slices.BinarySearch(xs, ball[0])
	right, _ := slices.BinarySearch(xs, ball[1])
	style := figure.Style{Colour: figure.Green}
	return &figure.Panel{Y: figure.Axis{Label: "GRR", Min: bottom, Max: top, Names: fractionTicks}, Series: []figure.Series{
		convexRegion(ball, bottom, top), {Style: style, Mark: figure.Faint, X: xs, Y: acquisition},
		{Style: style, Mark: figure.Plain, X: xs[:left], Y: acquisition[:left]},
		{Style: style, Mark: figure.Plain, X: xs[right:], Y: acquisition[right:]},
	}}
}
