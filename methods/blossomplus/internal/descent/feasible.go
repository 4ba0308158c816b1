package descent

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/feasibility"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// A descent from an infeasible start ranks points by their violation, and from its first feasible point on by the objective.
// A point at a worse stage than the best only teaches the model.

func (d *Descent) rankOf(p space.Point) float64 {
	switch {
	case p.Stage() > d.Best().Stage():
		return math.Inf(1)
	case d.Best().Feasible():
		return p.F
	}
	return d.violation(p)
}

// violation leaves out the constraints that are not known, at the point or at the best.
func (d *Descent) violation(p space.Point) float64 {
	g := slices.Clone(p.G)
	for j := range g {
		if !(g[j]+d.Best().G[j] < math.Inf(1)) {
			g[j] = 0
		}
	}
	return feasibility.Violation(g, d.slopes)
}

// rank ranks every point anew.
func (d *Descent) rank() {
	if d.Best().G == nil {
		return
	}
	// A forbidden point may not know every constraint, so the slopes are about the first that has a value, if any has.
	d.slopes = space.Evaluations(d.points).ValuesAndGradients(max(0, d.firstValued()))
	for _, points := range [][]space.Point{d.points, d.Trail} {
		for i, p := range points {
			points[i].Y = d.rankOf(p)
		}
	}
	if lowest := slices.MinFunc(d.Evaluated(), space.ByValue); lowest.Y < d.Best().Y {
		d.Trail = append(d.Trail, lowest)
	}
}

// firstValued is the index of the first of its own points that has a value, or -1.
func (d *Descent) firstValued() int {
	for i, p := range d.points {
		if p.F < math.Inf(1) && (i == 0 || i >= d.borrowed) {
			return i
		}
	}
	return -1
}

// add returns the point's rank.
func (d *Descent) add(p space.Point) float64 {
	if p.Stage() < d.Best().Stage() { // the descent begins anew
		d.points, d.Trail, d.levels = append(d.points, p), []space.Point{p}, nil
		d.rank()
		return d.Best().Y
	}
	p.Y = d.rankOf(p)
	d.points = append(d.points, p)
	if p.Y < d.Best().Y {
		d.Trail = append(d.Trail, p)
	}
	return p.Y
}

// tolerance is in the objective's units, so it says nothing of a violation.
func (d *Descent) tolerance() float64 {
	if !d.Best().Feasible() {
		return 0
	}
	return d.Tolerance
}

// failsFlag reports whether a point breaks a constraint that has had just one value wherever it held, as a
// flag or a clipped excess has. No smooth model can find the edge of that, so such a point is taken to have failed.
func (d *Descent) failsFlag(p space.Point) bool {
	if d.Space.AnyDiscrete() { // a constraint on whole numbers repeats its values too
		return false
	}
	for j, g := range p.G {
		held, same := 0, 0
		for i := 0; g > 0 && i < len(d.points) && held == same; i++ {
			if value := d.points[i].G[j]; value <= 0 {
				held++
				if value == d.Best().G[j] {
					same++
				}
			}
		}
		if held == same && held > 1 && (d.Best().G[j] == 0 || held > d.dim()) {
			return true
		}
	}
	return false
}

// crawling reports whether small gains beside a bound neither shrink nor grow. Steps between a constraint and a bound
// stay in one face, so the model may lose sight of the directions that leave it, and only a new one can find them.
func (d *Descent) crawling() bool {
	last, window := len(d.levels)-1, d.patience()
	if d.Best().G == nil || last < 2*window || linalg.MaxNorm(d.Best().X) < 1-beside {
		return false
	}
	earlier := d.levels[last-2*window] - d.levels[last-window]
	later := d.levels[last-window] - d.levels[last]
	return earlier+later < pollShare*d.Depth() && later > earlier/convergenceFactor && later > 2*d.expected
}
