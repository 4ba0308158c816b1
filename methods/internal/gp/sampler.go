package gp

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
)

// gammaPrior is a Gamma distribution.
type gammaPrior struct{ shape, scale float64 }

// logDensity is the log density of ln x, up to a constant.
func (g gammaPrior) logDensity(logX float64) float64 {
	return float64(g.shape*logX) - elementary.Exp(logX)/g.scale
}

// The priors of BLOSSOM's authors, for inputs in [-1, 1].
var (
	outputPrior      = gammaPrior{2, 0.5}
	lengthscalePrior = gammaPrior{3, 0.15}
)

// burnInSweeps is a heuristic. It is spent once, on the first data.
const burnInSweeps = 20

// Sampler marginalises the hyperparameters by slice sampling (Neal, "Slice sampling", Annals of
// Statistics 31, 2003). It
// keeps one chain for each sample, and carries the chains from call to call.
type Sampler struct {
	chains  []*chain
	threads parallel.Threads
}

// NewSampler returns a sampler of the given number of chains.
func NewSampler(rng *seed.Rand, chains int, threads parallel.Threads) *Sampler {
	s := &Sampler{threads: threads}
	for _, stream := range seed.Split(rng, chains) {
		s.chains = append(s.chains, &chain{rng: stream})
	}
	return s
}

// Advance moves each chain along the given number of directions; d + 1 make a
// sweep. The points must begin with those of the previous call, but every value
// may have changed. The ensemble is valid until the next call.
func (s *Sampler) Advance(data Data, moves int) Ensemble {
	ensemble := make(Ensemble, len(s.chains))
	s.threads.For(len(s.chains), func(i int) { ensemble[i] = s.chains[i].advance(data, moves) })
	return ensemble
}

// chain samples the log lengthscales and excess = ln σ - ½ ln(yᵀR⁻¹y/n).
// Noiseless data tie σ tightly to the lengthscales, which stalls a chain in ln σ.
// The excess is nearly independent of them, and the change has unit Jacobian.
type chain struct {
	rng             *seed.Rand
	logLengthscales []float64
	excess          float64
	direction       int // an axis, or d for all axes together
	current, spare  *Posterior
}

func (c *chain) advance(data Data, moves int) *Posterior {
	dim := data.points.Rows
	if c.current == nil {
		c.start(data)
		moves += burnInSweeps * (dim + 1)
	} else {
		c.current.extend(data)
	}
	for range moves {
		c.direction = (c.direction + 1) % (dim + 1)
		c.moveLengthscales(data)
		c.moveExcess()
	}
	c.current.OutputSD = elementary.Exp(logOutputSD(c.current, c.excess))
	c.current.solve()
	return c.current
}

func (c *chain) start(data Data) {
	dim := data.points.Rows
	c.current = &Posterior{inverseLengthscales: make([]float64, dim)}
	c.spare = &Posterior{inverseLengthscales: make([]float64, dim)}
	c.direction = c.rng.IntN(dim + 1)
	c.logLengthscales = make([]float64, dim)
	for i := range dim {
		c.logLengthscales[i] = elementary.Log(lengthscalePrior.shape * lengthscalePrior.scale)
	}
	c.current.refit(data, c.logLengthscales)
}

func (p *Posterior) refit(data Data, logLengthscales []float64) {
	for i, logLengthscale := range logLengthscales {
		p.inverseLengthscales[i] = math.Sqrt(5) * elementary.Exp(-logLengthscale)
	}
	p.fit(data)
}

func logOutputSD(p *Posterior, excess float64) float64 {
	return excess + float64(elementary.Log(p.quadraticForm()/float64(len(p.white)))/2)
}

func logDensity(p *Posterior, logLengthscales []float64, excess float64) float64 {
	logSD := logOutputSD(p, excess)
	density := p.logLikelihood(elementary.Exp(logSD)) + outputPrior.logDensity(logSD)
	for _, logLengthscale := range logLengthscales {
		density += lengthscalePrior.logDensity(logLengthscale)
	}
	return density
}

// window is the width of a slice's bracket, in logs. It is a heuristic of about
// five posterior standard deviations, and affects only the speed of mixing.
func window(n int) float64 { return 7 / math.Sqrt(float64(n)) }

func (c *chain) moveLengthscales(data Data) {
	together := c.direction == len(c.logLengthscales)
	width := window(data.points.Cols)
	if together { // the data fix the ratios of the lengthscales better than their size
		width = max(width, 1)
	}
	proposal := make([]float64, len(c.logLengthscales))
	_, moved := slice(c.rng, logDensity(c.current, c.logLengthscales, c.excess), width, func(offset float64) float64 {
		for i, value := range c.logLengthscales {
			proposal[i] = value
			if together || i == c.direction {
				proposal[i] += offset
			}
		}
		c.spare.refit(data, proposal)
		return logDensity(c.spare, proposal, c.excess)
	})
	if moved {
		c.logLengthscales, c.current, c.spare = proposal, c.spare, c.current
	}
}

// moveExcess needs no factorisation, so it can afford a wide bracket.
func (c *chain) moveExcess() {
	at := func(offset float64) float64 { return logDensity(c.current, c.logLengthscales, c.excess+offset) }
	offset, _ := slice(c.rng, at(0), 2, at)
	c.excess += offset
}

// shrinks bounds the cost of a move where rounding makes the density ragged.
// Staying put after so many rejections leaves the target distribution unchanged.
const shrinks = 8

// slice makes one slice-sampling move from offset 0, by shrinking a randomly
// placed bracket. If it moves, its last call of logDensity was at the new offset.
func slice(rng *seed.Rand, current, width float64, logDensity func(offset float64) float64) (offset float64, moved bool) {
	level := current - rng.ExpFloat64()
	left := float64(-width * rng.Float64())
	right := left + width
	for range shrinks {
		offset = left + float64((right-left)*rng.Float64())
		switch {
		case logDensity(offset) > level:
			return offset, true
		case offset < 0:
			left = offset
		default:
			right = offset
		}
	}
	return 0, false
}
