package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
)

// format is the journal's version, which its first line gives.
const format = 4

// Header is the first line, and a later one wherever the settings change.
type Header struct {
	Format int `json:"blossombench_journal"`
	// Command, Names, Pattern, Template, which is a digest, and the constraints are all that the values depend on.
	Command  []string `json:"command"`
	Names    []string `json:"names,omitempty"`
	Pattern  string   `json:"pattern,omitempty"`
	Template string   `json:"template,omitempty"`
	// Digest is that of a Python function, with its arguments. Another one may or may not give other values.
	Digest string `json:"digest,omitempty"`
	// SameTemplates are the digests of the template with other line ends, as git may give it.
	SameTemplates []string `json:"-"`
	// Constraints has their names, and ConstraintPatterns finds them, unless they follow the value.
	Constraints        []string `json:"constraints,omitempty"`
	ConstraintPatterns []string `json:"constraint_patterns,omitempty"`
	// Objectives is their number, or 0 for one.
	Objectives int `json:"objectives,omitempty"`
	// Residuals is set if each value is the sum of their squares.
	Residuals bool `json:"residuals,omitempty"`

	Lower []float64 `json:"lower"`
	Upper []float64 `json:"upper"`
	// Scales has each axis's scale, or its categories with / between them. An entry has a category's index.
	Scales   []string `json:"scales,omitempty"`
	Maximize bool     `json:"maximize,omitempty"`
	// With several objectives, MaximizeEach says it of each, and Reference may have the worst of interest.
	MaximizeEach []bool    `json:"maximize_each,omitempty"`
	Reference    []float64 `json:"reference,omitempty"`
	// Known are the evaluations from elsewhere. With them, the journal's first Warm ones were the method's warm start.
	Known []Entry `json:"known,omitempty"`
	Warm  int     `json:"warm,omitempty"`
}

// Entry is an evaluation, in the user's units and sign.
type Entry struct {
	X []float64 `json:"x"`
	Y Value     `json:"y"`
	// Others are the objectives after the first. A line has them all in a list, as its y. A point without a value may lack them.
	Others []Value `json:"-"`
	// G has the constraints' values. A point without a value may lack them.
	G []Value `json:"g,omitempty"`
	// R has the residuals. A known point lacks them.
	R vector.Vector `json:"r,omitempty"`
	// Step and Round count from 1. A line leaves them out if each is one more than any before it.
	Step  int `json:"step,omitempty"`
	Round int `json:"round,omitempty"`
	// Fault says why the program gave no value.
	Fault string `json:"fault,omitempty"`
	// Unasked is set for a point of the caller's own, in a run without rounds.
	Unasked bool `json:"unasked,omitempty"`
}

// retry is the line that withdraws so many entries before it.
type retry struct {
	Count int `json:"retry"`
}

// Value is written as a string if it is not finite, since JSON has no such numbers.
type Value float64

// MarshalJSON keeps every bit.
func (v Value) MarshalJSON() ([]byte, error) {
	text := strconv.FormatFloat(float64(v), 'g', -1, 64)
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		text = strconv.Quote(text)
	}
	return []byte(text), nil
}

// MarshalJSON gives several objectives one list.
func (e Entry) MarshalJSON() ([]byte, error) {
	type plain Entry
	if e.Others == nil {
		return json.Marshal(plain(e))
	}
	return json.Marshal(struct {
		plain
		Y []Value `json:"y"`
	}{plain(e), e.Values()})
}

// Values are all its objectives.
func (e Entry) Values() []Value { return append([]Value{e.Y}, e.Others...) }

// UnmarshalJSON refuses what the standard one would take for 0, such as null.
func (e *Entry) UnmarshalJSON(line []byte) error {
	var raw struct {
		X, G        []json.RawMessage
		Y           json.RawMessage
		R           vector.Vector
		Step, Round int32
		Fault       string
		Unasked     bool
	}
	if json.Unmarshal(line, &raw) != nil || raw.Step < 0 || raw.Round < 0 {
		return errors.New("it is not an evaluation")
	}
	for _, text := range raw.X {
		x, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			return fmt.Errorf("its x holds %.20s, which is not a number", text)
		}
		e.X = append(e.X, x)
	}
	for _, text := range raw.G {
		g, err := strconv.ParseFloat(string(bytes.Trim(text, `"`)), 64)
		if err != nil {
			return fmt.Errorf("its g holds %.20s, which is not a number", text)
		}
		e.G = append(e.G, Value(g))
	}
	e.R, e.Unasked = raw.R, raw.Unasked
	var list vector.Vector
	if bytes.HasPrefix(raw.Y, []byte("[")) && json.Unmarshal(raw.Y, &list) == nil && len(list) > 1 {
		*e = e.With(methods.Observation{Objectives: list})
		raw.Y, _ = e.Y.MarshalJSON()
	}
	y, err := strconv.ParseFloat(string(bytes.Trim(raw.Y, `"`)), 64)
	e.Y, e.Step, e.Round, e.Fault = Value(y), int(raw.Step), int(raw.Round), raw.Fault
	if err != nil {
		return errors.New("its y is not a number")
	}
	return nil
}

