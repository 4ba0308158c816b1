package bayes

import (
	"cmp"
	"slices"
	"sync"

	"github.com/blossombench/blossombench/internal/gp"
)

// courseKey is all that a course depends on, besides the values.
type courseKey struct {
	policy     string
	settings   Settings
	seed       uint64
	dim, first int
}

// course is the sequence of advice that a policy gives on one objective.
type course struct {
	policy Policy
	first  int // the number of points at the first advice

	mutex  sync.Mutex
	fitter Fitter
	values []float64
	advice []Advice
	broken bool
}

// advise returns the advice after the given evaluations, computing it only if
// no run has yet. It returns false if the course cannot serve them.
func (c *course) advise(points [][]float64, values []float64) (Advice, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	common := min(len(values), len(c.values))
	if c.broken || !slices.Equal(values[:common], c.values[:common]) {
		return Advice{}, false
	}
	c.values = append(c.values, values[common:]...)
	for n := c.first + len(c.advice); n <= len(values); n++ {
		c.broken = true // stays set after a panic, which leaves the chains half moved
		c.advice = append(c.advice, c.step(points[:n], values[:n]))
		c.broken = false
	}
	return c.advice[len(values)-c.first], true
}

func (c *course) step(points [][]float64, values []float64) Advice {
	m := c.fitter.Fit(points, values)
	proposal := c.policy.Propose(m)
	hardest := slices.MaxFunc(m.Ensemble, byJitter)
	proposal.Figures["jitter"], proposal.Figures["condition"] = hardest.Jitter, hardest.Condition()
	// A noiseless objective has nothing more to say at a point that it has answered.
	if m.distanceToData(proposal.Next) < 1e-9 {
		proposal.Next, _ = m.MostUncertain()
	}
	return Advice{proposal, m.Basins[0], m.besideGap(values, m.Basins[0].X), m.Scale, m.Spread}
}

func byJitter(a, b *gp.Posterior) int { return cmp.Compare(a.Jitter, b.Jitter) }
