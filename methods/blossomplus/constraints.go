package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// ranking gives the global search one value for a point with constraints: max(f, f* + maxⱼ wⱼgⱼ), where f* is the best feasible value.
// That is the improvement function of the method of centres (Huard, 1967).
// It is f at every feasible point, and under f* only at a better one.
type ranking struct {
	// best is f*, or +Inf.
	best float64
	// weights turn the typical size of each constraint into that of the objective.
	weights []float64
}

func (r ranking) value(p space.Point) float64 {
	switch {
	case p.G == nil:
		return p.Y
	case p.Stage() == space.Feasible || p.Stage() == space.Failed:
		return p.F
	}
	worst := 0.0
	for j, g := range p.G {
		if g < math.Inf(1) {
			worst = max(worst, float64(r.weights[j]*g))
		}
	}
	switch {
	case math.IsInf(r.best, 1):
		return worst
	case p.Stage() == space.Forbidden:
		return r.best + worst
	}
	return max(p.F, r.best+worst)
}

func (r ranking) ranked(points []space.Point) []space.Point {
	points = slices.Clone(points)
	for i, p := range points {
		points[i].Y = r.value(p)
	}
	return points
}

// rank brings the ranking and the sample up to date.
// The weights come from the sample once there is one, since the history clusters where g is 0.
func (g *globalSearch) rank(history []space.Point) {
	unusable := func(p space.Point) bool { return p.G == nil || p.Stage() == space.Failed }
	usable := func(p space.Point) bool { return !unusable(p) }
	if !slices.ContainsFunc(history, usable) { // there are no constraints, or no values of them yet
		return
	}
	g.best = slices.MinFunc(history, space.ByValue).Y
	if sample := g.points(); slices.ContainsFunc(sample, usable) {
		history = sample
	}
	history = slices.DeleteFunc(slices.Clone(history), unusable)
	lowest := slices.MinFunc(history, func(a, b space.Point) int { return cmp.Compare(a.F, b.F) }).F
	size := space.Typical(history, func(p space.Point) float64 { return p.F - lowest })
	g.weights = make([]float64, len(history[0].G))
	for j := range g.weights {
		g.weights[j] = violationWeight * size / space.Typical(history, func(p space.Point) float64 { return math.Abs(p.G[j]) })
	}
	for i, m := range g.sample {
		g.sample[i].Y = g.value(m.Point)
	}
}

// ahead reports whether one descent's best point is better than another's by more than the tolerance.
func (s *search) ahead(a, b space.Point) bool {
	if a.Feasible() && b.Feasible() {
		return a.Y < b.Y-s.local.Tolerance
	}
	return a.Stage() < b.Stage() || a.Stage() == b.Stage() && s.global.value(a) < s.global.value(b)
}

const noneFeasible = "no feasible point has been found"

// obstacle says why the leader's minimum cannot be the answer of a run that has converged, or is empty.
func (s *search) obstacle() string {
	best := s.leader.Best()
	switch {
	case !best.Feasible():
		return noneFeasible
	case best.G != nil && space.Evaluations(slices.Concat([]space.Point{best}, s.history)).WithoutRoom(0) != nil:
		return "the minimum cannot be confirmed, since it lies at a constraint that acts as an equality or a flag"
	}
	return ""
}
