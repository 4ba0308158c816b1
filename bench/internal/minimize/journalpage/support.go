package journalpage

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
)

// place is an evaluation, and where it lies in the cube.
type place struct {
	journal.Entry
	u []float64
}

// support is what a model of the objective rests on.
type support struct {
	h history
	// modelled have the values that it is given. barren lie where there are none to be had: they failed, or got one fixed penalty.
	modelled, barren []place
}

// support leaves out the values that are off the scale, unless the axes explain them, as a poor category does.
func (h history) support() support {
	s, valued := support{h: h, barren: h.places(shown(h.failed))}, h.places(h.valued())
	offScale := func(p place) bool { return h.usual(p.Entry) != float64(p.Y) }
	for i, p := range valued {
		if !offScale(p) || h.hasOwnCategory(p.Entry) {
			s.modelled = append(s.modelled, p)
			continue
		}
		switch neighbour, _ := s.nearest(p.u, slices.Concat(valued[:i], valued[i+1:])); {
		case neighbour.Y == p.Y:
			s.barren = append(s.barren, p)
		case offScale(neighbour):
			s.modelled = append(s.modelled, p)
		case h.styleOf(p.Entry) == bestStyle: // the sections pass through it
			p.Y = journal.Value(h.usual(p.Entry))
			s.modelled = append(s.modelled, p)
		}
	}
	return s
}

func (h history) places(entries []journal.Entry) (places []place) {
	for _, e := range entries {
		places = append(places, place{e, h.box.InCube(e.X)})
	}
	return places
}

// hasOwnCategory reports whether an evaluation has a category in which no value is on the scale.
func (h history) hasOwnCategory(e journal.Entry) bool {
	for i, a := range h.box {
		usual := func(other journal.Entry) bool { return other.X[i] == e.X[i] && h.usual(other) == float64(other.Y) }
		if a.Categories != nil && !slices.ContainsFunc(h.feasible, usual) && !slices.ContainsFunc(h.infeasible, usual) {
			return true
		}
	}
	return false
}

// nearest also gives the squared distance. Two categories are a whole axis apart.
func (s support) nearest(u []float64, among []place) (found place, least float64) {
	least = math.Inf(1)
	free := s.h.freeAxes()
	for _, p := range among {
		squared := 0.0
		for k, axis := range free {
			gap := u[k] - p.u[k]
			if gap != 0 && s.h.box[axis].Categories != nil {
				gap = 2
			}
			squared += gap * gap
		}
		if squared < least {
			found, least = p, squared
		}
	}
	return found, least
}

// reaches reports whether the model may speak of a point that differs from the setting along one axis. It may not
// where the nearest evaluation was barren, or beyond the last value on the way to one that was.
func (s support) reaches(x []float64, axis int) bool {
	u := s.h.box.InCube(x)
	_, toValue := s.nearest(u, s.modelled)
	if _, toBarren := s.nearest(u, s.barren); toBarren < toValue {
		return false
	}
	if s.h.box[axis].Categories != nil {
		return slices.ContainsFunc(s.modelled, func(p place) bool { return p.X[axis] == x[axis] })
	}
	for _, side := range []float64{-1, 1} {
		last := math.Inf(-1)
		for _, p := range s.modelled {
			last = max(last, side*p.X[axis])
		}
		if side*x[axis] > last && slices.ContainsFunc(s.barren, func(p place) bool { return side*p.X[axis] > last }) {
			return false
		}
	}
	return true
}
