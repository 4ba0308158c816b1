package study

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Targets are a range of regrets. Relative ones are multiples of a problem's reference regret.
type Targets struct {
	Relative         bool
	Easiest, Hardest float64
}

var (
	// Absolute are COCO's targets.
	Absolute = Targets{Easiest: 100, Hardest: 1e-8}
	// Relative are as many, and span the tolerances of Moré and Wild, 1e-1 to 1e-7.
	Relative = Targets{Relative: true, Easiest: 1, Hardest: 1e-10}
)

var targetRange = regexp.MustCompile(`^(?:(absolute|relative)[:=])? *([^:, ]+?) *(?:\.\.|[:,]) *([^:, ]+)$`)

// widestRange is over twice the decades from a first value to its rounding error.
const widestRange = 1e40

// ParseTargets reads absolute, relative, or a range such as 1e2..1e-8 or relative:1e-1..1e-7.
func ParseTargets(text string) (Targets, error) {
	if named, known := map[string]Targets{"absolute": Absolute, "relative": Relative}[text]; known {
		return named, nil
	}
	parts := targetRange.FindStringSubmatch(text)
	if parts == nil {
		return Targets{}, fmt.Errorf("targets is %q; it must be absolute, relative, or a range such as 1e2..1e-8 or relative:1e-1..1e-7", text)
	}
	first, _ := strconv.ParseFloat(parts[2], 64) // other text gives 0, which is refused next
	last, _ := strconv.ParseFloat(parts[3], 64)
	t := Targets{Relative: parts[1] == "relative", Easiest: max(first, last), Hardest: min(first, last)}
	if !(t.Hardest > 0 && t.Easiest/t.Hardest <= widestRange) {
		return t, fmt.Errorf("targets is %q; the ends of a range must be numbers above 0, within a factor of %g", text, widestRange)
	}
	return t, nil
}

// cocoSuites are those that COCO's targets were made for.
var cocoSuites = []string{"bbob", "bbob-noisy", "bbob-mixint", "bbob-constrained"}

// IsCOCOs reports whether a problem is of one of those suites.
func IsCOCOs(problem string) bool { return slices.Contains(cocoSuites, spec.Name(problem)) }

// TargetsOn are those that the study asks for, or else those that suit the problem.
func (s Study) TargetsOn(problem string) Targets {
	if chosen, err := ParseTargets(s.ChosenTargets); err == nil {
		return chosen
	}
	if IsCOCOs(problem) {
		return Absolute
	}
	return Relative
}

// CheckTargets refuses a choice that cannot be read.
func (s Study) CheckTargets() error {
	if _, err := ParseTargets(s.ChosenTargets); err != nil && s.ChosenTargets != "" {
		return s.Blame("targets", s.ChosenTargets, err)
	}
	return nil
}
