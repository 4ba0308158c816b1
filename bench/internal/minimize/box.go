// Package minimize optimises a user's command, which takes a point and prints a value.
package minimize

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
)

// The scales of an axis.
const (
	Linear  = "linear"
	Log     = "log"
	Integer = "int"
)

// Axis is one parameter, in the user's units.
type Axis struct {
	// Name may be empty.
	Name, Scale  string
	Lower, Upper float64
}

// Box is all the parameters.
type Box []Axis

const namePattern = `[\pL_][\pL\d_.-]*`

var validName = regexp.MustCompile("^" + namePattern + "$")

// largestInteger leaves a float room for the halves between integers.
const largestInteger = 1 << 51

// ParseBounds reads [NAME=]LO:HI[:SCALE],...
func ParseBounds(text string) (box Box, err error) {
	for i, part := range strings.Split(text, ",") {
		axis, err := parseAxis(part)
		if err == nil && axis.Name != "" && slices.Contains(box.names(), axis.Name) {
			err = fmt.Errorf("the name %s is taken", axis.Name)
		}
		if err != nil {
			return nil, fmt.Errorf("axis %d: %w", i+1, err)
		}
		box = append(box, axis)
	}
	lower, upper := box.bounds()
	return box, methods.Task{Lower: lower, Upper: upper, Budget: 1}.Validate()
}

func parseAxis(text string) (a Axis, err error) {
	limits := text
	if name, rest, named := strings.Cut(text, "="); named {
		if a.Name, limits = strings.TrimSpace(name), rest; !validName.MatchString(a.Name) {
			return a, fmt.Errorf("the name %q must begin with a letter, and go on with letters, digits, _, . or -", a.Name)
		}
	}
	parts := append(strings.SplitN(limits, ":", 3), "", "")
	var badLower, badUpper error
	a.Lower, badLower = strconv.ParseFloat(strings.TrimSpace(parts[0]), 64)
	a.Upper, badUpper = strconv.ParseFloat(strings.TrimSpace(parts[1]), 64)
	a.Scale = cmp.Or(strings.TrimSpace(parts[2]), Linear)
	switch scales := []string{Linear, Log, Integer}; {
	case badLower != nil || badUpper != nil:
		return a, fmt.Errorf("the bounds %q are not two numbers, as in -1:2.5 or rate=1e-6:1e-1:log", text)
	case !slices.Contains(scales, a.Scale):
		return a, spec.Unknown("scale", a.Scale, scales)
	case a.Scale == Log && a.Lower <= 0:
		return a, fmt.Errorf("a log axis must lie above 0, and %q does not", text)
	case a.Scale == Integer && (!isInteger(a.Lower) || !isInteger(a.Upper)):
		return a, fmt.Errorf("the bounds of an int axis must be whole numbers of up to 15 digits, and %q are not", text)
	}
	return a, nil
}

func isInteger(x float64) bool { return x == math.Trunc(x) && math.Abs(x) < largestInteger }

func (b Box) names() (names []string) {
	for _, a := range b {
		names = append(names, a.Name)
	}
	return names
}

func (b Box) bounds() (lower, upper []float64) {
	for _, a := range b {
		lower, upper = append(lower, a.Lower), append(upper, a.Upper)
	}
	return lower, upper
}

// Label is an axis's name, or else x1, x2 and so on.
func (b Box) Label(i int) string { return cmp.Or(b[i].Name, fmt.Sprint("x", i+1)) }

// Hints name the linear axes that are most likely meant to be searched by their logarithm.
func (b Box) Hints() (hints []string) {
	for i, a := range b {
		if a.Scale == Linear && a.Lower > 0 && a.Upper/a.Lower >= 9999.999 { // four decades, to within rounding
			hints = append(hints, fmt.Sprintf("%s spans %.0f decades on a linear scale, so its small values will hardly be tried; add :log to search them evenly",
				b.Label(i), elementary.Log(a.Upper/a.Lower)/elementary.Log(10)))
		}
	}
	return hints
}

// Contains is false of a fraction on an integer axis too.
func (b Box) Contains(x []float64) bool {
	for i, a := range b {
		if !(a.Lower <= x[i] && x[i] <= a.Upper) || a.Scale == Integer && !isInteger(x[i]) {
			return false
		}
	}
	return true
}

// ParsePoint reads V,V,... in the order of the axes.
func (b Box) ParsePoint(text string) ([]float64, error) {
	var x []float64
	for i, part := range strings.Split(text, ",") {
		if i < len(b) {
			part = strings.TrimPrefix(strings.TrimSpace(part), b.Label(i)+"=")
		}
		value, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a number; give one for each axis, in their order", part)
		}
		x = append(x, value)
	}
	if len(x) != len(b) {
		return nil, fmt.Errorf("it has %d values for %d axes", len(x), len(b))
	}
	for i, a := range b {
		if !(Box{a}).Contains(x[i:]) {
			return nil, fmt.Errorf("%s cannot be %v; its axis is %v:%v:%s", b.Label(i), x[i], a.Lower, a.Upper, a.Scale)
		}
	}
	return x, nil
}

// Describe spells a point, with the names that it has.
func (b Box) Describe(x []float64) string {
	var words []string
	for i, a := range b {
		words = append(words, strings.TrimPrefix(a.Name+"="+argument(x[i]), "="))
	}
	return strings.Join(words, " ")
}

// OnBounds labels the free axes on whose bound the point lies.
func (b Box) OnBounds(x []float64) (lower, upper []string) {
	for i, a := range b {
		switch {
		case a.Lower == a.Upper:
		case x[i] == a.Lower:
			lower = append(lower, b.Label(i))
		case x[i] == a.Upper:
			upper = append(upper, b.Label(i))
		}
	}
	return lower, upper
}

// toSearch maps a value to the scale on which the method works.
func (a Axis) toSearch(x float64) float64 {
	if a.Scale == Log {
		return elementary.Log(x)
	}
	return x
}

func (a Axis) fromSearch(u float64) float64 {
	switch {
	case u <= a.toSearch(a.Lower): // exp(log x) need not be x
		return a.Lower
	case u >= a.toSearch(a.Upper):
		return a.Upper
	case a.Scale == Log:
		return min(max(elementary.Exp(u), a.Lower), a.Upper)
	case a.Scale == Integer:
		return math.Round(u) + 0 // not -0
	}
	return u
}

func (b Box) mapped(x []float64, by func(Axis, float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, a := range b {
		y[i] = by(a, x[i])
	}
	return y
}

// Task is the box as the method sees it.
func (b Box) Task(budget int, seed uint64) methods.Task {
	lower, upper := b.bounds()
	return methods.Task{Lower: b.mapped(lower, Axis.toSearch), Upper: b.mapped(upper, Axis.toSearch), Budget: budget, Seed: seed}
}

// size is the number of points, which is finite only if each free axis is of integers.
func (b Box) size() float64 {
	size := 1.0
	for _, a := range b {
		if a.Scale != Integer && a.Lower < a.Upper {
			return math.Inf(1)
		}
		size *= a.Upper - a.Lower + 1
	}
	return size
}

// Grid spans the axis evenly on its scale.
func (a Axis) Grid() (xs []float64) {
	const gaps = 100
	for k := range gaps + 1 {
		xs = append(xs, a.fromSearch(cube.ToInterval(float64(2*k)/gaps-1, a.toSearch(a.Lower), a.toSearch(a.Upper))))
	}
	return slices.Compact(xs)
}

// ToSearch maps a point to the scales on which the method works.
func (b Box) ToSearch(x []float64) []float64 { return b.mapped(x, Axis.toSearch) }
