package front

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// candidate is a place, and what the models expect of it.
type candidate struct {
	x []float64
	// means and sds are those of each output's GP, and chance is that of being feasible.
	means, sds []float64
	chance     float64
	gain       float64
}

// stepFrom takes the best of the minimisers of the means for some gaps, of points between the centre and its neighbours,
// and of random moves from the best of those. It may find none.
func (f *Search) stepFrom(centre *member, atEnd bool) Step {
	l, ok := f.fit(centre)
	var shape linalg.Cholesky
	if !ok || !shape.Factorize(l.hessian, 0) { // or the metrics are singular to rounding
		return Step{from: centre}
	}
	l.others, l.far = f.believedFront(), f.corner()
	if atEnd && f.given == nil { // so that the front grows
		floats.Scale(endCorner, l.far)
	}
	best := l.choose(nil, l.aimed())
	for range generations {
		var places [][]float64
		for i := range moves {
			from := centre.X
			if i%4 > 0 && len(best) > 0 {
				from = best[i%len(best)].x
			}
			direction := cube.Direction(f.rng, len(from))
			shape.BackSubstitute(direction)
			x := cube.Step(from, elementary.Pow(shortestMove, f.rng.Float64()), direction)
			if reach, _ := l.reach(x); reach < maxReach {
				places = append(places, x)
			}
		}
		best = l.choose(best, places)
	}
	if len(best) == 0 {
		return Step{from: centre}
	}
	expected := l.outcome(best[0], make([]float64, len(l.outputs)))
	for k := range expected {
		expected[k] = f.lowest[k] + float64(expected[k]*f.unit(k))
	}
	return Step{best[0].x, centre, expected}
}

func (f *Search) believedFront() (front [][]float64) {
	for _, m := range f.front {
		front = append(front, m.scaled)
	}
	for _, step := range f.pending {
		if step.expected != nil {
			front = pareto.Add(front, f.scale(step.expected))
		}
	}
	return front
}

// aimed are the candidates that are not random. One aims to dominate the centre, and others to fill the gap on each side of it.
func (l local) aimed() (places [][]float64) {
	centre := l.centre
	// whole is the corner up to which the centre alone dominates.
	corners, whole := [][]float64{}, l.corner()
	neighbours := l.neighbours(centre)
	for k := range whole {
		var higher []float64
		for _, neighbour := range neighbours {
			if neighbour != nil && neighbour.scaled[k] > centre.scaled[k] {
				higher = append(higher, neighbour.scaled[k])
			}
		}
		if higher != nil {
			whole[k] = min(1, slices.Max(higher))
		}
	}
	corners = append(corners, whole)
	for k, neighbour := range neighbours {
		corner := l.corner()
		if neighbour != nil {
			corner = slices.Clone(whole)
			offset := floats.SubTo(make([]float64, len(centre.X)), neighbour.X, centre.X)
			places = append(places, cube.Step(centre.X, 0.5, offset), cube.Step(centre.X, 0.25, offset), cube.Step(centre.X, -0.5, offset))
		}
		corner[k] = centre.scaled[k]
		corners = append(corners, corner)
	}
	for _, corner := range corners {
		x := l.deepestIn(corner)
		offset := floats.SubTo(make([]float64, len(x)), x, centre.X)
		places = append(places, x, cube.Step(centre.X, 0.5, offset))
		if l.carrier != nil {
			places = append(places, l.backedOff(x)...)
		}
	}
	return append(places, l.space.Neighbours(centre.X)...)
}

// deepestIn maximises the volume between the means and a corner, within the trust region and the constraints.
// Each side is softened, so that a point outside the corner has a slope towards it.
func (l local) deepestIn(corner []float64) []float64 {
	slope := make([]float64, len(l.centre.X))
	softness := max(softShare*linalg.Distance(corner, l.centre.scaled), 1e-12) // the floor is for a centre at the corner
	loss := bfgs.Smooth(func(gradient, x []float64) (value float64) {
		clear(gradient)
		for _, o := range l.outputs {
			side := (corner[o.objective] - l.mean(o, slope, x)) / softness
			root := math.Sqrt(float64(side*side) + 1)
			if side < 0 { // the same, without cancellation
				value += elementary.Log(root - side)
			} else {
				value -= elementary.Log(root + side)
			}
			linalg.AddScaled(gradient, 1/(root*softness), slope)
		}
		if reach, pull := l.reach(x); reach > 1 { // the weight only has to be well above the loss
			value += float64(30 * (reach - 1) * (reach - 1))
			linalg.AddScaled(gradient, 60*(reach-1)/reach, pull)
		}
		return value
	})
	settings := bfgs.Settings{Hessian: l.hessian, Tolerance: 1e-3, Iterations: 10 + len(slope)}
	if l.carrier != nil {
		return sqp.Minimize(loss, l.constraints, l.centre.X, settings).X
	}
	return bfgs.Minimize(loss, l.centre.X, settings).X
}

