package pes

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// maximize returns the point of greatest PES, and its value there in nats.
func maximize(s *surrogate.Surrogate, noise float64) ([]float64, float64) {
	a := newEntropySearch(s, noise)
	defer a.release()
	candidates := acquisition.Candidates(s)
	for _, member := range a.members {
		for _, minimum := range member.minima {
			candidates = append(candidates, minimum.at)
		}
	}
	// A heuristic. In nine steps of ten, longer climbs add under a fifth to the gain, and
	// a mean over a few dozen minimisers is no surer than that.
	x, logGain := acquisition.MaximizeRoughly(s, a, candidates, 4+s.Dim())
	return x, elementary.Exp(logGain)
}

// member is one sample of the hyperparameters, with its samples of the minimum.
type member struct {
	posterior *gp.Posterior
	minima    []*minimum
	storage   *linalg.Scratch
}

// entropySearch is ln PES.
type entropySearch struct {
	surrogate *surrogate.Surrogate
	members   []member
	samples   float64 // of the minimum, in all
}

func newEntropySearch(s *surrogate.Surrogate, noise float64) *entropySearch {
	count := s.Sizes.EntropySupport
	support := s.Support(s.Screen(s.LikelyMinimisers(count/2)), slices.Concat(s.SampleByVariance(), s.Screen(s.Scatter(count))), count)
	each := (s.Sizes.Minimisers + len(s.Ensemble) - 1) / len(s.Ensemble)
	a := &entropySearch{surrogate: s, members: make([]member, len(s.Ensemble)), samples: float64(each * len(s.Ensemble))}
	streams := seed.Split(s.Rand, len(s.Ensemble))
	s.Threads.For(len(s.Ensemble), func(k int) {
		a.members[k] = member{posterior: s.Ensemble[k], storage: linalg.NewScratch()}
		member := &a.members[k]
		for _, at := range sampleMinimisers(member.posterior, streams[k], support, each) {
			m := newMinimum(member.storage, member.posterior, streams[k], at, s.Best)
			m.noise, member.minima = max(m.noise, noise), append(member.minima, m)
		}
	})
	return a
}

func (a *entropySearch) release() {
	for _, member := range a.members {
		member.storage.Release()
	}
}

// sampleMinimisers returns the lowest support point of each of count joint draws.
func sampleMinimisers(p *gp.Posterior, rng *seed.Rand, support [][]float64, count int) [][]float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	joint := p.Joint(scratch, scratch.Points(p.Dim(), support))
	deviations := joint.Deviations(scratch, gp.WhiteNoise(scratch, rng, len(support), count))
	draw := scratch.Floats(len(support))
	minimisers := make([][]float64, count)
	for j := range minimisers {
		floats.Add(deviations.Column(draw, j), joint.Mean)
		minimisers[j] = support[floats.MinIdx(draw)]
	}
	return minimisers
}

// minGain keeps the logarithm finite where nothing is to be learnt.
const minGain = 1e-300

func (a *entropySearch) Values(points [][]float64) []float64 {
	gains := linalg.NewMatrix(len(a.members), len(points))
	a.surrogate.Threads.For(len(a.members), func(k int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		at := a.members[k].posterior.Predict(scratch, scratch.Points(a.surrogate.Dim(), points))
		for _, minimum := range a.members[k].minima {
			minimum.addGains(gains.Row(k), at)
		}
	})
	values := make([]float64, len(points))
	for k := range gains.Rows {
		floats.Add(values, gains.Row(k))
	}
	for j, sum := range values {
		values[j] = elementary.Log(sum/a.samples + minGain)
	}
	return values
}

func (a *entropySearch) ValuesAndGradients(points [][]float64) []bfgs.ValueAndGradient {
	width := 1 + a.surrogate.Dim()
	gains := linalg.NewMatrix(len(a.members), width*len(points))
	a.surrogate.Threads.For(len(a.members), func(k int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		at := a.members[k].posterior.PredictWithGradients(scratch, points)
		for _, minimum := range a.members[k].minima {
			minimum.addSlopes(gains.Row(k), at)
		}
	})
	sums := make([]float64, gains.Cols)
	for k := range gains.Rows {
		floats.Add(sums, gains.Row(k))
	}
	var slopes []bfgs.ValueAndGradient
	for sum := range slices.Chunk(sums, width) {
		gain := sum[0]/a.samples + minGain
		floats.Scale(1/(gain*a.samples), sum[1:])
		slopes = append(slopes, bfgs.ValueAndGradient{Value: elementary.Log(gain), Gradient: sum[1:]})
	}
	return slopes
}
