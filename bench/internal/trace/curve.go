package trace

import (
	"math"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Curve is a value at each step: Base + Above[i], from Steps[i] until the next of them.
//
// Base is the lowest value, exactly, and Above has three digits. So the regret keeps
// its relative accuracy against any minimum, however near the run came to it.
type Curve struct {
	Base  float64   `json:"base"`
	Steps []int     `json:"steps"`
	Above []Reading `json:"above"`
}

// CurveTolerance bounds the relative error of a regret that is read from a curve.
const CurveTolerance = 0.01

// Reading is a finite number, or +Inf for no value, which JSON spells null.
type Reading float64

func reading(value float64) Reading {
	if !finite(value) {
		return Reading(math.Inf(1))
	}
	return Reading(value)
}

// MarshalJSON writes a number or null.
func (r Reading) MarshalJSON() ([]byte, error) {
	if !finite(float64(r)) {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(r), 'g', -1, 64), nil
}

// UnmarshalJSON reads a number or null.
func (r *Reading) UnmarshalJSON(text []byte) (err error) {
	value := math.Inf(1)
	if string(text) != "null" {
		value, err = strconv.ParseFloat(string(text), 64)
	}
	*r = Reading(value)
	return err
}

// Ladder holds the targets of regret, rising from 1e-12 to 100. Like COCO's they are five to a decade.
var Ladder = func() (targets []float64) {
	for decade := -12; decade < 2; decade++ {
		for _, mantissa := range []float64{1, 1.5848931924611136, 2.51188643150958, 3.9810717055349722, 6.309573444801933} {
			targets = append(targets, mantissa*elementary.Pow(10, float64(decade)))
		}
	}
	return append(targets, 100)
}()

// Rung is the number of the ladder's targets that a regret has not reached.
func Rung(regret float64) int {
	rung, _ := slices.BinarySearch(Ladder, regret)
	return rung
}

// newCurve has a value for each step. The first keeps every digit, since relative targets are set by it.
func newCurve(values []float64, minimum float64) Curve {
	c := curveThrough(minimum, values, func(i int) int { return i + 1 })
	if i := slices.IndexFunc(c.Above, func(above Reading) bool { return finite(float64(above)) }); i >= 0 {
		first := values[c.Steps[i]-1]
		if exact := Reading(first - c.Base); Rung(c.regret(exact, minimum)) == Rung(RegretOf(first, minimum)) {
			c.Above[i] = exact
		}
	}
	return c
}

// curveThrough rounds no regret across a target of the ladder, so the steps to each are exact.
func curveThrough(minimum float64, values []float64, stepOf func(i int) int) Curve {
	c := Curve{Base: math.MaxFloat64}
	for _, value := range values {
		c.Base = min(c.Base, float64(reading(value)))
	}
	for i, value := range values {
		if i > 0 && value == values[i-1] {
			continue
		}
		above := threeDigits(float64(reading(value))-c.Base, 0)
		if want := Rung(RegretOf(value, minimum)); Rung(c.regret(above, minimum)) != want {
			above = threeDigits(float64(above), want-Rung(c.regret(above, minimum)))
		}
		if i == 0 || above != c.Above[len(c.Above)-1] {
			c.Steps, c.Above = append(c.Steps, stepOf(i)), append(c.Above, above)
		}
	}
	return c
}

// threeDigits rounds, after a move of one unit in the last digit towards the sign of nudge.
func threeDigits(value float64, nudge int) Reading {
	if value == 0 || !finite(value) {
		return reading(value)
	}
	text := strconv.FormatFloat(value, 'e', 2, 64) // d.dde±xx
	digits, _ := strconv.Atoi(text[:1] + text[2:4])
	exponent, _ := strconv.Atoi(text[5:])
	rounded, _ := strconv.ParseFloat(strconv.Itoa(digits+max(-1, min(nudge, 1)))+"e"+strconv.Itoa(exponent-2), 64)
	return Reading(rounded)
}

func (c Curve) regret(above Reading, minimum float64) float64 {
	return max(c.Base-minimum+float64(above), 0)
}

// RegretAt carries the last value on after the run's end. It is +Inf where there is no value.
func (c Curve) RegretAt(step int, minimum float64) float64 {
	i, _ := slices.BinarySearch(c.Steps, min(step, math.MaxInt-1)+1)
	if i == 0 {
		return math.Inf(1)
	}
	return c.regret(c.Above[i-1], minimum)
}

// StepsTo returns the first step with no more than the given regret, or 0.
func (c Curve) StepsTo(regret, minimum float64) int {
	for i, above := range c.Above {
		if c.regret(above, minimum) <= regret {
			return c.Steps[i]
		}
	}
	return 0
}

func (c Curve) until(step int) Curve {
	kept, _ := slices.BinarySearch(c.Steps, step+1)
	return Curve{c.Base, c.Steps[:kept], c.Above[:kept]}
}

func (c Curve) clone() Curve { return Curve{c.Base, slices.Clone(c.Steps), slices.Clone(c.Above)} }

func (c Curve) equal(other Curve) bool {
	return c.Base == other.Base && slices.Equal(c.Steps, other.Steps) && slices.Equal(c.Above, other.Above)
}

func (c Curve) valid(steps int) bool {
	return len(c.Steps) == len(c.Above) && slices.IsSorted(c.Steps) &&
		(len(c.Steps) == 0 || c.Steps[0] >= 1 && c.Steps[len(c.Steps)-1] <= steps)
}
