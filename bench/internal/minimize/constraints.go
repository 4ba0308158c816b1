package minimize

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/internal/feasibility"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/methods"
)

// Constraints say how a program prints them. Without patterns, they follow the value.
type Constraints struct {
	Names    []string
	Patterns []*regexp.Regexp
}

// maxConstraints keeps a slip of the finger from taking all the memory.
const maxConstraints = 10_000

// ParseConstraints takes their number, or a pattern for each, whose group may give it a name.
func (b Box) ParseConstraints(count int, patterns []string) (c Constraints, err error) {
	switch {
	case count < 0 || count > maxConstraints:
		return c, fmt.Errorf("--constraints is %d; it must be from 0 to %d", count, maxConstraints)
	case count > 0 && patterns != nil && count != len(patterns):
		return c, fmt.Errorf("--constraints is %d, but --constraint is given %d times; give one or the other", count, len(patterns))
	}
	for j := range max(count, len(patterns)) {
		name := feasibility.Label(j)
		if patterns != nil {
			pattern, err := ParsePattern(patterns[j])
			if err != nil {
				return c, fmt.Errorf("--constraint: %w", err)
			}
			name, c.Patterns = cmp.Or(pattern.SubexpNames()[1], name), append(c.Patterns, pattern)
		}
		for headed(slices.Concat(b.labels(), c.Names, []string{b.ValueColumn()}), name) >= 0 { // each has a column in a CSV file
			name = "_" + name
		}
		c.Names = append(c.Names, name)
	}
	return c, nil
}

func (b Box) labels() (labels []string) {
	for i := range b {
		labels = append(labels, b.Label(i))
	}
	return labels
}

// Answer is the best feasible evaluation, or else the least infeasible, and what the constraints do there.
type Answer struct {
	// Entry has no X if no evaluation had a value.
	journal.Entry
	// Binding names the constraints that it breaks, or at whose limit it lies.
	Binding []string
	// WithoutRoom names those that act as an equality or a flag.
	WithoutRoom []string
	// TrueG is nil unless a constraint is noisy. The entry is then the method's choice, and its G are these estimates.
	TrueG []methods.Noise
}

// AnswerOf looks at all the evaluations that are in the box, the known ones too.
func AnswerOf(c journal.Contents, box Box) (a Answer) {
	entries := slices.DeleteFunc(slices.Concat(c.Known, c.Entries), func(e journal.Entry) bool { return !e.HasValue() || !box.Contains(e.X) })
	best, evaluations := -1, feasibility.Evaluations{}
	for i, e := range entries {
		if e.Feasible() && (best < 0 || c.Sign()*float64(e.Y) < c.Sign()*float64(entries[best].Y)) {
			best = i
		}
		evaluations.Add(axes.Box(box), e.X, c.Observation(e).Constraints)
	}
	if c.Ending != nil && c.Ending.Noise != nil &&
		len(c.Ending.Noise.Constraints) == len(c.Constraints) && c.Constraints != nil && entries != nil {
		return safeAnswer(entries, c, box)
	}
	if best < 0 {
		best = evaluations.LeastInfeasible()
	}
	if best < 0 {
		return a
	}
	a.Entry = entries[best]
	for _, j := range evaluations.Binding(best) {
		a.Binding = append(a.Binding, c.Constraints[j])
	}
	for _, j := range evaluations.WithoutRoom(best) {
		a.WithoutRoom = append(a.WithoutRoom, c.Constraints[j])
	}
	return a
}

// safeAnswer is the evaluation that the method recommends, since the best that seemed feasible was only lucky.
func safeAnswer(entries []journal.Entry, c journal.Contents, box Box) Answer {
	noise := c.Ending.Noise
	distance := func(e journal.Entry) float64 { return linalg.Distance(box.InCube(e.X), box.InCube(noise.Recommended)) }
	a := Answer{TrueG: noise.Constraints}
	a.Entry = slices.MinFunc(entries, func(a, b journal.Entry) int { return cmp.Compare(distance(a), distance(b)) })
	a.G = nil
	for j, g := range a.TrueG {
		a.G = append(a.G, journal.Value(g.Value))
		if g.Value+float64(2*g.SD)+float64(4*g.Error) >= 0 {
			a.Binding = append(a.Binding, c.Constraints[j])
		}
	}
	return a
}

// Confidence is a lower bound on the chance that every constraint holds, as far as the method's estimates are right.
func (a Answer) Confidence() float64 {
	const highest = 0.99 // no model of the noise is good for more
	chance := 1.0
	for _, g := range a.TrueG {
		if g.Error > 0 {
			chance -= normal.CDF(g.Value / g.Error)
		} else if g.Value > 0 {
			return 0
		}
	}
	return max(0, min(chance, highest))
}

// ConstraintNoise is empty unless there is some.
func (a Answer) ConstraintNoise(names []string) string {
	var parts []string
	for j, g := range a.TrueG {
		if g.SD > 0 {
			parts = append(parts, fmt.Sprintf("%s has noise of about %.2g, and is %.3g ± %.2g without it", names[j], g.SD, g.Value, 2*g.Error))
		}
	}
	if parts == nil {
		return ""
	}
	return fmt.Sprintf("%s; by those estimates, the chance that this point is feasible is %.0f%%",
		strings.Join(parts, "; "), 100*a.Confidence())
}

// InCube maps a point's free axes onto [-1, 1].
func (b Box) InCube(x []float64) []float64 { return feasibility.InCube(axes.Box(b), x) }

// Advice is empty unless a constraint leaves no room.
func (a Answer) Advice() string {
	if a.WithoutRoom == nil {
		return ""
	}
	return "there is no room inside " + words.List(a.WithoutRoom) +
		", so this may not be the best point. For an equality h = 0, solve it for one axis, " +
		"or give two constraints with a tolerance, h - 1e-6 and -h - 1e-6. For a flag or a clipped excess, print the signed margin instead"
}
