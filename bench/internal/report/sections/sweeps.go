package sections

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

var (
	sweepSection = Section{
		Parts: []Part{{Name: "sweep", Figures: sweepFigure, Scope: EachCell}}, Needs: "methods with a target or a tol",
	}
	calibrationSection = Section{
		Parts: []Part{{Name: "calibration", Figures: calibrationFigure, Scope: EachCell}}, Needs: "methods whose target or tol is a regret",
	}
)

// sweep is the methods of a study that differ only in their threshold, loosest first.
type sweep struct {
	figure.Style
	rule    spec.Spec
	methods []string
}

// ruleColours leave out those of the two BLOSSOMs, beside which the rules are drawn.
var ruleColours = map[methods.Rule]study.Colour{
	methods.GainRule: study.Blue, methods.PIRule: study.Sky, methods.DistanceRule: study.Grey, methods.EIRule: study.Green,
	methods.GapRule: study.Orange, methods.PRBRule: study.Purple, methods.EMMRRule: 0x332288ff, "patience": 0x882255ff,
}

func thresholdText(method string) string {
	keys := spec.Of(method).Keys
	return cmp.Or(keys["patience"], keys["target"], keys["tol"])
}

// threshold is 0 for a method that states none.
func threshold(method string) float64 {
	value, _ := strconv.ParseFloat(thresholdText(method), 64)
	return value
}

func sweeps(v *numbers.View) []sweep {
	var sweeps []sweep
	for _, method := range v.Methods {
		if threshold(method) == 0 {
			continue
		}
		rule := spec.Of(method).Without("target", "tol", "patience")
		if spec.Of(method).Keys["patience"] != "" {
			rule.Keys["stop"] = "patience"
		}
		i := slices.IndexFunc(sweeps, func(s sweep) bool { return s.rule.String() == rule.String() })
		if i < 0 {
			i, sweeps = len(sweeps), append(sweeps, sweep{rule: rule})
		}
		sweeps[i].methods = append(sweeps[i].methods, method)
	}
	var names, labels []string
	var colours []study.Colour
	for _, s := range sweeps {
		slices.SortStableFunc(s.methods, func(a, b string) int { return cmp.Compare(threshold(b), threshold(a)) })
		name, colour := s.rule.Name, v.Traits[s.methods[0]].Colour
		if stop, ruled := s.rule.Keys["stop"]; ruled { // a rule, not its acquisition, decides the colour
			name, colour = "stop="+stop, ruleColours[methods.Rule(stop)]
		}
		names = append(names, name)
		labels = append(labels, sweepLabel(v, s))
		colours = append(colours, colour)
	}
	for i, style := range figure.Styles(names, labels, colours) {
		sweeps[i].Style = style
		if v.Coloured[sweeps[i].methods[0]] != 0 {
			sweeps[i].Colour = v.Styles[sweeps[i].methods[0]].Colour
		}
	}
	return sweeps
}

// sweepLabel is what the methods' labels share before their last word, or else the rule.
func sweepLabel(v *numbers.View, s sweep) string {
	stem := func(method string) string { return v.Label(method)[:max(strings.LastIndex(v.Label(method), " "), 0)] }
	label := stem(s.methods[0])
	if label == "" || slices.ContainsFunc(s.methods, func(method string) bool { return stem(method) != label }) {
		return s.rule.String()
	}
	return label
}

// meanRegrets is a sweep's mean regrets on a problem, against some figure of each method.
func meanRegrets(v *numbers.View, problem string, s sweep, across func(method string, runs trace.Cell) float64) figure.Series {
	series := figure.Series{Style: s.Style, Mark: figure.Joined}
	for _, method := range s.methods {
		if runs := v.Cell(problem, method).Finished(); len(runs) > 0 {
			series.X = append(series.X, across(method, runs))
			series.Y = append(series.Y, measures[0].mean(runs))
			series.Tags = append(series.Tags, thresholdText(method))
			series.Methods = append(series.Methods, v.Label(method))
		}
	}
	return series
}

var meanRegretAxis = figure.Axis{Label: "Mean final regret", Log: true}

const meanRegretCaption = " A mean is set by its few largest runs, so where none missed it is far too low, and no interval can be trusted."

func sweepFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{{
		Name: "sweep", Title: "Stopping rules, threshold by threshold",
		Caption: "Mean steps against mean final regret, with each threshold beside its symbol. Lower left is better." + meanRegretCaption,
		Panels: perProblem(v, func(problem string) figure.Panel {
			p := figure.Panel{X: figure.Axis{Label: "Mean steps"}, Y: meanRegretAxis}
			for _, s := range sweeps(v) {
				p.Series = append(p.Series, meanRegrets(v, problem, s, func(_ string, runs trace.Cell) float64 { return measures[1].mean(runs) }))
			}
			return p
		}),
	}}
}

// calibrationFigure is the right panel of the paper's Figure 4, for every rule whose threshold is a regret.
func calibrationFigure(v *numbers.View) []figure.Figure {
	return []figure.Figure{{
		Name: "calibration", Title: "Regret against the regret asked for",
		Caption: "Mean final regret against the regret that was asked for." + meanRegretCaption,
		Panels: perProblem(v, func(problem string) figure.Panel {
			p := figure.Panel{X: figure.Axis{Label: "Regret asked for", Log: true}, Y: meanRegretAxis}
			least, most := math.Inf(1), 0.0
			for _, s := range sweeps(v) {
				if v.Traits[s.methods[0]].RegretThreshold {
					series := meanRegrets(v, problem, s, func(method string, _ trace.Cell) float64 { return threshold(method) })
					series.Tags = nil // the axis gives them
					p.Series = append(p.Series, series)
					least = min(least, threshold(s.methods[len(s.methods)-1]))
					most = max(most, threshold(s.methods[0]))
				}
			}
			if ends := []float64{least / 3, most * 3}; most > 0 {
				p.Series = append(p.Series, figure.Series{
					Style: figure.Style{Label: "As asked", Colour: figure.Grey, Variant: 1}, Mark: figure.Plain, Guide: true, X: ends, Y: ends,
				})
			}
			return p
		}),
	}}
}
