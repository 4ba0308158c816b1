package minimize

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/methods"
)

// Outcome is what a search found, counted over the journal's evaluations too.
type Outcome struct {
	Answer
	// Constraints has their names.
	Constraints   []string
	Steps, Rounds int
	Stop          methods.Stop
	Detail        string
	// Noise is zero unless the method found some. Its Value is in the user's sign, and is that at Recommended.
	Noise methods.Noise
	// Recommended is the point to use: the method's choice if there is noise, and otherwise the best.
	Recommended []float64
	// Residuals is set if the objective has them. Fit is nil unless the method measured what they determine.
	Residuals bool
	// required is set if there are constraints of which the journal knows nothing.
	required bool
	Fit      *journal.Fit
	// Front is nil unless there are several objectives. It is then the answer, if it has any point.
	Front *Front
}

// ending is what the journal keeps of it.
func (o Outcome) ending(failure error) journal.Ending {
	e := journal.Ending{Stop: o.Stop, Detail: o.Detail, Fit: o.Fit}
	if failure != nil {
		e.Detail = strings.ToValidUTF8(failure.Error(), "?")
	}
	e.Noise = o.noise()
	return e
}

// noise is nil unless the method found some.
func (o Outcome) noise() *journal.Noise {
	if o.Noise.SD == 0 && o.TrueG == nil || o.Recommended == nil {
		return nil
	}
	return &journal.Noise{SD: o.Noise.SD, Recommended: o.Recommended, TrueY: o.Noise.Value, TrueYError: o.trueYError(), Constraints: o.TrueG}
}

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

func (o Outcome) hasFront() bool { return o.Front != nil && o.Front.Entries != nil }

// Text is the result for a person. It is empty if no value was finite.
func (o Outcome) Text(b Box) string {
	if o.X == nil {
		return ""
	}
	steps := fmt.Sprintf("steps  %d", o.Steps)
	if o.Rounds != o.Steps {
		steps += fmt.Sprintf(", in %d rounds", o.Rounds)
	}
	steps += "\nstop   " + strings.TrimSuffix(string(o.Stop)+": "+o.Detail, ": ") + "\n"
	if o.hasFront() {
		return o.Front.text(b) + steps
	}
	text := fmt.Sprintf("x      %s\ny      %s\n", b.Describe(o.X), strings.Trim(fmt.Sprint(o.Values()), "[]"))
	if o.Constraints != nil {
		var values []string
		for j, name := range o.Constraints {
			values = append(values, fmt.Sprintf("%s=%.6g", name, o.G[j]))
		}
		text += "g      " + strings.Join(values, " ") + "\n"
	}
	if o.Constraints != nil && o.Feasible() {
		text += "active " + cmp.Or(words.List(o.Binding), "none") + "\n"
	}
	text += steps
	if advice := o.Advice(); advice != "" {
		text += "advice " + advice + "\n"
	}
	if note := b.BoundNote(o.Recommended); note != "" {
		text += "bound  " + note + "\n"
	}
	if o.Residuals {
		text += o.fitText(b)
	}
	if note := o.ConstraintNoise(o.Constraints); note != "" {
		text += "holds  " + note + "\n"
	}
	if o.Noise.SD > 0 && o.TrueG != nil {
		text += fmt.Sprintf("noise  the standard deviation of y is about %.2g\ntrue y %s\n", o.Noise.SD, o.trueY())
	} else if o.Noise.SD > 0 {
		text += fmt.Sprintf("noise  its standard deviation is about %.2g, so y is a lucky value\nuse    %s\ntrue y %s there\n",
			o.Noise.SD, b.Describe(o.Recommended), o.trueY())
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
		X           []any           `json:"x"`
		Y           *float64        `json:"y"`
		Steps       int             `json:"steps"`
		Stop        methods.Stop    `json:"stop"`
		Detail      string          `json:"detail,omitempty"`
		Named       map[string]any  `json:"named,omitempty"`
		OnLower     []string        `json:"on_lower_bound,omitempty"`
		OnUpper     []string        `json:"on_upper_bound,omitempty"`
		NoiseSD     float64         `json:"noise_sd,omitempty"`
		TrueY       *float64        `json:"true_y,omitempty"`
		TrueYError  float64         `json:"true_y_error,omitempty"`
		Recommended []any           `json:"recommended"`
		Rounds      int             `json:"rounds"`
		Feasible    bool            `json:"feasible"`
		Constraints []journal.Value `json:"constraints"`
		Active      []string        `json:"active,omitempty"`
		Advice      string          `json:"advice,omitempty"`
		Confidence  *float64        `json:"confidence,omitempty"`
		*fitResult
		*frontResult
	}{
		Steps: o.Steps, Stop: o.Stop, Detail: o.Detail, Named: map[string]any{}, NoiseSD: o.Noise.SD, TrueYError: o.trueYError(),
		Rounds: o.Rounds, Feasible: o.X != nil && o.Feasible(),
		Constraints: append([]journal.Value{}, o.G...), Active: o.Binding, Advice: o.Advice(),
	}
	if o.Front != nil {
		result.frontResult = o.Front.result(b)
	}
	if o.hasFront() { // no one point is the answer
		o.X = nil
		o.Recommended = nil
		result.Constraints = []journal.Value{}
		result.Active = nil
		result.Advice = ""
	}
	if o.X != nil && o.Front == nil {
		result.Y = new(float64(o.Y))
		result.OnLower, result.OnUpper = b.OnBounds(o.Recommended)
	}
	result.X, result.Recommended = b.values(o.X), b.values(o.Recommended)
	for i, value := range result.X {
		if b[i].Name != "" {
			result.Named[b[i].Name] = value
		}
	}
	if o.Noise.SD > 0 {
		result.TrueY = &o.Noise.Value
	}
	if o.TrueG != nil {
		result.Confidence = new(o.Confidence())
	}
	if o.Residuals {
		result.fitResult = o.fitResult(b)
	}
	line, _ := json.Marshal(result) // its numbers are finite
	return string(line) + "\n"
}
