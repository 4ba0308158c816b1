// Package minimize optimises a user's command, which takes a point and prints a value.
package minimize

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods"
)

// Box is all the parameters.
type Box axes.Box

const namePattern = `[\pL_][\pL\d_.-]*`

// ParseBounds reads axes with commas between them.
func ParseBounds(text string) (Box, error) {
	box, err := axes.ParseBox(strings.Split(text, ",")...)
	return Box(box), err
}

func (b Box) names() (names []string) {
	for _, a := range b {
		names = append(names, a.Name)
	}
	return names
}

// Label is an axis's name, or else x1, x2 and so on.
func (b Box) Label(i int) string { return cmp.Or(b[i].Name, fmt.Sprint("x", i+1)) }

// Hints name the linear axes that are most likely meant to be searched by their logarithm.
func (b Box) Hints() (hints []string) {
	for i, a := range b {
		if a.Scale == axes.Linear && a.Lower > 0 && a.Upper/a.Lower >= 9999.999 { // four decades, to within rounding
			hints = append(hints, fmt.Sprintf("%s spans %.0f decades on a linear scale, so its small values will hardly be tried; "+
				"add :log to search them evenly",
				b.Label(i), elementary.Log(a.Upper/a.Lower)/elementary.Log(10)))
		}
	}
	return hints
}

// tooWide labels the axes whose bounds seem to stand for none, as ±1e6 do for an answer near 1.
// A search tells points apart only to about 1e-5 of an axis, so it may then stop before it has one digit.
func (b Box) tooWide(x []float64) (labels []string) {
	const minWidth, maxShare = 1e5, 1e-4
	for i, a := range b {
		width, inside := a.Upper-a.Lower, a.Lower < x[i] && x[i] < a.Upper
		if a.Scale == axes.Linear && a.Categories == nil && inside && width >= minWidth && math.Abs(x[i]) <= maxShare*width {
			labels = append(labels, b.Label(i))
		}
	}
	return labels
}

// Contains looks at as many coordinates as there are axes.
func (b Box) Contains(x []float64) bool { return axes.Box(b).Contains(x[:len(b)]) }

// ParsePoint reads V,V,... in the order of the axes.
func (b Box) ParsePoint(text string) ([]float64, error) {
	parts := strings.Split(text, ",")
	if len(parts) != len(b) {
		return nil, fmt.Errorf("it has %d values for %d axes", len(parts), len(b))
	}
	x := make([]float64, len(b))
	for i, a := range b {
		part := strings.TrimPrefix(strings.TrimSpace(parts[i]), b.Label(i)+"=")
		var err error
		a.Name = ""
		if a.Categories != nil {
			x[i] = float64(slices.Index(a.Categories, part))
			if x[i] < 0 {
				return nil, spec.Unknown("category", part, a.Categories)
			}
		} else if x[i], err = strconv.ParseFloat(part, 64); err != nil {
			return nil, fmt.Errorf("%q is not a number; give one for each axis, in their order", part)
		}
		if !a.Contains(x[i]) {
			return nil, fmt.Errorf("%s cannot be %v; its axis is %v", b.Label(i), x[i], a)
		}
	}
	return x, nil
}

// Argument writes a value exactly. It avoids exponents where it can, since many parsers take -1e-05 for an option.
func Argument(a axes.Axis, x float64) string {
	switch size := math.Abs(x); {
	case a.Categories != nil && a.Contains(x):
		return a.Categories[int(x)]
	case size == 0 || size > 1e-30 && size < 1e30:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// values has a category's text in place of its index.
func (b Box) values(x []float64) (values []any) {
	for i := range x {
		values = append(values, b[i].Value(x[i]))
	}
	return values
}

// Describe writes a point, with the names that it has.
func (b Box) Describe(x []float64) string {
	var words []string
	for i, a := range b {
		words = append(words, strings.TrimPrefix(a.Name+"="+Argument(a, x[i]), "="))
	}
	return strings.Join(words, " ")
}

// OnBounds labels the free axes on whose bound the point lies, or within a ten-millionth of the axis of it.
func (b Box) OnBounds(x []float64) (lower, upper []string) {
	const beside = 1e-7
	for i, a := range b {
		first, last := a.Encode(a.Lower), a.Encode(a.Upper)
		switch share := (a.Encode(x[i]) - first) / (last - first); {
		case a.Lower == a.Upper || a.Categories != nil:
		case share <= beside:
			lower = append(lower, b.Label(i))
		case share >= 1-beside:
			upper = append(upper, b.Label(i))
		}
	}
	return lower, upper
}

// Task is the box as a method gets it, with the indices in place of any categories that are ordered.
func (b Box) Task(budget int, seed uint64, ordered ...int) methods.Task {
	box := slices.Clone(axes.Box(b))
	for _, i := range ordered {
		box[i].Categories, box[i].Scale = nil, axes.Int
	}
	return methods.Task{Axes: box, Budget: budget, Seed: seed}
}

func (b Box) centre() (x []float64) {
	for _, a := range b {
		lower, upper := a.Encoded()
		x = append(x, a.Decode(float64(lower/2)+float64(upper/2)))
	}
	return x
}

func isChoice(a axes.Axis) bool { return a.Discrete() && a.Lower < a.Upper }

// size is the number of points, which is finite only if each free axis is discrete.
func (b Box) size() float64 {
	size := 1.0
	for _, a := range b {
		if !a.Discrete() && a.Lower < a.Upper {
			return math.Inf(1)
		}
		if a.Lower < a.Upper {
			size *= math.Round((a.Upper-a.Lower)/a.Step()) + 1
		}
	}
	return size
}

// Grid spans an axis evenly on its scale.
func Grid(a axes.Axis) (xs []float64) {
	const gaps = 100
	lower, upper := a.Encoded()
	for k := range gaps + 1 {
		xs = append(xs, a.Decode(cube.ToInterval(float64(2*k)/gaps-1, lower, upper)))
	}
	return slices.Compact(xs)
}
