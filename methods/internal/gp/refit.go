package gp

import (
	"slices"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
)

// ProfileLikelihood fits other values at the ensemble's points, with the most likely constant
// mean and σ. It returns that mean, and the log likelihood up to a constant, both
// averaged over the samples.
func (e Ensemble) ProfileLikelihood(values []float64) (mean, logLikelihood float64) {
	n, share := len(values), 1/float64(len(e))
	for _, p := range e {
		white, ones := slices.Clone(values), slices.Repeat([]float64{1}, n)
		p.factor.Whiten(linalg.ColumnOf(white))
		p.factor.Whiten(linalg.ColumnOf(ones))
		constant := linalg.Dot(white, ones) / linalg.Dot(ones, ones)
		linalg.AddScaled(white, -constant, ones)
		mean += float64(share * constant)
		logLikelihood -= float64(share * float64(n) / 2 * elementary.Log(linalg.Dot(white, white)))
	}
	return mean, logLikelihood
}

// Size is the number of data.
func (e Ensemble) Size() int { return len(e[0].white) }

// Given returns the posteriors of other data under the same hyperparameters.
func (e Ensemble) Given(data Data) Ensemble {
	given := make(Ensemble, len(e))
	for k, p := range e {
		given[k] = p.Refitted(data)
		given[k].OutputSD = p.OutputSD
	}
	return given
}
