package surrogate

import (
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/methods"
)

// Settings are the options that every Bayesian method has.
type Settings struct {
	Model  methods.Model
	Counts methods.Counts
	// Widening multiplies the posterior's standard deviation. Zero means 1.
	Widening float64
	// FewerSamples halves the samples of the hyperparameters and limits the pool, for a method that takes many steps.
	FewerSamples bool
}

// DesignSize is the authors' number of random points before the first surrogate.
const DesignSize = 10

// Validate reports an unknown setting.
func (s Settings) Validate() error {
	if !slices.Contains([]methods.Model{"", methods.StandardModel, methods.PaperModel, methods.WarpedModel}, s.Model) {
		return fmt.Errorf("unknown model %q", s.Model)
	}
	if !slices.Contains([]methods.Counts{"", methods.LeanCounts, methods.ChainCounts, methods.PaperCounts}, s.Counts) {
		return fmt.Errorf("unknown counts %q", s.Counts)
	}
	return nil
}

// SampleSizes are those of one step.
type SampleSizes struct {
	Chains     int // samples of the hyperparameters
	Moves      int // slice moves of each chain
	Pool       int // random points, judged under one sample only
	Candidates int // points at which the whole acquisition is computed before the polish
	Minimisers int // samples of the minimiser, for PES
	// Support points of the joint draws, for PES and for the regret estimate.
	EntropySupport, RegretSupport int
}

// SizesFor returns the sizes for n points in the given dimension: the authors', or heuristic smaller ones.
func (s Settings) SizesFor(dim, n int) SampleSizes {
	authorsChains := 16 + 6*dim
	if s.Counts == methods.PaperCounts {
		return SampleSizes{
			Chains: authorsChains, Moves: dim + 1, Pool: 3000 + 1000*dim, Candidates: 500 + 100*dim,
			Minimisers: 20 + 8*dim, EntropySupport: 750 + 250*dim, RegretSupport: 1500,
		}
	}
	sizes := SampleSizes{
		Chains: 8, Moves: moves(dim, n), Pool: 500 + 250*dim, Candidates: 192, Minimisers: 32, EntropySupport: 192, RegretSupport: 256,
	}
	if s.Counts == methods.ChainCounts {
		sizes.Chains = authorsChains
	}
	if s.FewerSamples { // a whole descent may lie between its fits, so every one moves the chains
		sizes.Chains = 4
		sizes.Moves = min(3, dim+1, ((dim+1)*60+n-1)/n)
		sizes.Pool = min(sizes.Pool, 1500)
	}
	return sizes
}

// moves thins out the sampler's work. One more point shifts the posterior less and less, while a move
// costs n³, and a step without one only extends the factors. The rate is a heuristic: a whole sweep
// a step up to 40 points, and then as 1/n² down to a sweep in 20 steps.
func moves(dim, n int) int {
	rate := float64(dim+1) * max(1.0/20, min(1, 40*40/float64(n*n)))
	return int(rate*float64(n)) - int(rate*float64(n-1))
}
