// Package noisy minimises an objective whose noise hides the bottom of its basins.
//
// The bottom is then located by the sides of the bowl, so a search that shrinks onto it learns nothing more. This one fits a
// wide GP to all the low points, recommends the minimiser of its mean, and evaluates all over the bowl, most where the GP knows least.
package noisy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// site is a point with the mean of its values.
type site struct {
	space.Point
	count float64
}

// Search holds the evaluations, and the models.
type Search struct {
	space       *space.Space
	rng         *seed.Rand
	objective   output
	constraints []*constraint
	sites       []site
	// missing are the points that had no value.
	missing [][]float64
	advice  Advice
	steps   int
}

// Advice is what the models make of the evaluations so far.
type Advice struct {
	Best []float64
	// Next is the round to evaluate.
	Next [][]float64
	// These are the estimates at Best. Constraints is nil if all are exact, and has only the value of one that is.
	Noise       methods.Noise
	Constraints []methods.Noise
	// Unsafe is set if even Best may break a constraint.
	Unsafe bool
	// Regret is how far under the value at Best some point may still lie.
	Regret float64
}

// New starts from a low point, and a first estimate of the noise there: that of the objective, and then that of each constraint.
func New(s *space.Space, rng *seed.Rand, history []space.Point, low space.Point, sds []float64) *Search {
	n := &Search{space: s, rng: rng, objective: output{gp: metricgp.NewNoisy(s.Dim())}}
	for _, sd := range sds[1:] {
		n.constraints = append(n.constraints, &constraint{output: output{gp: metricgp.NewNoisy(s.Dim())}, noisy: sd > 0})
	}
	for _, p := range history {
		n.Add(p)
	}
	n.advice = Advice{Best: low.X, Noise: methods.Noise{SD: sds[0], Value: low.F, Error: sds[0]}}
	return n
}

// Add takes an evaluation. Repeats stay apart while there is room, since it is their scatter that shows the noise.
func (n *Search) Add(p space.Point) {
	var same *site
	for i := range n.sites {
		if s := &n.sites[i]; slices.Equal(s.X, p.X) && (same == nil || s.count < same.count) {
			same = s
		}
	}
	switch {
	case math.IsInf(p.F, 1):
		n.missing = append(n.missing, p.X)
	case len(p.G) < len(n.constraints): // it was known without them
	case same == nil || len(n.sites) < maxSites || p.G != nil:
		n.sites = append(n.sites, site{p, 1})
	default:
		same.count++
		same.F += (p.F - same.F) / same.count
	}
}

// fit conditions on the lowest sites, and puts those first.
func (n *Search) fit() bool {
	if n.constraints != nil {
		return n.fitConstrained()
	}
	slices.SortStableFunc(n.sites, func(a, b site) int { return cmp.Compare(a.F, b.F) })
	sites := n.sites[:min(len(n.sites), maxSites)]
	var values []float64
	for _, s := range sites {
		values = append(values, s.F)
	}
	// A model that fits badly takes the misfit for noise, which would raise the bowl and fit worse still. So the
	// lowest values bound the level and the unit. That also follows a noise which shrinks with the value.
	atBottom := max(len(values)/bottomPart, min(len(values)-1, bottomPart)) // a few may lie close by chance
	o, lowest, bottom := &n.objective, values[0], values[atBottom]
	o.level, o.unit = min(max(n.advice.Noise.Value, lowest), bottom), n.advice.Noise.SD
	if bottom > lowest {
		o.unit = min(o.unit, (bottom-lowest)/Confidence)
	}
	return o.fit(n.advice.Best, sites, values)
}

