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

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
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
}

// Advice is what the model makes of the evaluations so far.
type Advice struct {
	Best, Next []float64
	Noise      methods.Noise
	// Doubt is how far under the value at Best some point may still lie.
	Doubt float64
}

// New starts from a low point, and a first estimate of the noise.
func New(s *space.Space, rng *seed.Rand, history []space.Point, low []float64, sd float64) *Search {
	n := &Search{space: s, rng: rng, model: metricgp.NewNoisy(s.Dim())}
	for _, p := range history {
		n.Add(p.X, p.Y)
	}
	n.advice = Advice{Best: low, Noise: methods.Noise{SD: sd, Value: slices.MinFunc(history, space.ByValue).Y, Error: sd}}
	return n
}

// Add takes an evaluation. Repeats stay apart while there is room, since it is their scatter that shows the noise.
func (n *Search) Add(x []float64, y float64) {
	var same *site
	for i := range n.sites {
		if s := &n.sites[i]; slices.Equal(s.X, x) && (same == nil || s.count < same.count) {
			same = s
		}
	}
	switch {
	case math.IsInf(y, 1):
		n.missing = append(n.missing, x)
	case same == nil || len(n.sites) < mostSites:
		n.sites = append(n.sites, site{space.Point{X: x, Y: y}, 1})
	default:
		same.count++
		same.Y += (y - same.Y) / same.count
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
	var heights, variances []float64
	for _, s := range n.sites[:min(len(n.sites), mostSites)] {
		height, variance := (s.Y-level)/unit, 1/s.count
		if height > bowlHeight {
			excess := float64(bowlHeight * elementary.Log(height/bowlHeight))
			height, variance = bowlHeight+excess, variance+float64(excess*excess/bowlHeight)
		}
		points, heights, variances = append(points, s.X), append(heights, height), append(variances, variance)
	}
	return points, level, unit, n.model.FitNoisy(n.advice.Best, points, heights, variances)
}

// Advise fits the model again. If no fit is possible, it keeps its recommendation and proposes a random point.
func (n *Search) Advise() Advice {
	centre := n.advice.Best
	points, level, unit, ok := n.fit()
	if !ok {
		n.advice.Next, n.advice.Doubt = n.space.Snap(cube.Uniform(n.rng, len(centre))), math.Inf(1)
		return n.advice
	}

	full := len(points) == mostSites && n.sites[mostSites-1].Y-level < bowlHeight*n.advice.Noise.SD
	tried := append(n.candidates(points, full), centre)
	means, _ := n.model.Marginals(n.model.Place(centre, tried))
	if polished := n.lowestMean(centre, tried[floats.MinIdx(means)]); !n.mayHaveNoValue(polished, points) {
		tried = append(tried, polished)
	}
	means, sds := n.model.Marginals(n.model.Place(centre, tried))
	best, noise := floats.MinIdx(means), math.Sqrt(n.model.NoiseVariance())
	next, doubt := best, 0.0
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
	n.advice.Next, n.advice.Doubt = tried[next], doubt*unit
	if n.missing != nil { // only a site is sure to have a value
		tried = points
		means, sds = n.model.Marginals(n.model.Place(centre, tried))
	}
	best = floats.MinIdx(floats.AddTo(make([]float64, len(means)), means, sds)) // a dip that no value supports is worth a look, but is no answer
	n.advice.Best, n.advice.Noise = tried[best], methods.Noise{SD: noise * unit, Value: level + float64(means[best]*unit), Error: sds[best] * unit}
	if full { // a new site would push out one on the bowl's sides
		n.advice.Next = points[floats.MinIdx(n.model.SquaredDistances(n.advice.Next, points))]
	}
	return n.advice
}

// candidates are sites, if the bowl is full of them. Otherwise each is a low site plus part of the difference
// of two others, as in differential evolution, which follows the bowl's size and shape; and some are anywhere.
func (n *Search) candidates(sites [][]float64, full bool) (points [][]float64) {
	low := func() []float64 { return sites[n.rng.IntN(1+n.rng.IntN(len(sites)))] }
	for j := range candidates {
		var x []float64
		switch {
		case full:
			x = sites[n.rng.IntN(len(sites))]
		case j%checkEvery == checkEvery-1:
			x = cube.Uniform(n.rng, n.space.Dim())
		default:
			x = cube.Step(low(), n.rng.Float64(), floats.SubTo(make([]float64, n.space.Dim()), low(), low()))
		}
		if x = n.space.Snap(x); !n.mayHaveNoValue(x, sites) {
			points = append(points, x)
		}
	}
	return points
}

// mayHaveNoValue reports whether the nearest evaluation had none.
func (n *Search) mayHaveNoValue(x []float64, sites [][]float64) bool {
	return slices.ContainsFunc(n.missing, func(missing []float64) bool {
		distance := linalg.Distance(x, missing)
		return !slices.ContainsFunc(sites, func(site []float64) bool { return linalg.Distance(x, site) <= distance })
	})
}

// lowestMean descends the mean from a point, along the continuous axes.
func (n *Search) lowestMean(centre, from []float64) []float64 {
	inZ := make([]float64, len(from))
	return bfgs.Minimize(bfgs.Smooth(func(gradient, x []float64) float64 {
		mean, _ := n.model.Predict(n.model.Place(centre, [][]float64{x}).Column(make([]float64, len(x)), 0), inZ, nil)
		n.model.GradientInX(gradient, inZ)
		n.space.Flatten(gradient)
		return mean
	}), from, bfgs.Settings{FirstStep: 0.01, Tolerance: 1e-2, Iterations: 10 + 2*len(from)}).X
}
