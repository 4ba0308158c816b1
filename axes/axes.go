// Package axes describes the settings of a problem: real or whole numbers, searched evenly or in the logarithm, and categories.
//
// A point has one float64 for each axis, in the user's units. A category is its index.
//
// A method that knows only boxes searches an encoding, with one coordinate for each axis. That is the natural logarithm on a logarithmic
// axis. Whole numbers, steps and categories get half a step more at each end and are rounded, so that the ends are as likely as the rest.
package axes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Scale says which numbers an axis has, and how they are searched.
type Scale string

// The scales. An empty Scale means [Linear]. A Scale such as "by=0.25" has the values from the lower bound up, in those steps.
const (
	Linear Scale = "linear"
	Log    Scale = "log"
	Int    Scale = "int"
	LogInt Scale = "logint"
)

// Axis is one setting.
type Axis struct {
	// Name may be empty.
	Name  string
	Scale Scale
	// Lower and Upper are both included. An axis with equal bounds is held fixed.
	Lower, Upper float64
	// Categories, if there are any, take the place of the scale and the bounds. They have no order.
	Categories []string
}

// Bounds are the least and the greatest value.
func (a Axis) Bounds() (lower, upper float64) {
	if a.Categories != nil {
		return 0, float64(len(a.Categories) - 1)
	}
	return a.Lower, a.Upper
}

// Discrete reports whether the values are whole numbers, steps or categories.
func (a Axis) Discrete() bool { return a.Step() != 0 }

// Logarithmic reports whether the axis is searched in the logarithm.
func (a Axis) Logarithmic() bool { return a.Categories == nil && (a.Scale == Log || a.Scale == LogInt) }

// isWhole leaves a float room for the halves between whole numbers.
func isWhole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) < 1<<51 }

// Contains reports whether x is a legal value.
func (a Axis) Contains(x float64) bool {
	lower, upper := a.Bounds()
	return lower <= x && x <= upper && (!a.Discrete() || a.rounded(x) == x)
}

// Validate reports the first thing wrong with the axis.
func (a Axis) Validate() error {
	for i, category := range a.Categories {
		if category == "" || slices.Contains(a.Categories[:i], category) {
			return fmt.Errorf("the category %q is empty, or is there twice", category)
		}
	}
	switch lower, upper := a.Bounds(); {
	case a.Categories != nil && len(a.Categories) == 0:
		return errors.New("it has no category")
	case !slices.Contains([]Scale{"", Linear, Log, Int, LogInt}, a.Scale) && !a.stepped():
		return fmt.Errorf("unknown scale %q; it must be linear, log, int or logint, or a positive step, as in by=0.25", a.Scale)
	case upper < lower:
		return fmt.Errorf("the lower bound %g is above the upper bound %g", lower, upper)
	case math.IsNaN(upper-lower) || math.IsInf(upper-lower, 0):
		return fmt.Errorf("the width of [%g, %g] is not a finite number", lower, upper)
	case a.Logarithmic() && lower <= 0:
		return fmt.Errorf("a %s axis must lie above 0, and %q does not", a.Scale, a)
	case a.stepped():
		return a.validateSteps()
	case a.Discrete() && (!isWhole(lower) || !isWhole(upper)):
		return fmt.Errorf("the bounds of an int axis must be whole numbers of up to 15 digits, and %q are not", a)
	}
	return nil
}

// Encode gives the coordinate of a value.
func (a Axis) Encode(x float64) float64 {
	if a.Logarithmic() {
		return elementary.Log(x)
	}
	return x
}

// Encoded gives the bounds of the coordinate.
func (a Axis) Encoded() (lower, upper float64) {
	lower, upper = a.Bounds()
	if a.Discrete() && lower < upper {
		lower, upper = lower-float64(a.Step()/2), upper+float64(a.Step()/2)
	}
	return a.Encode(lower), a.Encode(upper)
}

// Decode gives the legal value nearest to a coordinate.
func (a Axis) Decode(u float64) float64 {
	lower, upper := a.Bounds()
	if a.Logarithmic() {
		switch {
		case u <= a.Encode(lower): // exp(log x) need not be x
			return lower
		case u >= a.Encode(upper):
			return upper
		}
		u = elementary.Exp(u)
	}
	if a.Discrete() {
		u = a.rounded(u)
	}
	return max(lower, min(u, upper))
}

// Box is all the axes of a problem.
type Box []Axis

// Between is the box of linear axes with these bounds, of which there must be as many of each.
func Between(lower, upper []float64) Box {
	box := make(Box, len(lower))
	for i := range box {
		box[i] = Axis{Lower: lower[i], Upper: upper[i]}
	}
	return box
}

// Validate reports the first thing wrong with the box.
func (b Box) Validate() error {
	if len(b) == 0 {
		return errors.New("the box has no axes")
	}
	for i, a := range b {
		err := a.Validate()
		if a.Name != "" && slices.ContainsFunc(b[:i], func(earlier Axis) bool { return earlier.Name == a.Name }) {
			err = cmp.Or(err, fmt.Errorf("the name %s is taken", a.Name))
		}
		if err != nil {
			return fmt.Errorf("axis %d: %w", i+1, err)
		}
	}
	return nil
}

// Plain reports whether every axis is linear, so that the encoding changes nothing.
func (b Box) Plain() bool {
	return !slices.ContainsFunc(b, func(a Axis) bool { return a.Discrete() || a.Logarithmic() })
}

// Contains reports whether x is a legal point.
func (b Box) Contains(x []float64) bool { return slices.EqualFunc(b, x, Axis.Contains) }

// Bounds are those of each axis.
func (b Box) Bounds() (lower, upper []float64) { return b.limits(Axis.Bounds) }

// Encoded is the box that a method searches if it knows only boxes.
func (b Box) Encoded() (lower, upper []float64) { return b.limits(Axis.Encoded) }

func (b Box) limits(of func(Axis) (lower, upper float64)) (lower, upper []float64) {
	lower, upper = make([]float64, len(b)), make([]float64, len(b))
	for i, a := range b {
		lower[i], upper[i] = of(a)
	}
	return lower, upper
}

// Encode gives the coordinates of a point.
func (b Box) Encode(x []float64) []float64 { return b.mapped(x, Axis.Encode) }

// Decode gives the legal point nearest to some coordinates.
func (b Box) Decode(u []float64) []float64 { return b.mapped(u, Axis.Decode) }

func (b Box) mapped(x []float64, by func(Axis, float64) float64) []float64 {
	y := make([]float64, len(b))
	for i, a := range b {
		y[i] = by(a, x[i])
	}
	return y
}
