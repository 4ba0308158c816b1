package axes

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Step is the distance from one value to the next, or 0 on a real axis.
func (a Axis) Step() float64 {
	if a.Categories != nil || a.Scale == Int || a.Scale == LogInt {
		return 1
	}
	if text, stepped := strings.CutPrefix(string(a.Scale), "by="); stepped {
		if step, _ := strconv.ParseFloat(text, 64); 0 < step && step < math.Inf(1) {
			return step
		}
	}
	return 0
}

func (a Axis) stepped() bool {
	return a.Categories == nil && a.Scale != Int && a.Scale != LogInt && a.Step() > 0
}

// decimals is the least power of ten that makes whole numbers of the lower bound and the step, or 0 if none does.
func (a Axis) decimals() float64 {
	const largestExact = 1e22
	step := a.Step()
	for power := 1.0; power <= largestExact; power *= 10 {
		if math.Round(a.Lower*power)/power == a.Lower && math.Round(step*power)/power == step {
			return power
		}
	}
	return 0
}

// rounded is the nearest discrete value, whatever the bounds. Steps are added as whole numbers, so that three of 0.1 make 0.3.
func (a Axis) rounded(x float64) float64 {
	if !a.stepped() {
		return math.Round(x) + 0 // not -0
	}
	step, power := a.Step(), a.decimals()
	count := math.Round((x - a.Lower) / step)
	return (math.Round(a.Lower*power)+float64(count*math.Round(step*power)))/power + 0
}

func (a Axis) validateSteps() error {
	if power := a.decimals(); power == 0 || max(-a.Lower, a.Upper, a.Step())*power >= 1e15 {
		return fmt.Errorf("the steps of %q need more than 15 digits; round the step and the bounds", a)
	}
	if !a.Contains(a.Upper) {
		return fmt.Errorf("the steps of %q miss its upper bound; the nearest is %v", a, a.rounded(a.Upper))
	}
	return nil
}
