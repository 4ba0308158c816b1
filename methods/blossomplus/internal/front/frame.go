package front

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// insert returns the hypervolume that a feasible point adds, and whether it joins the front.
func (f *Search) insert(p space.Point) (gain float64, added bool) {
	before, newcomer := slices.Clone(f.front), &member{Point: p, success: 1}
	f.front, added = pareto.Insert(f.front, newcomer, func(m *member) []float64 { return m.Objectives })
	if !added {
		return 0, false
	}
	moved := f.setFrame()
	var others [][]float64
	for _, m := range before {
		if moved {
			m.scaled = f.scale(m.Objectives)
		}
		others = append(others, m.scaled)
	}
	if moved {
		f.volume = pareto.Hypervolume(others, f.corner())
	}
	newcomer.scaled = f.scale(p.Objectives)
	gain = pareto.Gain(others, newcomer.scaled, f.corner())
	f.volume += gain
	return gain, true
}

// setFrame reports whether it has moved. Without a reference from the user, it ends a little beyond the front.
// If no point is inside the user's, it ends just beyond the one that is nearest.
func (f *Search) setFrame() (moved bool) {
	lowest, reference := slices.Clone(f.front[0].Objectives), slices.Clone(f.front[0].Objectives)
	for _, m := range f.front {
		for k, y := range m.Objectives {
			lowest[k], reference[k] = min(lowest[k], y), max(reference[k], y)
		}
	}
	extents := make([]float64, len(lowest))
	for k := range reference {
		extents[k] = reference[k] - lowest[k]
		if extents[k] == 0 {
			extents[k] = f.typicalHeight(k, lowest[k])
		}
		reference[k] += float64(margin * extents[k])
	}
	if f.given != nil {
		excess := func(m *member) (sum float64) {
			for k, y := range m.Objectives {
				if y >= f.given[k] {
					sum += (y-f.given[k])/extents[k] + 1e-9
				}
			}
			return sum
		}
		nearest := slices.MinFunc(f.front, func(a, b *member) int { return cmp.Compare(excess(a), excess(b)) })
		for k, y := range nearest.Objectives {
			reference[k] = f.given[k]
			if y >= f.given[k] {
				reference[k] = y + float64(margin*max(y-f.given[k], 1e-3*extents[k]))
			}
		}
	}
	for k := range reference { // rounding may have left no room
		reference[k] = max(reference[k], math.Nextafter(lowest[k], math.Inf(1)))
	}
	moved = !slices.Equal(lowest, f.lowest) || !slices.Equal(reference, f.reference)
	f.lowest, f.reference = lowest, reference
	return moved
}

// typicalHeight stands in for the extent of a front that has none. It keeps the objective's scale, if that has any.
func (f *Search) typicalHeight(k int, lowest float64) float64 {
	return space.Typical(append(slices.Clip(f.points), space.Point{}), func(p space.Point) float64 {
		if p.Objectives == nil {
			return math.Abs(lowest)
		}
		return math.Abs(p.Objectives[k] - lowest)
	})
}

func (f *Search) unit(k int) float64 { return f.reference[k] - f.lowest[k] }

func (f *Search) scale(objectives []float64) []float64 {
	scaled := make([]float64, len(objectives))
	for k, y := range objectives {
		scaled[k] = (y - f.lowest[k]) / f.unit(k)
	}
	return scaled
}

// corner is the reference, in the frame.
func (f *Search) corner() []float64 { return slices.Repeat([]float64{1}, len(f.lowest)) }

func (f *Search) beyondReference() bool { return f.given != nil && !slices.Equal(f.given, f.reference) }

// Growth is the share of the hypervolume that so many of the last steps added. It is not known until they have been taken,
// or while no point is inside the user's reference.
func (f *Search) Growth(steps int) (share float64, known bool) {
	if len(f.gains) < steps || f.beyondReference() {
		return 0, false
	}
	for _, gain := range f.gains[len(f.gains)-steps:] {
		share += gain / f.volume
	}
	return min(share, 1), true
}
