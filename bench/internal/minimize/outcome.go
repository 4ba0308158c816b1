package minimize

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/blossombench/blossombench/methods"
)

// BoundNote is empty if the point lies on no bound.
func (b Box) BoundNote(x []float64) string {
	lower, upper := b.OnBounds(x)
	var parts []string
	for i, labels := range [][]string{lower, upper} {
		for _, label := range labels {
			parts = append(parts, fmt.Sprintf("%s is on its %s bound", label, []string{"lower", "upper"}[i]))
		}
	}
	if parts == nil {
		return ""
	}
	return strings.Join(parts, ", ") + ", so a wider box may hold a better point"
}

// Text is the result for a person. It is empty if no value was finite.
func (o Outcome) Text(b Box) string {
	if o.Best.X == nil {
		return ""
	}
	text := fmt.Sprintf("x      %s\ny      %v\nsteps  %d\nstop   %s\n", b.Describe(o.Best.X), o.Best.Y, o.Steps, strings.TrimSuffix(string(o.Stop)+": "+o.Detail, ": "))
	if note := b.BoundNote(o.Recommended); note != "" {
		text += "bound  " + note + "\n"
	}
	if o.Noise.SD > 0 {
		text += fmt.Sprintf("noise  its standard deviation is about %.2g, so y is a lucky value\nuse    %s\ntrue y %s there\n", o.Noise.SD, b.Describe(o.Recommended), o.trueY())
	}
	return text
}

// trueYError is the half-width of a 95% interval.
func (o Outcome) trueYError() float64 { return 2 * o.Noise.Error }

// trueY gives the estimate of the value without noise, and its error.
func (o Outcome) trueY() string { return fmt.Sprintf("%.8g ± %.2g", o.Noise.Value, o.trueYError()) }

// JSON is the result for a program, on one line.
func (o Outcome) JSON(b Box) string {
	result := struct {
		X           []any          `json:"x"`
		Y           *float64       `json:"y"`
		Steps       int            `json:"steps"`
		Stop        methods.Stop   `json:"stop"`
		Detail      string         `json:"detail,omitempty"`
		Named       map[string]any `json:"named,omitempty"`
		OnLower     []string       `json:"on_lower_bound,omitempty"`
		OnUpper     []string       `json:"on_upper_bound,omitempty"`
		NoiseSD     float64        `json:"noise_sd,omitempty"`
		TrueY       *float64       `json:"true_y,omitempty"`
		TrueYError  float64        `json:"true_y_error,omitempty"`
		Recommended []any          `json:"recommended"`
	}{Steps: o.Steps, Stop: o.Stop, Detail: o.Detail, Named: map[string]any{}, NoiseSD: o.Noise.SD, TrueYError: o.trueYError()}
	if o.Best.X != nil {
		result.Y = &o.Best.Y
		result.OnLower, result.OnUpper = b.OnBounds(o.Recommended)
	}
	for i, x := range o.Best.X {
		if result.X = append(result.X, b[i].Value(x)); b[i].Name != "" {
			result.Named[b[i].Name] = b[i].Value(x)
		}
	}
	for i, x := range o.Recommended {
		result.Recommended = append(result.Recommended, b[i].Value(x))
	}
	if o.Noise.SD > 0 {
		result.TrueY = &o.Noise.Value
	}
	line, _ := json.Marshal(result) // its numbers are finite
	return string(line) + "\n"
}
