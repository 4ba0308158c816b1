package noisy

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

// constraint is the model of one, which has no unit while it is left out.
type constraint struct {
	output
	noisy bool
	// price is its Lagrange multiplier, in the objective's units for each of its own.
	price float64
}

// fitConstrained conditions on the latest sites, since to keep the lowest would favour the lucky. Each model's
// unit is the typical height of its values there. A constraint that is far from being broken is left out.
func (n *Search) fitConstrained() bool {
	n.sites = n.sites[max(0, len(n.sites)-maxSites):]
	fit := func(o *output, value func(space.Point) float64) bool {
		var values []float64
		var points []space.Point
		for _, s := range n.sites {
			values, points = append(values, value(s.Point)), append(points, s.Point)
		}
		o.unit = space.Typical(points, func(p space.Point) float64 { return math.Abs(value(p) - o.level) })
		return o.fit(n.advice.Best, n.sites, values)
	}
	for j, c := range n.constraints {
		near := c.noisy || slices.ContainsFunc(n.sites, func(s site) bool { return s.G[j] > 0 })
		if !near || !fit(&c.output, func(p space.Point) float64 { return p.G[j] }) {
			c.unit, c.price = 0, 0
		}
	}
	n.objective.level = n.advice.Noise.Value
	return fit(&n.objective, func(p space.Point) float64 { return p.F })
}

// merits are the objective's estimates plus an exact penalty (Nocedal and Wright, "Numerical Optimization", 2006, section 17.2).
// Their noise and their errors are those of the Lagrangian.
func (n *Search) merits(points [][]float64) []methods.Noise {
	merits := n.objective.at(points...)
	for _, c := range n.constraints {
		if c.price == 0 {
			continue
		}
		for i, g := range c.at(points...) {
			m := &merits[i]
			m.Value += float64(2 * c.price * max(0, g.Value))
			m.SD = linalg.Norm([]float64{m.SD, c.price * g.SD})
			m.Error = linalg.Norm([]float64{m.Error, c.price * g.Error})
		}
	}
	return merits
}

// lowestMean descends the objective's mean from a point, and keeps to where each constraint safely holds. It sets their prices.
func (n *Search) lowestMean(from []float64) []float64 {
	mean := bfgs.Smooth(func(gradient, x []float64) float64 { return n.objective.slope(n.space, gradient, x) })
	settings := bfgs.Settings{FirstStep: 0.01, Tolerance: 1e-2, Iterations: 10 + 2*len(from)}
	modelled := slices.DeleteFunc(slices.Clone(n.constraints), func(c *constraint) bool { return c.unit == 0 })
	if len(modelled) == 0 {
		return bfgs.Minimize(mean, from, settings).X
	}
	settings.Hessian = linalg.NewMatrix(len(from), len(from))
	settings.Hessian.AddIdentity(1 / settings.FirstStep)
	end := sqp.Minimize(mean, func(x []float64) (tightened []sqp.Constraint) {
		for _, c := range modelled {
			gradient := make([]float64, len(x))
			value := c.slope(n.space, gradient, x) + safety*c.at(x)[0].Error/c.unit
			tightened = append(tightened, sqp.Constraint{Value: value, Gradient: gradient})
		}
		return tightened
	}, from, settings)
	for j, multiplier := range end.Multipliers {
		modelled[j].price = multiplier * n.objective.unit / modelled[j].unit
	}
	return end.X
}

// excesses say for each site by how much it may break a constraint, in that one's units. An exact constraint is taken as it was seen.
func (n *Search) excesses(points [][]float64) []float64 {
	excesses := make([]float64, len(points))
	for j, c := range n.constraints {
		if c.unit == 0 {
			continue
		}
		for i, g := range c.at(points...) {
			bound := n.sites[i].G[j]
			if c.noisy {
				bound = g.Value + float64(safety*g.Error)
			}
			excesses[i] = max(excesses[i], bound/c.unit)
		}
	}
	return excesses
}
