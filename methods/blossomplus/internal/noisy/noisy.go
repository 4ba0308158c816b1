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
	"github.com/blossombench/blossombench/internal/elementary"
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

// Search holds all the evaluations, and the model.
type Search struct {
	space *space.Space
	rng   *seed.Rand
	model *metricgp.Model
	sites []site
	// missing are the points that had no value.
	missing [][]float64
	advice  Advice
	steps   int
	limits  limits
}

// Advice is what the model makes of the evaluations so far.
type Advice struct {
	Best []float64
	// Next is the round to evaluate.
	Next  [][]float64
	Noise methods.Noise
	// Doubt is how far under the value at Best some point may still lie.
	Doubt float64
}

// New starts from a low point, and a first estimate of the noise.
func New(s *space.Space, rng *seed.Rand, history []space.Point, low []float64, sd float64) *Search {
	n := &Search{space: s, rng: rng, model: metricgp.NewNoisy(s.Dim()), limits: limits{space: s, model: metricgp.New(s.Dim(), metricgp.Settings{})}}
	for _, p := range history {
		n.Add(p)
	}
	n.advice = Advice{Best: low, Noise: methods.Noise{SD: sd, Value: slices.MinFunc(history, space.ByValue).Y, Error: sd}}
	return n
}

// Add takes an evaluation. Repeats stay apart while there is room, since it is their scatter that shows the noise.
func (n *Search) Add(p space.Point) {
	if p.G != nil && p.F < math.Inf(1) {
		if n.limits.add(p); !p.Feasible() {
			return
		}
	}
	var same *site
	for i := range n.sites {
		if s := &n.sites[i]; slices.Equal(s.X, p.X) && (same == nil || s.count < same.count) {
			same = s
		}
	}
	switch {
	case math.IsInf(p.Y, 1):
		n.missing = append(n.missing, p.X)
	case same == nil || len(n.sites) < mostSites:
		n.sites = append(n.sites, site{p, 1})
	default:
		same.count++
		same.Y += (p.Y - same.Y) / same.count
		same.F = same.Y
	}
}

// fit conditions on the lowest sites, and returns them. The model's y is the height above the level, in units.
func (n *Search) fit() (points [][]float64, level, unit float64, ok bool) {
	slices.SortStableFunc(n.sites, func(a, b site) int { return cmp.Compare(a.Y, b.Y) })
	// A model that fits badly takes the misfit for noise, which would raise the bowl and fit worse still. So the
	// lowest values bound the level and the unit. That also follows a noise which shrinks with the value.
	lowest, bottom := n.sites[0].Y, n.sites[min(len(n.sites), mostSites)/bottomPart].Y
	level, unit = min(max(n.advice.Noise.Value, lowest), bottom), n.advice.Noise.SD
	if bottom > lowest {
		unit = min(unit, (bottom-lowest)/Confidence)
	}
	sites := n.sites[:min(len(n.sites), mostSites)]
	var heights, variances []float64
	for _, s := range slices.Concat(sites, n.limits.infeasible()) {
		height, variance := (s.F-level)/unit, 1/s.count
		if math.Abs(height) > bowlHeight {
			excess := float64(bowlHeight * elementary.Log(math.Abs(height)/bowlHeight))
			height, variance = math.Copysign(bowlHeight+excess, height), variance+float64(excess*excess/bowlHeight)
		}
		points, heights, variances = append(points, s.X), append(heights, height), append(variances, variance)
	}
	return points[:len(sites)], level, unit, n.model.FitNoisy(n.advice.Best, points, heights, variances)
}

// Advise fits the model again. If no fit is possible, it keeps its recommendation and proposes random points.
func (n *Search) Advise(batch int) Advice {
	centre := n.advice.Best
	points, level, unit, ok := n.fit()
	if n.advice.Next = nil; !ok {
		for n.advice.Doubt = math.Inf(1); len(n.advice.Next) < batch; {
			n.advice.Next = append(n.advice.Next, n.space.Snap(cube.Uniform(n.rng, len(centre))))
		}
		return n.advice
	}

	n.limits.fit()
	full := len(points) == mostSites && n.sites[mostSites-1].Y-level < bowlHeight*n.advice.Noise.SD
	tried := append(n.candidates(points, full), centre)
	means, _ := n.model.Marginals(n.model.Place(centre, tried))
	if polished := n.lowestMean(centre, tried[floats.MinIdx(means)]); polished != nil && !n.mayHaveNoValue(polished, points) {
		tried = append(tried, polished)
	}
	sure := tried
	if n.missing != nil || n.limits.points != nil { // only a site is sure to have a value, and to be feasible
		sure = points
	}
	means, sds := n.model.Marginals(n.model.Place(centre, sure))
	best := floats.MinIdx(floats.AddTo(make([]float64, len(means)), means, sds)) // a dip that no value supports is worth a look, but is no answer
	noise := math.Sqrt(n.model.NoiseVariance())
	n.advice.Best, n.advice.Noise = sure[best], methods.Noise{SD: noise * unit, Value: level + float64(means[best]*unit), Error: sds[best] * unit}

	for len(n.advice.Next) < batch {
		next, doubt := n.choose(centre, tried, noise)
		if full { // a new site would push out one on the bowl's sides
			next = points[floats.MinIdx(n.model.SquaredDistances(next, points))]
		}
		if n.advice.Next = append(n.advice.Next, next); len(n.advice.Next) == 1 {
			n.advice.Doubt = doubt * unit
		}
		if len(n.advice.Next) < batch {
			n.model.Believe(n.model.Place(centre, [][]float64{next}).Column(make([]float64, len(next)), 0))
		}
	}
	return n.advice
}

// choose returns the most uncertain point that may lie in the bottom of the bowl, and how far under the lowest mean any may lie.
func (n *Search) choose(centre []float64, tried [][]float64, noise float64) (x []float64, doubt float64) {
	means, sds := n.model.Marginals(n.model.Place(centre, tried))
	best := floats.MinIdx(means)
	next := best
	var inBowl []int
	for j := range tried {
		under := means[best] - means[j] + float64(Confidence*sds[j])
		if doubt = max(doubt, under); under >= -Confidence*noise {
			if inBowl = append(inBowl, j); sds[j] > sds[next] {
				next = j
			}
		}
	}
	// The greatest uncertainty alone would never test a model that is wrongly sure.
	if n.steps++; n.steps%checkEvery == 0 {
		if next = best; n.space.AnyDiscrete() { // there it may have passed over a value between two others
			next = inBowl[n.rng.IntN(len(inBowl))]
		}
	}
	return tried[next], doubt
}
