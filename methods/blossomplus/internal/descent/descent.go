// Package descent finds the bottom of one basin, by the steps that a local model proposes. It knows nothing of other basins.
package descent

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// Ending says why a descent ended.
type Ending string

// The endings.
const (
	AtMinimum Ending = "the descent reached a local minimum"
	OnLevel   Ending = "the descent reached a level floor, where the objective is flat or rounded"
	Stalled   Ending = "the descent found no way further down"
)

// Model is the part of a descent that knows the shape of the problem near the best point.
type Model interface {
	// Frame says how the first d steps are to be taken: along the axes, or else along random orthogonal directions.
	Frame() (length float64, alongAxes bool)
	// Step returns n more points beside those that are pending, and the gain that it expects. It returns none if the nearest points are level.
	Step(n int) (round [][]float64, gain float64)
	// AtOtherValues returns the points that may gain most, if the discrete axes are as at one of the given points.
	AtOtherValues(moves [][]float64) [][]float64
	// Inwards returns a direction away from each constraint at whose limit the best point lies.
	Inwards() [][]float64
	// Stretch starts the model again, for a problem that is so many times steeper along each axis.
	Stretch(factors []float64)
	// SquaredDistances are in the metric in which the basin looks round.
	SquaredDistances(x []float64, others [][]float64) []float64
}

// Setting is what all the descents of a run share.
type Setting struct {
	Space *space.Space
	// Tolerance is a gain, in the objective's units, that is worth no evaluation.
	Tolerance float64
	NewModel  func(*Descent) Model
}

// Descent is one local search.
type Descent struct {
	// Trail has each point that was the best in its time, from the start on, or from the first that was feasible.
	Trail []space.Point
	// Ending is empty while there are steps to take.
	Ending Ending
	Model  Model

	*Setting
	rng *seed.Rand
	// The first points are borrowed from earlier work.
	points   []space.Point
	borrowed int
	// queue has the points to ask for. The agenda comes after them, and then the next step.
	queue, pending [][]float64
	agenda         []func()
	// awaited is the number of values that it must be told before it plans more, if any are pending.
	awaited int
	// width is the size of a round. Its points may be asked for a few at a time, and so many are left.
	// It has been told so many since it began.
	width, left, told int
	// shortenings counts the frames of which no point had a value.
	shortenings int
	// polling is set if a gain makes the rest of the queue needless.
	polling bool

	levels   []float64 // the best value before each step
	expected float64   // of the last step
	polled   []float64 // the last point whose discrete neighbours were tried
	slopes   []float64 // the constraints' scales
	// These count rounds in a row: that gained nothing, from which nothing was expected, and that met the best value again.
	failures, smallGains, ties int
	// A value under the target is a gain of the last step, whose lowest value is kept.
	target, lowest float64
}

// Start learns from the earlier points, and begins with a frame if few of them are near. The start must not have failed.
func Start(setting *Setting, rng *seed.Rand, start space.Point, earlier []space.Point) *Descent {
	d := &Descent{Setting: setting, rng: rng, Trail: []space.Point{start}, points: []space.Point{start}, width: 1}
	d.Model = d.NewModel(d)
	near := 0
	for _, p := range earlier {
		// A lower point would draw it out of its basin.
		if p.Y < start.Y || slices.Equal(p.X, start.X) || !p.SaysAsMuchAs(start) {
			continue
		}
		d.points = append(d.points, p)
		if d.Space.Near(p.X, start.X, nearShare) {
			near++
		}
	}
	d.borrowed = len(d.points)
	d.rank()
	if near < d.dim() {
		d.planFrame()
	}
	return d
}

// Ask returns up to n points, of a round of some width. It returns none if it must be told more first, or once it has ended.
func (d *Descent) Ask(n, width int) (points [][]float64) {
	d.width, d.left = width, min(d.left, width-1)
	for len(d.queue) == 0 && d.Ending == "" && (d.awaited <= 0 || len(d.pending) == 0) {
		d.polling = false
		if len(d.agenda) == 0 {
			d.step(n)
			continue
		}
		next := d.agenda[0]
		d.agenda = d.agenda[1:]
		next()
	}
	n = min(n, len(d.queue))
	points, d.queue = d.queue[:n], d.queue[n:]
	d.pending = append(d.pending, points...)
	return points
}

// Pending counts the points that have been asked for, and not told.
func (d *Descent) Pending() int { return len(d.pending) }

// Forget stops waiting for a point.
func (d *Descent) Forget(x []float64) {
	d.pending = slices.DeleteFunc(d.pending, func(other []float64) bool { return slices.Equal(other, x) })
	d.awaited--
}

