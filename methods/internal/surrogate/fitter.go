package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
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
	// Of the points seen so far, subset indexes those on which the hyperparameters
	// are trained, and trained is the last ensemble on those alone.
	seen    int
	subset  []int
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
			s.Outputs = s.warped(f.subset, f.trained)
		}
	}
	f.chooseTrainingSubset(points)
	f.trained = f.sampler.Advance(gp.NewData(pick(points, f.subset), pick(s.Values, f.subset)), s.Sizes.Moves)
	if s.Ensemble = f.trained; len(f.subset) < len(points) {
		s.Ensemble = f.trained.Given(gp.NewData(points, s.Values))
	}
	for _, p := range s.Ensemble {
		p.OutputSD *= cmp.Or(f.Settings.Widening, 1)
	}
	s.FindBasins(f.basins)
	f.basins = s.Basins
	return s
}

// thinningRadius is a heuristic, and is multiplied by √d.
const thinningRadius = 0.03

// chooseTrainingSubset leaves out, if asked to thin, each point that is close to an earlier
// member. A cluster would teach the surrogate that all the box is as rough as one sharp minimum.
func (f *Fitter) chooseTrainingSubset(points [][]float64) {
	for ; f.seen < len(points); f.seen++ {
		x := points[f.seen]
		crowds := func(i int) bool { return cube.Within(points[i], x, thinningRadius*math.Sqrt(float64(len(x)))) }
		if !f.Settings.Thin || f.seen < DesignSize || !slices.ContainsFunc(f.subset, crowds) {
			f.subset = append(f.subset, f.seen)
		}
	}
}

func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}
