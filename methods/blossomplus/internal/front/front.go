// Package front finds the points that no other beats in all of several objectives. Each step picks one point of the
// front so far, fits a local GP of each objective about it, and goes where those expect the most hypervolume.
package front

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// Search is one run.
type Search struct {
	space *space.Space
	rng   *seed.Rand
	// given is the user's reference, or nil.
	given  []float64
	points []space.Point
	front  []*member
	// models has one for each objective. Each keeps its metric from one centre to the next.
	models  []*metricgp.Model
	pending []Step
	// failing is the recent share of the models' steps that added next to nothing.
	failing float64

	// The frame is set by the front. An objective is measured from its lowest value, in units of the distance from there to the reference.
	lowest, reference []float64
	// volume is the hypervolume in those units, and gains has what each step added to it.
	volume float64
	gains  []float64
}

// member is a point of the front.
type member struct {
	space.Point
	// scaled has its objectives in the frame.
	scaled []float64
	// success falls with each step from it that adds nothing.
	success float64
}

// Step is a point to evaluate.
type Step struct {
	X    []float64
	from *member
	// expected has the objectives that the models predict there, or is nil.
	expected []float64
}

// New takes the points so far, of which one must be feasible.
func New(s *space.Space, rng *seed.Rand, reference []float64, points []space.Point, settings metricgp.Settings) *Search {
	f := &Search{space: s, rng: rng, given: reference}
	for _, p := range points {
		f.Add(p)
	}
	for range f.lowest {
		f.models = append(f.models, metricgp.New(s.Dim(), settings))
	}
	f.gains = nil
	return f
}

// Add takes a point, whether or not it was asked for.
func (f *Search) Add(p space.Point) {
	var step Step
	if at := slices.IndexFunc(f.pending, func(step Step) bool { return slices.Equal(step.X, p.X) }); at >= 0 {
		step = f.pending[at]
		f.pending = slices.Delete(f.pending, at, at+1)
	}
	f.points = append(f.points, p)
	gain, added := 0.0, false
	if p.Stage() == space.Feasible {
		gain, added = f.insert(p)
	}
	f.gains = append(f.gains, gain)
	if step.from == nil {
		return
	}
	f.failing -= f.failing / memory
	if gain <= tinyGain*f.volume/float64(len(f.front)) || f.beyondReference() && gain <= f.volume/10 {
		f.failing += 1.0 / memory
	}
	if !added {
		step.from.success *= failureFactor
	}
}

// Next returns another point, while others may be pending. It is random if the models cannot choose, and modelled is then false.
// With look, it is a jump.
func (f *Search) Next(look bool) (x []float64, modelled bool) {
	step := Step{}
	switch dim := f.space.Dim(); {
	case len(f.points) <= dim:
		step.X = cube.Step(f.front[0].X, frameLength, cube.Direction(f.rng, dim))
	case look || f.rng.Float64() < jumpShare+float64(failingShare*f.failing):
		step.X = f.jump(look)
	default:
		step = f.stepFrom(f.pickCentre())
		modelled = step.X != nil
	}
	if step.X == nil || f.taken(f.space.Snap(step.X)) {
		step.X = cube.Uniform(f.rng, f.space.Dim())
	}
	step.X = f.space.Snap(step.X)
	f.pending = append(f.pending, step)
	return step.X, modelled
}

func (f *Search) taken(x []float64) bool {
	return slices.ContainsFunc(f.pending, func(step Step) bool { return slices.Equal(step.X, x) }) ||
		slices.ContainsFunc(f.points, func(p space.Point) bool { return slices.Equal(p.X, x) })
}

// jump looks for another piece of the front.
// It takes a member, and draws anew one coordinate in which that differs from another, or else all.
func (f *Search) jump(inOneCoordinate bool) []float64 {
	x := cube.Uniform(f.rng, f.space.Dim())
	from, other := f.front[f.rng.IntN(len(f.front))].X, f.front[f.rng.IntN(len(f.front))].X
	chosen, widest := 0, -1.0
	for i := range from {
		if width := (math.Abs(from[i]-other[i]) + 1e-3) * f.rng.Float64(); width > widest { // the floor gives each a chance
			chosen, widest = i, width
		}
	}
	if !inOneCoordinate && f.rng.Float64() < wholeShare+float64(f.failing/2) {
		return x
	}
	return slices.Replace(slices.Clone(from), chosen, chosen+1, x[chosen])
}

// pickCentre takes an end of the front, or else the best of a few members, by the gap beside it, its success, and chance.
func (f *Search) pickCentre() (centre *member, atEnd bool) {
	inside := slices.DeleteFunc(slices.Clone(f.front), func(m *member) bool { return !pareto.Inside(m.scaled, f.corner()) })
	if len(inside) == 0 { // which only rounding allows
		inside = f.front
	}
	if f.rng.Float64() < endShare {
		k := f.rng.IntN(len(f.lowest))
		return slices.MinFunc(inside, func(a, b *member) int { return cmp.Compare(a.scaled[k], b.scaled[k]) }), true
	}
	highest := -1.0
	for range entrants {
		m, gap := inside[f.rng.IntN(len(inside))], 0.0
		for _, neighbour := range f.neighbours(m) {
			if neighbour == nil {
				gap = max(gap, endGap*(1-slices.Max(m.scaled)))
				continue
			}
			gap = max(gap, min(1, linalg.Distance(m.scaled, neighbour.scaled)))
		}
		if score := gap * m.success * (0.5 + f.rng.Float64()); score > highest {
			centre, highest = m, score
		}
	}
	return centre, false
}

// neighbours has, for each objective, the nearest member that is lower in it, or nil.
func (f *Search) neighbours(m *member) []*member {
	nearest := make([]*member, len(m.scaled))
	least := slices.Repeat([]float64{math.Inf(1)}, len(m.scaled))
	for _, other := range f.front {
		distance := linalg.Distance(m.scaled, other.scaled)
		for k, y := range other.scaled {
			if y < m.scaled[k] && distance < least[k] {
				nearest[k], least[k] = other, distance
			}
		}
	}
	return nearest
}
