package blossomplus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/seed"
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
	// explored counts the points that no descent chose.
	explored int
	// These are where descents began and ended. Nothing more is expected near a minimum.
	starts, minima [][]float64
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

// fit returns the GP. A full sample first shrinks to its lowest quarter, and about twice as many others at random.
func (g *globalSearch) fit() *surrogate.Surrogate {
	if len(g.sample) > mostSampled {
		slices.SortStableFunc(g.sample, func(a, b member) int { return cmp.Compare(a.Y, b.Y) })
		lowest, others := g.sample[:mostSampled/4], g.sample[mostSampled/4:]
		share := float64(mostSampled/2) / float64(len(others))
		g.sample, g.fitter = slices.Concat(lowest, slices.DeleteFunc(others, func(member) bool { return g.rng.Float64() > share })), nil
	}
	xs, ys := space.Split(g.points())
	if g.fitter == nil {
		g.blank.Seed = seed.Derive(g.blank.Seed, "fit", 0)
		g.fitter = new(g.blank)
		g.fitter.Fit(xs, ys) // a warp is chosen under the hyperparameters of the fit before
	}
	return g.fitter.Fit(xs, ys)
}

// promising returns the point of greatest expected improvement that is not settled, and that gain over the spread of the values.
func (g *globalSearch) promising(model *surrogate.Surrogate) (next []float64, gain float64) {
	candidates := append(g.open(acquisition.Candidates(model)), g.uniform())
	next, logEI := acquisition.Maximize(model, openOnly{acquisition.LogEI(model, model.Best), g}, candidates)
	return g.space.Snap(next), elementary.Exp(logEI) / model.Spread
}

// fill completes a round. Each further point is the most promising if those before it are believed to have their means.
func (g *globalSearch) fill(model *surrogate.Surrogate, first []float64, batch int) [][]float64 {
	round := [][]float64{first}
	for len(round) < batch {
		model = model.Believing(round[len(round)-1])
		next, _ := g.promising(model)
		if model.DistanceToData(next) < spacing {
			next = g.uniform()
		}
		round = append(round, next)
	}
	return round
}

// regret is what the GP expects to lie under the best value outside the settled balls, in the objective's units.
func (g *globalSearch) regret(model *surrogate.Surrogate, promising []float64) float64 {
	return expectedRegret(model, g.open(model.MinimumSupport(model.Sizes.RegretSupport/2, promising))) * model.Scale
}

// start returns the unvisited member from which a descent would tell most, or nil if none has a value. That is the lowest
// that is alone, with no lower point near it; or else the lowest where no descent has begun or ended; or else the lowest.
func (g *globalSearch) start() (start *member, alone bool) {
	const crowded, untried, isolated = 0, 1, 2
	highest := -1
	for i, m := range g.sample {
		if !m.unvisited || math.IsInf(m.Y, 1) {
			continue
		}
		near, kind := func(x []float64) bool { return g.space.Near(x, m.X, apart) }, crowded
		if !slices.ContainsFunc(g.sample, func(other member) bool { return other.Y < m.Y && near(other.X) }) {
			kind = isolated
		} else if !slices.ContainsFunc(g.starts, near) && !slices.ContainsFunc(g.minima, near) {
			kind = untried
		}
		if kind > highest || kind == highest && m.Y < start.Y {
			start, highest = &g.sample[i], kind
		}
	}
	return start, highest == isolated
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

// height is that of a member above the best, in standard deviations of the warped values.
func (g *globalSearch) height(model *surrogate.Surrogate, m *member) float64 {
	return (model.Values[slices.IndexFunc(g.sample, func(other member) bool { return other.Y == m.Y })] - model.Best) / model.Spread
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
		if x = g.space.Snap(x); !g.settled(x) {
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
		if o.search.space.Flatten(slopes[j].Gradient); o.search.settled(x) {
			slopes[j] = bfgs.ValueAndGradient{Value: math.Inf(-1)}
		}
	}
	return slopes
}
