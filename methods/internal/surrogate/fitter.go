package surrogate

import (
	"cmp"
	"math"

	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// Fitter builds the surrogate of each step of one run, and carries the chains and
// the basins from one to the next.
type Fitter struct {
	Settings Settings
	Seed     uint64
	Threads  parallel.Threads

	sampler *gp.Sampler
	basins  []Basin
	// trained is the ensemble of the last fit.
	trained gp.Ensemble
}

// Fit takes points that begin with those of the last call. The surrogate is valid until the next.
func (f *Fitter) Fit(points [][]float64, values []float64) *Surrogate {
	if f.Settings.Model != methods.PaperModel {
		values = WithoutPenalties(points, values)
	}
	s := &Surrogate{
		Points: points, Outputs: NewOutputs(values, f.Settings.Model),
		Sizes:   f.Settings.SizesFor(len(points[0]), len(points)),
		Threads: f.Threads, Rand: seed.Stream(f.Seed, "step", len(points)),
	}
	for i, y := range values {
		if math.IsInf(y, 0) {
			s.missing = append(s.missing, points[i])
		}
	}
	if f.sampler == nil {
		f.sampler = gp.NewSampler(seed.Stream(f.Seed, "chains", 0), s.Sizes.Chains, f.Threads)
	} else {
		s.impute(values, screenerOf(f.trained))
		if f.Settings.Model == methods.WarpedModel {
			s.Outputs = s.warped(f.trained)
		}
	}
	f.trained = f.sampler.Advance(gp.NewData(points, s.Values), s.Sizes.Moves)
	s.Ensemble = f.trained
	for _, p := range s.Ensemble {
		p.OutputSD *= cmp.Or(f.Settings.Widening, 1)
	}
	s.FindBasins(f.basins)
	f.basins = s.Basins
	return s
}
