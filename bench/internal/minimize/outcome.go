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
	if note := b.BoundNote(o.Best.X); note != "" {
		text += "bound  " + note + "\n"
	}
	if o.NoiseSD > 0 {
		text += fmt.Sprintf("noise  its standard deviation is about %.2g; y is a lucky value, and the true one is about %.6g\n", o.NoiseSD, o.TrueValue)
	}
	return text
}

// JSON is the result for a program, on one line.
func (o Outcome) JSON(b Box) string {
	result := struct {
		X       []any          `json:"x"`
		Y       *float64       `json:"y"`
		Steps   int            `json:"steps"`
		Stop    methods.Stop   `json:"stop"`
		Detail  string         `json:"detail,omitempty"`
		Named   map[string]any `json:"named,omitempty"`
		OnLower []string       `json:"on_lower_bound,omitempty"`
		OnUpper []string       `json:"on_upper_bound,omitempty"`
		NoiseSD float64        `json:"noise_sd,omitempty"`
		TrueY   *float64       `json:"true_y,omitempty"`
	}{Steps: o.Steps, Stop: o.Stop, Detail: o.Detail, Named: map[string]any{}, NoiseSD: o.NoiseSD}
	if o.Best.X != nil {
		result.Y = &o.Best.Y
		result.OnLower, result.OnUpper = b.OnBounds(o.Best.X)
	}
	for i, x := range o.Best.X {
		if result.X = append(result.X, b[i].Value(x)); b[i].Name != "" {
			result.Named[b[i].Name] = b[i].Value(x)
		}
	}
	if o.NoiseSD > 0 {
		result.TrueY = &o.TrueValue
	}
	line, _ := json.Marshal(result) // its numbers are finite
	return string(line) + "\n"
}