// Tell takes a point that was asked for, in any order. One that comes late and gains undoes an ending.
func (d *Descent) Tell(p space.Point) {
	d.Forget(p.X)
	d.told++
	before := d.Best()
	d.lowest = min(d.lowest, d.add(p))
	if d.polling && d.Best().Y < before.Y {
		d.queue = nil
	}
	if d.Ending != "" && d.Best().Y < before.Y-max(d.Resolution(), d.tolerance()) {
		d.Ending = ""
	}
	if d.Best().Y < d.target || d.Best().Stage() != before.Stage() {
		d.failures, d.ties = 0, 0
	}
	if before.Stage() == space.Forbidden && d.Best().Stage() != space.Forbidden { // nothing is known of the objective yet
		d.planFrame()
	}
}

// Best is the lowest point so far.
func (d *Descent) Best() space.Point { return d.Trail[len(d.Trail)-1] }

// Evaluated has the start, and the points that are not borrowed.
func (d *Descent) Evaluated() []space.Point {
	return slices.Concat(d.points[:1], d.points[d.borrowed:])
}

// step queues the model's next points.
// At the start of each round, it ends the descent instead if the model expects no more, or keeps failing.
func (d *Descent) step(n int) {
	if len(d.levels) > 0 && (d.left > 0 || d.told == 0 && len(d.pending) > 0) {
		round, _ := d.Model.Step(n)
		d.enqueue(round...)
		d.left -= n
		if len(d.queue) == 0 { // the model has nothing new to say until then
			d.awaited = 1
		}
		return
	}
	best, resolution := d.Best(), d.Resolution()
	if d.failures > 0 && d.lowest == d.levels[len(d.levels)-1] {
		d.ties += d.StepsInRound()
	}
	d.levels, d.left, d.told = append(d.levels, best.Y), d.width-n, 0
	round, gain := d.Model.Step(n)
	d.expected, d.target, d.lowest = gain, best.Y-resolution, math.Inf(1)
	d.smallGains++
	// Along a valley, many gains that are each under the tolerance add up to more. So it is the pace that must be under it.
	if gain > resolution && d.Pace() > d.tolerance() || math.IsNaN(gain) { // a model that has broken down shows no minimum
		d.smallGains = 0
	}
	switch {
	case gain <= max(pollShare*d.Depth(), d.tolerance()) && d.unpolled():
		d.pollDiscrete()
	case round == nil && d.alone():
		d.shortenings++
		d.planFrame()
	case round == nil || d.ties > d.dim():
		d.end(d.levelEnding())
	case d.smallGains > 1:
		d.end(AtMinimum)
	case d.failures >= stallPatiences*d.patience() || d.crawling():
		d.end(Stalled)
	default:
		d.failures++
		d.enqueue(round...)
		return
	}
	d.failures, d.smallGains, d.ties = 0, 0, 0
}

// StepsInRound is the number of single steps that a round is worth.
// Its points cannot learn from each other, so that is less than their number.
func (d *Descent) StepsInRound() int { return stepsIn(d.width) }

func stepsIn(points int) int { return int(math.Ceil(math.Sqrt(float64(points)))) }

// Pace is the gain of about the last d steps, plus what the model expected of the last. It is +Inf before those have been taken.
func (d *Descent) Pace() float64 {
	window := max(2, (d.dim()+2)/d.StepsInRound())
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
			greatest = max(greatest, height)
			if height < least && !cube.Within(p.X, best.X, frameLength/2) {
				least = height
			}
		} else if p.F < math.Inf(1) { // it is infeasible, and perhaps all the others are
			greatest = max(greatest, math.Abs(p.F-best.F))
		}
	}
	if best.R != nil && best.Feasible() { // a sum of squares has a true zero, by which gains are judged however steep its walls are
		return min(least, greatest, maxDepth*max(best.F, exactShare*d.Trail[0].F))
	}
	return min(least, greatest)
}

func (d *Descent) dim() int { return d.Space.Dim() }

// patience is the number of failed rounds that a model needs to put itself right: a step for each axis, and a few more.
func (d *Descent) patience() int {
	return max(sparePatience, (d.dim()+sparePatience)/d.StepsInRound())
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

// enqueue takes no point twice, since corners and whole numbers recur.
func (d *Descent) enqueue(points ...[]float64) {
	for _, x := range points {
		x = d.Space.Snap(x)
		if i := slices.IndexFunc(d.points, func(p space.Point) bool { return slices.Equal(p.X, x) }); i >= 0 {
			d.lowest = min(d.lowest, d.points[i].Y)
		} else if !space.Contains(d.queue, x) && !space.Contains(d.pending, x) {
			d.queue = append(d.queue, x)
		}
	}
}

// poll enqueues points that must all be told before the descent goes on.
func (d *Descent) poll(points ...[]float64) {
	d.enqueue(points...)
	if len(d.queue) > 0 {
		d.awaited = len(d.queue) + len(d.pending)
	}
}

// Scales are those of the objective and of each constraint: by how much they change in half a frame's length.
func (d *Descent) Scales() []float64 {
	scales := []float64{d.Depth()}
	for _, slope := range d.slopes {
		scales = append(scales, slope*frameLength/2)
	}
	return scales
}