// Advise fits the models again. If no fit is possible, it keeps its recommendation and proposes random points.
func (n *Search) Advise(batch int) Advice {
	n.advice.Next, n.advice.Regret = nil, math.Inf(1)
	if !n.fit() {
		for range batch {
			n.advice.Next = append(n.advice.Next, n.space.Snap(cube.Uniform(n.rng, n.space.Dim())))
		}
		return n.advice
	}
	var sites [][]float64
	for _, s := range n.sites[:min(len(n.sites), maxSites)] {
		sites = append(sites, s.X)
	}
	low := sites
	if n.constraints != nil {
		low = ordered(sites, n.merits(sites))
	}
	full := n.constraints == nil && len(sites) == maxSites && n.sites[maxSites-1].F-n.objective.level < bowlHeight*n.advice.Noise.SD
	tried := append(n.candidates(low, full), n.advice.Best)
	if polished := n.lowestMean(ordered(tried, n.merits(tried))[0]); !n.mayHaveNoValue(polished, sites) {
		tried = append(tried, polished)
	}
	if n.missing != nil || n.constraints != nil { // only a site is sure to have a value, and to keep an exact constraint
		n.recommend(sites)
	} else {
		n.recommend(tried)
	}

	for k := range batch {
		next, bound := n.choose(tried)
		if k == 0 {
			n.advice.Regret = n.advice.Noise.Value - bound
		}
		if full { // a new site would push out one on the bowl's sides
			next = sites[floats.MinIdx(n.objective.gp.SquaredDistances(next, sites))]
		}
		n.advice.Next = append(n.advice.Next, next)
		if k+1 < batch {
			n.believe(next)
		}
	}
	return n.advice
}

func (n *Search) believe(x []float64) {
	n.objective.gp.Believe(n.objective.place(x))
	for _, c := range n.constraints {
		if c.price > 0 {
			c.gp.Believe(c.place(x))
		}
	}
}

// ordered puts the points with the lowest estimates first.
func ordered(places [][]float64, estimates []methods.Noise) [][]float64 {
	points := make([]space.Point, len(places))
	for i, x := range places {
		points[i] = space.Point{X: x, Y: estimates[i].Value}
	}
	slices.SortStableFunc(points, space.ByValue)
	places, _ = space.Split(points)
	return places
}

// recommend takes the safest point, and of several the one with the least estimate plus error.
// A dip that no value supports is worth a look, but is no answer.
func (n *Search) recommend(points [][]float64) {
	estimates, excesses, best := n.objective.at(points...), n.excesses(points), 0
	for i, e := range estimates {
		if cmp.Or(cmp.Compare(excesses[i], excesses[best]), cmp.Compare(e.Value+e.Error, estimates[best].Value+estimates[best].Error)) < 0 {
			best = i
		}
	}
	n.advice.Best = points[best]
	n.advice.Noise = estimates[best]
	n.advice.Unsafe = excesses[best] > 0
	n.advice.Constraints = nil
	for j, c := range n.constraints {
		g := methods.Noise{Value: n.sites[best].G[j]}
		if c.noisy && c.unit > 0 {
			g = c.at(points[best])[0]
		}
		n.advice.Constraints = append(n.advice.Constraints, g)
	}
	if !slices.ContainsFunc(n.constraints, func(c *constraint) bool { return c.noisy }) {
		n.advice.Constraints = nil
	}
}

// choose returns the most uncertain point that may lie in the bottom of the bowl, and a lower bound on them all.
func (n *Search) choose(tried [][]float64) (x []float64, bound float64) {
	merits := n.merits(tried)
	best := slices.Index(merits, slices.MinFunc(merits, func(a, b methods.Noise) int { return cmp.Compare(a.Value, b.Value) }))
	next, bound := best, math.Inf(1)
	var inBowl []int
	for j, m := range merits {
		lower := m.Value - float64(Confidence*m.Error)
		bound = min(bound, lower)
		if lower <= merits[best].Value+float64(Confidence*m.SD) {
			inBowl = append(inBowl, j)
			if m.Error > merits[next].Error {
				next = j
			}
		}
	}
	// The greatest uncertainty alone would never test a model that is wrongly sure.
	n.steps++
	switch {
	case n.steps%checkEvery != 0:
	case n.space.AnyDiscrete(): // it may have passed over a value between two others
		next = inBowl[n.rng.IntN(len(inBowl))]
	default:
		next = len(tried) - 1
	}
	return tried[next], bound
}