// fits reports whether an entry has a value for each constraint and objective, or has no need to.
func (h Header) fits(e Entry) bool {
	objectives := 1+len(e.Others) == max(h.Objectives, 1) || e.Others == nil && !e.HasValue()
	return objectives && (len(e.G) == len(h.Constraints) || e.G == nil && !e.HasValue())
}

func (h Header) contains(x []float64) bool {
	inside := len(x) == len(h.Lower)
	for i := 0; inside && i < len(x); i++ {
		inside = h.Lower[i] <= x[i] && x[i] <= h.Upper[i]
	}
	return inside
}

// sameObjective says why values made under this header are of no use under another.
func (h Header) sameObjective(other Header) error {
	switch {
	case !slices.Equal(h.Command, other.Command):
		return fmt.Errorf("it holds values of another command, %q", h.Command)
	case len(h.Lower) != len(other.Lower):
		return fmt.Errorf("it has %d axes, not %d", len(h.Lower), len(other.Lower))
	case !slices.Equal(h.Names, other.Names):
		return fmt.Errorf("its axes have other names, %q", h.Names)
	case !h.sameKinds(other):
		return fmt.Errorf("its axes, %q, have categories where these have numbers, or numbers where these have categories", h.Scales)
	case h.Pattern != other.Pattern:
		return fmt.Errorf("its values were read with another pattern, %q", h.Pattern)
	case len(h.Constraints) != len(other.Constraints):
		return fmt.Errorf("it has %d constraints, not %d", len(h.Constraints), len(other.Constraints))
	case !slices.Equal(h.ConstraintPatterns, other.ConstraintPatterns):
		return fmt.Errorf("its constraints were read with other patterns, %q", h.ConstraintPatterns)
	case h.Objectives != other.Objectives:
		return fmt.Errorf("it has %d objectives, not %d", max(h.Objectives, 1), max(other.Objectives, 1))
	case h.Residuals && !other.Residuals:
		return errors.New("it holds residuals, and this run has none")
	case !h.Residuals && other.Residuals:
		return errors.New("it holds no residuals; its report has a file of its evaluations, which can serve as known ones")
	case h.Template != other.Template:
		return errors.New("its values came from another template")
	}
	return nil
}

// Sign turns the user's values into those to minimise, and back.
func (h Header) Sign() float64 {
	if h.Maximize {
		return -1
	}
	return 1
}

// HasValue is false of NaN and of the infinities.
func (e Entry) HasValue() bool {
	lacks := func(y Value) bool { return math.IsNaN(float64(y)) || math.IsInf(float64(y), 0) }
	return !lacks(e.Y) && !slices.ContainsFunc(e.Others, lacks)
}

// Minimised turns the user's values of several objectives into those to minimise, and back.
func (h Header) Minimised(values []float64) []float64 {
	values = slices.Clone(values)
	for k := range values {
		if h.MaximizeEach != nil && h.MaximizeEach[k] {
			values[k] = -values[k]
		}
	}
	return values
}

// WhyValueless is for an entry that has no value.
func (e Entry) WhyValueless() string {
	i := slices.IndexFunc(e.R, func(r float64) bool { return math.IsNaN(r) || math.IsInf(r, 0) })
	switch {
	case e.Fault != "":
		return e.Fault
	case i >= 0 && len(e.R) > 1:
		return fmt.Sprintf("residual %d of %d was %v", i+1, len(e.R), e.R[i])
	}
	if e.Others != nil {
		return fmt.Sprint("its values were ", e.Values())
	}
	return fmt.Sprint("its value was ", e.Y)
}

// Observation is an entry as a method takes it: to be minimised, and with a value for each constraint.
func (h Header) Observation(e Entry) methods.Observation {
	o := methods.Observe(h.Sign()*float64(e.Y), slices.Repeat([]float64{math.NaN()}, len(h.Constraints))...)
	for j, g := range e.G {
		o.Constraints[j] = float64(g)
	}
	if h.Objectives > 1 {
		o.Objectives = slices.Repeat([]float64{math.NaN()}, h.Objectives)
		for k, y := range e.Values() {
			o.Objectives[k] = float64(y)
		}
		o.Objectives = h.Minimised(o.Objectives)
	}
	if e.HasValue() {
		o.Residuals = e.R
	}
	return o
}

// With returns the entry of an observation that is in the user's sign.
func (e Entry) With(o methods.Observation) Entry {
	e.Y, e.R = Value(o.Y()), o.Residuals
	for k := 1; k < len(o.Objectives); k++ {
		e.Others = append(e.Others, Value(o.Objectives[k]))
	}
	for _, g := range o.Constraints {
		e.G = append(e.G, Value(g))
	}
	return e
}

// Feasible reports whether the entry has a value, and every constraint holds.
func (e Entry) Feasible() bool {
	return e.HasValue() && !slices.ContainsFunc(e.G, func(g Value) bool { return !(g <= 0) })
}
