package trace

import (
	"slices"
	"sort"
	"strconv"
)

// Clock has the simulated time at each step where a run's regret changed, and at its last.
type Clock struct {
	Steps []int     `json:"steps"`
	Times []float64 `json:"times"`
}

// newClock returns nil if no step had a time. It keeps six digits.
func newClock(history []Step, steps []int) *Clock {
	if history[len(history)-1].Clock == 0 {
		return nil
	}
	c := &Clock{Steps: slices.Compact(append(slices.Clone(steps), len(history)))}
	for _, step := range c.Steps {
		time, _ := strconv.ParseFloat(strconv.FormatFloat(history[step-1].Clock, 'g', 6, 64), 64)
		c.Times = append(c.Times, time)
	}
	return c
}

// StepAt is the last of its steps that had ended by a time, or 0.
func (c *Clock) StepAt(time float64) int {
	if i := sort.Search(len(c.Times), func(i int) bool { return c.Times[i] > time }); i > 0 {
		return c.Steps[i-1]
	}
	return 0
}

func (c *Clock) valid() bool {
	return c == nil || len(c.Steps) > 0 && len(c.Steps) == len(c.Times) && slices.IsSorted(c.Steps) && slices.IsSorted(c.Times)
}

// Timed reports whether the run has a clock.
func (r Run) Timed() bool { return r.Curves != nil && r.Curves.Clock != nil }

// ClockAt is the time of a step, which is interpolated if the clock did not keep it. It is 0 at step 0, and without a clock.
func (r Run) ClockAt(step int) float64 {
	if !r.Timed() || step == 0 {
		return 0
	}
	c := r.Curves.Clock
	i, kept := slices.BinarySearch(c.Steps, step)
	if kept || i == 0 || i == len(c.Steps) {
		return c.Times[min(i, len(c.Times)-1)]
	}
	share := float64(step-c.Steps[i-1]) / float64(c.Steps[i]-c.Steps[i-1])
	return c.Times[i-1] + float64(share*(c.Times[i]-c.Times[i-1]))
}
