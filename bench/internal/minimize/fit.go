package minimize

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/words"
)

// What the standard errors rest on, and why there may be none.
const (
	Assumptions = "the errors of the data are independent and of one size, and the model is right, and nearly linear within them"
	Unmeasured  = "there are no standard errors, since only blossom-plus measures them, once its lowest descent has ended, " +
		"and not under heavy noise"
)

// Caveats say what the residuals leave open at the point x.
func (b Box) Caveats(fit *journal.Fit, x []float64, constrained bool) (caveats []string) {
	var free, loose, pairs []string
	for _, i := range fit.Unidentified {
		if math.IsInf(fit.StandardErrors[i], 1) {
			free = append(free, b.Label(i))
		} else {
			loose = append(loose, b.Label(i))
		}
	}
	const strong = 0.99
	for i, row := range fit.Correlations {
		for j, correlation := range row[:i] {
			if math.Abs(correlation) > strong {
				pairs = append(pairs, fmt.Sprintf("%s and %s (%.4f)", b.Label(j), b.Label(i), correlation))
			}
		}
	}
	const maxPairs = 6
	if len(pairs) > maxPairs {
		pairs = append(pairs[:maxPairs], "and more")
	}
	lower, upper := b.OnBounds(x)
	for _, caveat := range []struct {
		holds bool
		text  string
	}{
		{fit.DegreesOfFreedom == 0, "there are no more residuals than parameters, so the size of their errors is not known"},
		{fit.Patterned, "neighbouring residuals are alike, so the errors may be too small, and the model or this fit may be wrong"},
		{free != nil, "the data do not determine " + words.List(free) + ": other values fit as well"},
		{loose != nil, "the data hardly determine " + words.List(loose) + ": the standard error is wider than the axis"},
		{pairs != nil, "these are strongly correlated: " + strings.Join(pairs, ", ")},
		{lower != nil || upper != nil || constrained, "the errors take no account of the bound or the constraint at which this fit lies"},
		{slices.ContainsFunc(b, isChoice), "the errors take each whole number and category as known"},
	} {
		if caveat.holds {
			caveats = append(caveats, caveat.text)
		}
	}
	return caveats
}

func (o Outcome) fitText(b Box) string {
	if o.Fit == nil {
		return fmt.Sprintf("fit    %d residuals; %s\n", len(o.R), Unmeasured)
	}
	text := fmt.Sprintf("fit    %d residuals", len(o.R))
	if o.Fit.DegreesOfFreedom > 0 {
		text += fmt.Sprintf(", of standard deviation %.3g. The standard errors below assume that %s", o.Fit.SD, Assumptions)
	}
	text += "\n"
	for i, standardError := range o.Fit.StandardErrors {
		if standardError < math.Inf(1) {
			text += fmt.Sprintf("       %s = %.7g ± %.3g\n", b.Label(i), o.Recommended[i], standardError)
		}
	}
	for _, caveat := range b.Caveats(o.Fit, o.Recommended, o.Binding != nil) {
		text += "note   " + caveat + "\n"
	}
	for _, minimum := range o.Fit.Minima {
		text += fmt.Sprintf("also   %s fits nearly as well, with y = %.7g\n", b.Describe(minimum.X), minimum.Y)
	}
	return text
}

// fitResult is a fit's part of the JSON. What was not measured, or is not finite, is null.
type fitResult struct {
	Residuals        []float64    `json:"residuals"`
	ResidualSD       *float64     `json:"residual_sd"`
	DegreesOfFreedom *int         `json:"degrees_of_freedom"`
	StandardErrors   []*float64   `json:"standard_errors"`
	Correlations     [][]*float64 `json:"correlations"`
	Unidentified     []any        `json:"unidentified"`
	Minima           []jsonPoint  `json:"minima"`
	Caveats          []string     `json:"caveats"`
}

type jsonPoint struct {
	X           []any           `json:"x"`
	Y           any             `json:"y"`
	Constraints []journal.Value `json:"constraints,omitempty"`
}

func (o Outcome) fitResult(b Box) *fitResult {
	r := &fitResult{Residuals: o.R, Caveats: []string{Unmeasured}}
	if o.Fit == nil || o.X == nil {
		return r
	}
	r.DegreesOfFreedom = &o.Fit.DegreesOfFreedom
	r.StandardErrors = finiteOrNull(o.Fit.StandardErrors)
	r.Unidentified, r.Minima = []any{}, []jsonPoint{}
	r.Caveats = append([]string{}, b.Caveats(o.Fit, o.Recommended, o.Binding != nil)...)
	if o.required {
		r.Caveats = append(r.Caveats, "the errors take no account of the required constraints")
	}
	if o.Fit.DegreesOfFreedom > 0 {
		r.ResidualSD = &o.Fit.SD
	}
	for _, row := range o.Fit.Correlations {
		r.Correlations = append(r.Correlations, finiteOrNull(row))
	}
	for _, i := range o.Fit.Unidentified {
		if b[i].Name == "" {
			r.Unidentified = append(r.Unidentified, i)
		} else {
			r.Unidentified = append(r.Unidentified, b[i].Name)
		}
	}
	for _, minimum := range o.Fit.Minima {
		r.Minima = append(r.Minima, jsonPoint{X: b.values(minimum.X), Y: minimum.Y})
	}
	return r
}

func finiteOrNull(values []float64) []*float64 {
	list := make([]*float64, len(values))
	for i, value := range values {
		if math.Abs(value) <= math.MaxFloat64 {
			list[i] = &value
		}
	}
	return list
}
