// Package descent finds the bottom of one basin, with a trust region on a GP of the points nearest to its best.
// It takes a round at a time, and knows nothing of other basins.
package descent

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// Ending says why a descent ended.
type Ending string

// The endings.
const (
	AtMinimum Ending = "the descent reached a local minimum"
	OnLevel   Ending = "the descent reached a level floor, where the objective is flat or rounded"
	Stalled   Ending = "the descent found no way down from a point where the objective may not be smooth"
)

// Setting is what all the descents of a run share.
type Setting struct {
	Space *space.Space
	Rand  *seed.Rand
	// Evaluate takes at most Batch points, as one round.
	Evaluate func(round [][]float64) []space.Point
	Batch    int
	// Tolerance is a gain, in the objective's units, that is worth no evaluation.
	Tolerance float64
	Model     metricgp.Settings
}

// Descent is one local search.
type Descent struct {
	// Trail has each point that was the best in its time, from the start on, or from the first that was feasible.
	Trail []space.Point
	// Ending is empty while there are steps to take.
	Ending Ending

	setting *Setting
	model   *metricgp.Model
	// The first points are borrowed from earlier work.
	points   []space.Point
	borrowed int
	levels   []float64 // the best value before each step
	expected float64   // of the last step
	polled   []float64 // the last point whose discrete neighbours were tried
	slopes   []float64 // the constraints' scales
	// These count rounds in a row: that gained nothing, from which nothing was expected, and that met the best value again.
	failures, smallGains, ties int
}

// Start learns from the earlier points, and evaluates a frame if few of them are near. The start must not have failed.
func Start(setting *Setting, start space.Point, earlier []space.Point) *Descent {
	dim := setting.Space.Dim()
	d := &Descent{setting: setting, Trail: []space.Point{start}, points: []space.Point{start}, model: metricgp.New(dim, setting.Model)}
	near := 0
	for _, p := range earlier {
		if p.Y >= start.Y && !slices.Equal(p.X, start.X) && len(p.G) == len(start.G) { // a lower point would draw it out of its basin
			if d.points = append(d.points, p); setting.Space.Near(p.X, start.X, nearShare) {
				near++
			}
		}
	}
	d.borrowed = len(d.points)
	if d.rank(); near < dim {
		d.evaluateFrame()
		d.rank()
	}
	return d
}

// Best is the lowest point so far.
func (d *Descent) Best() space.Point { return d.Trail[len(d.Trail)-1] }

// Evaluated has the start, and the points that the descent has paid for.
func (d *Descent) Evaluated() []space.Point {
	return slices.Concat(d.points[:1], d.points[d.borrowed:])
}

// Step evaluates the next round, or ends the descent if the model expects no more, or keeps failing.
func (d *Descent) Step() {
	before, resolution := d.Best(), d.Resolution()
	d.levels = append(d.levels, before.Y)
	round, gain := d.propose()
	if d.expected = gain; gain <= max(pollShare*d.Depth(), d.tolerance()) && d.pollNeighbours() {
		d.pollAlongLimits(before)
		d.failures, d.smallGains, d.ties = 0, 0, 0
		return
	}
	// Along a valley, many gains that are each under the tolerance add up to more. So it is the pace that must be under it.
	if d.smallGains++; gain > resolution && d.Pace() > d.tolerance() {
		d.smallGains = 0
	}
	switch {
	case round == nil || d.ties > d.dim():
		d.end(d.levelEnding())
	case d.smallGains > 1:
		d.end(AtMinimum)
	case d.failures >= stallPatiences*d.patience() || d.crawling():
		d.end(Stalled)
	default:
		d.failures++
		lowest := d.evaluate(round...)
		if before.Stage() == space.Forbidden && d.Best().Stage() != space.Forbidden { // nothing is known of the objective yet
			d.evaluateFrame()
		}
		if before.Y-d.Best().Y > resolution || d.Best().Stage() != before.Stage() {
			d.failures, d.ties = 0, 0
		} else if lowest == before.Y {
			d.ties += d.setting.StepsInRound()
		}
	}
}

func (d *Descent) end(ending Ending) {
	if d.failures, d.smallGains, d.ties = 0, 0, 0; !d.leaveBounds() {
		d.Ending = ending
	}
}

// Pace is the gain of about the last d steps, plus what the model expected of the last. It is +Inf before those have been taken.
func (d *Descent) Pace() float64 {
	window := max(2, (d.dim()-1)/d.setting.StepsInRound())
	if len(d.levels) < window {
		return math.Inf(1)
	}
	return d.levels[len(d.levels)-window] - d.Best().Y + d.expected
}

// Struggling reports whether the steps have just failed for longer than a smooth objective explains.
func (d *Descent) Struggling() bool { return d.failures == d.patience() }

// TypicalFailure is the median of the latest points, by value.
func (d *Descent) TypicalFailure() space.Point {
	latest := slices.SortedStableFunc(slices.Values(d.points[max(0, len(d.points)-d.patience()):]), space.ByValue)
	return latest[len(latest)/2]
}

// Resolution is the least gain that counts as one. It allows 16 ulps for the arithmetic of an objective.
func (d *Descent) Resolution() float64 {
	if !d.Best().Feasible() { // a violation has a true zero, and may fall by any number of decades
		return violationShare * d.Best().Y
	}
	return max(0x1p-48*math.Abs(d.Best().Y), toleranceShare*d.Depth())
}

// Depth is the scale of the basin's values: the least height at half a frame's length or more from the best point.
func (d *Descent) Depth() float64 {
	best, least, greatest := d.Best(), math.Inf(1), 0.0
	for _, p := range d.points {
		if height := math.Abs(p.Y - best.Y); height < math.Inf(1) {
			if greatest = max(greatest, height); height < least && !cube.Within(p.X, best.X, frameLength/2) {
				least = height
			}
		} else if p.F < math.Inf(1) { // it is infeasible, and perhaps all the others are
			greatest = max(greatest, math.Abs(p.F-best.F))
		}
	}
	return min(least, greatest)
}

func (d *Descent) dim() int { return d.setting.Space.Dim() }

// patience is the number of failed rounds that a model needs to put itself right: a step for each axis, and a few more.
func (d *Descent) patience() int {
	return max(sparePatience, (d.dim()+sparePatience)/d.setting.StepsInRound())
}

// levelEnding tells a plateau from a minimum that was only met again, as one in a corner is.
// Within sameSpot, even a smooth minimum is level to rounding.
func (d *Descent) levelEnding() Ending {
	const sameSpot = 1e-6
	best := d.Best()
	if slices.ContainsFunc(d.points, func(p space.Point) bool { return p.Y == best.Y && !cube.Within(p.X, best.X, sameSpot) }) {
		return OnLevel
	}
	return AtMinimum
}

// evaluate returns the lowest of the values. It pays for no point twice, since corners and whole numbers recur.
func (d *Descent) evaluate(points ...[]float64) (lowest float64) {
	lowest = math.Inf(1)
	var unknown [][]float64
	for _, x := range points {
		x = d.setting.Space.Snap(x)
		if i := slices.IndexFunc(d.points, func(p space.Point) bool { return slices.Equal(p.X, x) }); i >= 0 {
			lowest = min(lowest, d.points[i].Y)
		} else if !slices.ContainsFunc(unknown, func(other []float64) bool { return slices.Equal(other, x) }) {
			unknown = append(unknown, x)
		}
	}
	for round := range slices.Chunk(unknown, d.setting.Batch) {
		for _, p := range d.setting.Evaluate(round) {
			lowest = min(lowest, d.add(p))
		}
	}
	return lowest
}
