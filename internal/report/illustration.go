package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bayes"
	"github.com/blossombench/blossombench/internal/catalogue"
	"github.com/blossombench/blossombench/internal/convex"
	"github.com/blossombench/blossombench/internal/figure"
	"github.com/blossombench/blossombench/internal/regret"
	"github.com/blossombench/blossombench/internal/runner"
	"github.com/blossombench/blossombench/internal/spec"
	"github.com/blossombench/blossombench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// illustration is the paper's Figure 3, from the study's first run, which must be
// BLOSSOM on a 1-D draw. A trace holds no posterior, so the model is fitted again
// to the stored points, from the run's own seed.
func (r *results) illustration() []figure.Figure {
	key := trace.Key{Problem: r.Problems[0], Method: r.Methods[0]}
	problem, unknown := catalogue.Catalogue{}.Problem(key.Problem)
	t, unread := r.folder.Trace(key)
	if unknown != nil || problem.Dim() != 1 || spec.Of(key.Problem).Name != "gpdraw" || spec.Of(key.Method).Name != "blossom" {
		return nil
	}
	if r.lacking = unread != nil; r.lacking {
		return nil
	}
	objectiveSeed, methodSeed := runner.Seeds(r.Seed, problem.Identity, 0)
	objective, _ := problem.Instance(objectiveSeed)(context.Background()) // a draw always opens
	keys := spec.Of(key.Method).Keys
	fitter := bayes.Fitter{Settings: bayes.Settings{Model: methods.Model(keys["model"]), Counts: methods.Counts(keys["counts"])}, Seed: methodSeed}

	f := figure.Figure{Name: "illustration", Caption: "The first step of regret reduction and the first of the local search, in one run. " +
		"The band is two posterior standard deviations. The acquisition, GRR, is scaled to a greatest value of 1; only its solid part may be chosen."}
	var points [][]float64
	var values []float64
	wanted := []string{"grr", "local"}
	for _, step := range t.History {
		if step.Phase != "random" && len(wanted) > 0 {
			m := fitter.Fit(points, values)
			if i := slices.Index(wanted, step.Phase); i >= 0 {
				wanted = wanted[i+1:]
				if ball := convex.FindBall(m); ball.Radius > 0 { // it can be lost if other code made the run
					f.Panels = append(f.Panels, stepPanel(m, ball, objective.F, values, step))
				}
			}
		}
		points, values = append(points, step.X), append(values, step.Y)
	}
	return []figure.Figure{f}
}

func stepPanel(m *bayes.Model, ball convex.Ball, f func([]float64) float64, values []float64, step trace.Step) figure.Panel {
	xs := floats.Span(make([]float64, 801), -1, 1)
	grid := slices.Collect(slices.Chunk(xs, 1))
	truth := figure.Series{Style: figure.Style{Label: "Objective", Colour: figure.Black, Variant: 2}, X: xs}
	posterior := figure.Series{Style: figure.Style{Label: "Posterior", Colour: figure.Blue}, X: xs}
	offset := values[0] - m.Scale*m.Values[0]
	for _, site := range m.Marginals(grid) {
		mean, sd := offset+m.Scale*site.Mean, m.Scale*site.SD
		truth.Y = append(truth.Y, f(site.X))
		posterior.Y, posterior.Low, posterior.High = append(posterior.Y, mean), append(posterior.Low, mean-2*sd), append(posterior.High, mean+2*sd)
	}
	bottom, top := slices.Min(slices.Concat(posterior.Low, truth.Y))-0.2, slices.Max(slices.Concat(posterior.High, truth.Y))+0.2
	estimate := regret.Global(m, ball)
	outcome := map[string]string{"grr": "so explore outside", "local": "so search locally"}[step.Phase]
	return figure.Panel{
		Title: fmt.Sprintf("Step %d: global regret %.2g, %s", len(values)+1, estimate.Global*m.Scale, outcome),
		X:     figure.Axis{Label: "x", Min: -1, Max: 1}, Y: figure.Axis{Label: "f(x)", Min: bottom, Max: top},
		Series: []figure.Series{
			convexRegion(ball, bottom, top), truth, posterior,
			{Style: figure.Style{Label: "Evaluations", Colour: figure.Black}, Mark: figure.Points, X: slices.Concat(m.Points...), Y: values},
			{Style: figure.Style{Label: "Next point", Colour: figure.Vermilion, Variant: 1}, Mark: figure.Points, X: step.X, Y: []float64{step.Y}},
		},
		Strip: acquisitionStrip(xs, m.Improvement(estimate.LocalMean).Values(grid), ball),
	}
}

func convexRegion(ball convex.Ball, bottom, top float64) figure.Series {
	return figure.Series{
		Style: figure.Style{Label: "Convex region", Colour: figure.Orange}, Mark: figure.Area,
		X: []float64{ball.Centre[0] - ball.Radius, ball.Centre[0] + ball.Radius}, Low: []float64{bottom, bottom}, High: []float64{top, top},
	}
}

func acquisitionStrip(xs, logWorth []float64, ball convex.Ball) *figure.Panel {
	const bottom, top = -0.05, 1.1
	p := &figure.Panel{Y: figure.Axis{Label: "GRR", Min: bottom, Max: top, Names: fractionTicks}, Series: []figure.Series{convexRegion(ball, bottom, top)}}
	worth, greatest := make([]float64, len(xs)), slices.Max(logWorth)
	for i, value := range logWorth {
		worth[i] = math.Exp(value - greatest)
	}
	left, _ := slices.BinarySearch(xs, ball.Centre[0]-ball.Radius)
	right, _ := slices.BinarySearch(xs, ball.Centre[0]+ball.Radius)
	style := figure.Style{Colour: figure.Green}
	p.Series = append(p.Series, figure.Series{Style: style, Mark: figure.Faint, X: xs, Y: worth},
		figure.Series{Style: style, X: xs[:left], Y: worth[:left]}, figure.Series{Style: style, X: xs[right:], Y: worth[right:]})
	return p
}
