package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// globalSearch looks over the whole box with one GP. It advises where to evaluate and where to descend from.
type globalSearch struct {
	space  *space.Space
	rng    *seed.Rand
	sample []member
	ranking
	// random has the points that were drawn uniformly. They show how low a basin is, as the box goes.
	random []space.Point
	// minima are where descents ended. Nothing more is expected near one.
	minima [][]float64
	// blank is the fitter as it starts, which it must do again whenever members are dropped.
	blank  surrogate.Fitter
	fitter *surrogate.Fitter
}

// member is a point of the sample. It is unvisited until a descent has passed through it.
type member struct {
	space.Point
	unvisited bool
}

// absorb adds points, from the lowest up, unless they crowd a member. One that is the lowest of all always joins.
func (g *globalSearch) absorb(points []space.Point, unvisited bool) {
	for _, p := range slices.SortedStableFunc(slices.Values(g.ranked(points)), space.ByValue) {
		record := !slices.ContainsFunc(g.sample, func(m member) bool { return m.Y <= p.Y })
		if record || !slices.ContainsFunc(g.sample, func(m member) bool { return g.space.Near(m.X, p.X, spacing) }) {
			g.sample = append(g.sample, member{p, unvisited})
		}
	}
}

func (g *globalSearch) points() []space.Point {
	points := make([]space.Point, len(g.sample))
	for i, m := range g.sample {
		points[i] = m.Point
	}
	return points
}

// thin shrinks a full sample to its lowest quarter, and about twice as many others at random.
func (g *globalSearch) thin() {
	if len(g.sample) <= maxSample {
		return
	}
	slices.SortStableFunc(g.sample, func(a, b member) int { return cmp.Compare(a.Y, b.Y) })
	lowest, others := g.sample[:maxSample/4], g.sample[maxSample/4:]
	share := float64(maxSample/2) / float64(len(others))
	others = slices.DeleteFunc(others, func(member) bool { return g.rng.Float64() > share })
	g.sample, g.fitter = slices.Concat(lowest, others), nil
}

func (g *globalSearch) fit() *surrogate.Surrogate {
	g.thin()
	xs, ys := space.Split(g.points())
	if g.fitter == nil {
		g.blank.Seed = seed.Derive(g.blank.Seed, "fit", 0)
		g.fitter = new(g.blank)
		g.fitter.Fit(xs, ys) // a warp is chosen under the hyperparameters of the fit before
	}
	return g.fitter.Fit(xs, ys)
}

// promising returns the point of greatest expected improvement that is not settled.
func (g *globalSearch) promising(model *surrogate.Surrogate) []float64 {
	candidates := append(g.open(acquisition.Candidates(model)), g.uniform())
	next, _ := acquisition.Maximize(model, openOnly{acquisition.LogEI(model, model.Best), g}, candidates)
	return g.space.Snap(next)
}

// regret is what the GP expects to lie under the best value outside the settled balls, in the objective's units.
func (g *globalSearch) regret(model *surrogate.Surrogate, promising []float64) float64 {
	return expectedRegret(model, g.open(model.MinimumSupport(model.Sizes.RegretSupport/2, promising))) * model.Scale
}

// nextStart returns the unvisited member that is likeliest to lie in a new low basin, or nil if none has a value. That is
// one that is low for its distance, in the leader's metric, from every minimum and lower point: a bowl rises as that distance squared.
func (g *globalSearch) nextStart(leader *descent.Descent) (start *member) {
	g.thin()
	if lower := g.lowerThan(leader.Best(), 0); lower != nil {
		return lower
	}
	highest := -1.0
	for i, m := range g.sample {
		if !m.unvisited || math.IsInf(m.Y, 1) {
			continue
		}
		below := append(slices.Clone(g.minima), leader.Best().X)
		for _, other := range g.sample {
			if other.Y < m.Y {
				below = append(below, other.X)
			}
		}
		score := slices.Min(leader.Model.SquaredDistances(m.X, below)) / (m.Y - g.value(leader.Best()))
		if score > highest {
			start, highest = &g.sample[i], score
		}
	}
	return start
}

// lowerThan returns an unvisited member that is lower than a point by more than the tolerance, or nil.
func (g *globalSearch) lowerThan(p space.Point, tolerance float64) *member {
	if m := g.lowestUnvisited(); m != nil && m.Y < g.value(p)-tolerance {
		return m
	}
	return nil
}

// lowCeiling is the value under which a basin counts as low: half way from the best to the lowest part of the random points.
// A sum of squares has a true zero, so there half way is taken in the logarithm.
func (g *globalSearch) lowCeiling(leader space.Point) float64 {
	_, values := space.Split(g.ranked(g.random))
	if len(values) == 0 {
		return math.Inf(1)
	}
	slices.Sort(values)
	best, low := leader.Y, values[len(values)/lowPart]
	if leader.R != nil && leader.Feasible() && low < math.Inf(1) {
		return max(best, math.Sqrt(best)*math.Sqrt(low))
	}
	return max(best, (best+low)/2)
}

// lowestUnvisited returns nil if no member is unvisited.
func (g *globalSearch) lowestUnvisited() (lowest *member) {
	for i, m := range g.sample {
		if m.unvisited && (lowest == nil || m.Y < lowest.Y) {
			lowest = &g.sample[i]
		}
	}
	return lowest
}

func (g *globalSearch) uniform() []float64 { return g.space.Snap(cube.Uniform(g.rng, g.space.Dim())) }

func (g *globalSearch) uniforms(count int) (points [][]float64) {
	for range count {
		points = append(points, g.uniform())
	}
	return points
}

func (g *globalSearch) settled(x []float64) bool {
	return slices.ContainsFunc(g.minima, func(minimum []float64) bool { return g.space.Near(minimum, x, settledRadius) })
}

// open makes points legal, and leaves out those that are then settled.
func (g *globalSearch) open(points [][]float64) (kept [][]float64) {
	for _, x := range points {
		x = g.space.Snap(x)
		if !g.settled(x) {
			kept = append(kept, x)
		}
	}
	return kept
}

// openOnly is an acquisition that no climb can follow into a settled ball, or away from legal values.
type openOnly struct {
	acquisition.Function
	search *globalSearch
}

func (o openOnly) ValuesAndGradients(points [][]float64) []bfgs.ValueAndGradient {
	legal := make([][]float64, len(points))
	for j, x := range points {
		legal[j] = o.search.space.Snap(x)
	}
	slopes := o.Function.ValuesAndGradients(legal)
	for j, x := range legal {
		o.search.space.Flatten(slopes[j].Gradient)
		if o.search.settled(x) {
			slopes[j] = bfgs.ValueAndGradient{Value: math.Inf(-1)}
		}
	}
	return slopes
}
