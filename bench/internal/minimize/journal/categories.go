package journal

import (
	"slices"
	"strings"
)

// Categories are those of an axis, or nil.
func (h Header) Categories(axis int) []string {
	if h.Scales == nil || !strings.Contains(h.Scales[axis], "/") {
		return nil
	}
	return strings.Split(strings.TrimSuffix(h.Scales[axis], "/"), "/")
}

// sameKinds reports whether the same axes have categories.
func (h Header) sameKinds(other Header) bool {
	for axis := range h.Lower {
		if (h.Categories(axis) == nil) != (other.Categories(axis) == nil) {
			return false
		}
	}
	return true
}

// adopt takes another header of the same objective, and finds each entry's categories in it by their names.
// One that it lacks gets an index beyond its own, which is outside the box, until a later header has it again.
func (c *Contents) adopt(h Header) {
	if c.dropped == nil {
		c.dropped = make([][]string, len(h.Lower))
	}
	for axis := range h.Lower {
		before, now := slices.Concat(c.Categories(axis), c.dropped[axis]), h.Categories(axis)
		c.dropped[axis] = slices.DeleteFunc(slices.Clone(before), func(name string) bool { return slices.Contains(now, name) })
		after := slices.Concat(now, c.dropped[axis])
		for _, e := range c.Entries {
			if index := e.X[axis]; 0 <= index && index < float64(len(before)) {
				e.X[axis] = float64(slices.Index(after, before[int(index)]))
			}
		}
	}
	c.Header = h
}
