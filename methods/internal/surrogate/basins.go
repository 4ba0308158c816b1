package surrogate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

// Basin is a local minimum of the posterior mean.
type Basin struct {
	X    []float64
	Mean float64
	// Hessian is that of the mean, made positive definite.
	Hessian linalg.Matrix
}

// Heuristic sizes of the search for basins.
const (
	maxBasins    = 8
	freshStarts  = 3
	startSpacing = 0.25
	sameBasin    = 0.01
	lowPoints    = 64 // among which the fresh starts are sought
)

// FindBasins descends the mean from the last step's basins, from the best
// point, and from low points that lie apart from those.
func (s *Surrogate) FindBasins(previous []Basin) {
	starts := slices.Clone(previous)
	add := func(x []float64, spacing float64) {
		if !nearAny(starts, x, spacing) {
			starts = append(starts, Basin{X: x})
		}
	}
	add(s.Points[floats.MinIdx(s.Values)], sameBasin)
	add(s.Points[len(s.Points)-1], startSpacing)
	marginals := slices.Clone(s.Pool())
	for i, x := range s.Points {
		marginals = append(marginals, Marginal{X: x, Mean: s.Values[i]})
	}
	most := len(starts) + freshStarts
	for _, at := range Highest(marginals, lowPoints, func(at Marginal) float64 { return -at.Mean }) {
		if len(starts) < most {
			add(at.X, startSpacing)
		}
	}

	// The settings of each descent are heuristics. The lowest basin alone is then found exactly.
	s.Threads.For(len(starts), func(i int) {
		end := bfgs.Minimize(bfgs.Smooth(s.Ensemble.Mean), starts[i].X, bfgs.Settings{
			Hessian: starts[i].Hessian, FirstStep: 0.05, Tolerance: 2e-4 * math.Sqrt(s.Spread), Iterations: 30 + 5*s.Dim(),
		})
		starts[i] = Basin{X: end.X, Mean: end.Value}
	})
	slices.SortStableFunc(starts, func(a, b Basin) int { return cmp.Compare(a.Mean, b.Mean) })
	s.Basins = nil
	for _, basin := range starts {
		if len(s.Basins) < maxBasins && !nearAny(s.Basins, basin.X, sameBasin) {
			basin.Hessian = s.positiveHessian(basin.X)
			s.Basins = append(s.Basins, basin)
		}
	}
	s.Basins[0].X = s.sharpen(s.Basins[0])
}

func nearAny(basins []Basin, x []float64, distance float64) bool {
	return slices.ContainsFunc(basins, func(b Basin) bool { return cube.Within(b.X, x, distance) })
}

// sharpen finishes a descent on the gradient alone. With clustered data the
// mean is ragged at about 1e-8, which would be the floor of every regret, but
// its gradient is not. Near the minimum the trapezium rule recovers the change
// in value from the gradient.
func (s *Surrogate) sharpen(basin Basin) []float64 {
	startGradient := make([]float64, s.Dim())
	s.Ensemble.Mean(startGradient, basin.X)
	change := func(gradient, x []float64) float64 {
		if !cube.Within(x, basin.X, sameBasin) {
			return math.Inf(1)
		}
		s.Ensemble.Mean(gradient, x)
		sum := 0.0
		for i := range x {
			sum += float64((gradient[i] + startGradient[i]) / 2 * (x[i] - basin.X[i]))
		}
		return sum
	}
	settings := bfgs.Settings{Hessian: basin.Hessian, Tolerance: 1e-8 * math.Sqrt(s.Spread), Iterations: 3}
	return bfgs.Minimize(bfgs.Smooth(change), basin.X, settings).X
}

// positiveHessian is the Hessian of the mean at a local minimum. On a bound it
// need not be positive, so such an axis is given a curvature of its own. If that
// is not enough, as on a plateau, so is every axis.
func (s *Surrogate) positiveHessian(x []float64) linalg.Matrix {
	hessian := s.Ensemble.MeanHessian(x)
	detach := func(i int) {
		curvature := max(math.Abs(hessian.At(i, i)), s.Spread)
		for j := range x {
			hessian.Set(i, j, 0)
			hessian.Set(j, i, 0)
		}
		hessian.Set(i, i, curvature)
	}
	for i := range x {
		if math.Abs(x[i]) == 1 {
			detach(i)
		}
	}
	if !new(linalg.Cholesky).Factorize(hessian, 0) {
		for i := range x {
			detach(i)
		}
	}
	return hessian
}