// backedOff moves a point inside the constraints, by one and by two standard deviations.
func (l local) backedOff(x []float64) (places [][]float64) {
	_, sds := l.carrier.Marginals(l.carrier.Place(l.centre.X, [][]float64{x}))
	tightened := l.constraints(x)
	for range 2 {
		for j := range tightened {
			tightened[j].Value += sds[0]
		}
		if inside, _, ok := sqp.Step(l.hessian, x, make([]float64, len(x)), tightened); ok {
			places = append(places, inside)
		}
	}
	return places
}

// choose returns the best few of some candidates and some new places, by their expected gain.
func (l local) choose(best []candidate, places [][]float64) []candidate {
	for _, c := range l.predict(places) {
		c.gain = l.expectedGain(c)
		if c.gain > 0 {
			c.gain *= c.chance
		} else { // of points that promise nothing, a likely feasible one teaches most
			c.gain /= max(c.chance, 1e-100)
		}
		best = append(best, c)
	}
	slices.SortStableFunc(best, func(a, b candidate) int { return cmp.Compare(b.gain, a.gain) })
	kept := best[:0]
	for _, c := range best {
		if len(kept) < parents && !l.taken(c.x) && !l.nearFailure(c.x) {
			kept = append(kept, c)
		}
	}
	return kept
}

// nearFailure reports whether the nearest point that has been evaluated had no value.
func (l local) nearFailure(x []float64) bool {
	if !slices.ContainsFunc(l.points, func(p space.Point) bool { return p.Stage() == space.Failed }) {
		return false
	}
	nearest := slices.MinFunc(l.points, func(a, b space.Point) int { return cmp.Compare(linalg.Distance(a.X, x), linalg.Distance(b.X, x)) })
	return nearest.Stage() == space.Failed
}

func (l local) predict(places [][]float64) (candidates []candidate) {
	if len(places) == 0 {
		return nil
	}
	for i, x := range places {
		places[i] = l.space.Snap(x)
		candidates = append(candidates, candidate{x: places[i], chance: 1})
	}
	for _, o := range l.outputs {
		means, sds := o.Marginals(o.Place(l.centre.X, places))
		for i := range candidates {
			c := &candidates[i]
			c.means, c.sds = append(c.means, means[i]), append(c.sds, widening*sds[i])
			if l.carrier != nil && o.Model == l.carrier.Model {
				for _, g := range l.constraints(c.x) {
					c.chance *= normal.CDF(-g.Value / max(sds[i], 1e-100))
				}
			}
		}
	}
	return candidates
}

// outcome has the objectives in the frame, if each GP is so many standard deviations from its mean.
func (l local) outcome(c candidate, deviations []float64) []float64 {
	y := slices.Clone(l.centre.scaled)
	for i, o := range l.outputs {
		y[o.objective] = o.value(c.means[i] + float64(deviations[i]*c.sds[i]))
	}
	return y
}

// expectedGain takes three Gauss-Hermite points for each GP.
// If not even the best of them gains, it is under 0, and the more so the surer that is.
func (l local) expectedGain(c candidate) (gain float64) {
	nodes := [3]float64{-math.Sqrt(3), 0, math.Sqrt(3)}
	weights := [3]float64{1.0 / 6, 2.0 / 3, 1.0 / 6}
	deviations := slices.Repeat(nodes[:1], len(l.outputs))
	best := l.outcome(c, deviations)
	others := pareto.Limit(l.others, best)
	if pareto.Gain(others, best, l.far) == 0 {
		return -1 / max(c.sds[0], 1e-100)
	}
	count := 1
	for range deviations {
		count *= len(nodes)
	}
	for index := range count {
		weight := 1.0
		for i, digits := 0, index; i < len(deviations); i, digits = i+1, digits/len(nodes) {
			deviations[i] = nodes[digits%len(nodes)]
			weight *= weights[digits%len(nodes)]
		}
		gain += float64(weight * pareto.Gain(others, l.outcome(c, deviations), l.far))
	}
	return gain
}
