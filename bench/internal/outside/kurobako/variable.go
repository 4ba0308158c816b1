package kurobako

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/axes"
)

// variable is the protocol's axis. Its range leaves out its upper end.
type variable struct {
	Name  string `json:"name"`
	Range struct {
		Type string `json:"type"`
		// Low and High are float64 when they are read. They are written as int64 for a discrete range, as the clients need.
		Low     any      `json:"low,omitempty"`
		High    any      `json:"high,omitempty"`
		Choices []string `json:"choices,omitempty"`
	} `json:"range"`
	Distribution string  `json:"distribution"`
	Constraint   *string `json:"constraint,omitempty"`
}

func continuous(name string, low, high any) variable {
	v := variable{Name: name, Distribution: "UNIFORM"}
	v.Range.Type, v.Range.Low, v.Range.High = "CONTINUOUS", low, high
	return v
}

// variableOf also names the capability that a solver needs for it.
func variableOf(name string, a axes.Axis) (v variable, capability string) {
	v = continuous(name, a.Lower, a.Upper)
	if a.Categories != nil {
		v.Range.Type = "CATEGORICAL"
		v.Range.Low = nil
		v.Range.High = nil
		v.Range.Choices = a.Categories
		return v, "CATEGORICAL"
	}
	if a.Discrete() {
		v.Range.Type, v.Range.Low, v.Range.High = "DISCRETE", int64(a.Lower), int64(a.Upper)+1
	}
	if a.Logarithmic() {
		v.Distribution = "LOG_UNIFORM"
	}
	return v, v.Distribution + "_" + v.Range.Type
}

// axis has no name, since the protocol's need be neither distinct nor plain.
func (v variable) axis() (a axes.Axis, err error) {
	low, hasLow := v.Range.Low.(float64)
	high, hasHigh := v.Range.High.(float64)
	logarithmic := v.Distribution == "LOG_UNIFORM"
	a.Lower, a.Upper = low, high
	switch {
	case v.Constraint != nil:
		return a, fmt.Errorf("its variable %.40q must have no constraint, since conditions are not supported", v.Name)
	case v.Range.Type == "CATEGORICAL":
		a.Categories = append([]string{}, v.Range.Choices...)
	case !hasLow || !hasHigh || v.Range.Type != "CONTINUOUS" && v.Range.Type != "DISCRETE":
		return a, fmt.Errorf("its variable %.40q must be CONTINUOUS or DISCRETE, with both bounds, or CATEGORICAL", v.Name)
	case !(low < high) || math.IsInf(high-low, 0) || logarithmic && low <= 0:
		return a, fmt.Errorf("its variable %.40q has the unusable range [%g, %g)", v.Name, low, high)
	case v.Range.Type == "DISCRETE" && logarithmic:
		a.Upper, a.Scale = high-1, axes.LogInt
	case v.Range.Type == "DISCRETE":
		a.Upper, a.Scale = high-1, axes.Int
	case logarithmic:
		a.Scale = axes.Log
	}
	if err := a.Validate(); err != nil {
		return a, fmt.Errorf("its variable %.40q: %w", v.Name, err)
	}
	return a, nil
}
