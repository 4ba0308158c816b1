package surrogate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/methods/internal/gp"
)

// Marginal is a point with its posterior.
type Marginal struct {
	X        []float64
	Mean, SD float64
}

// screener is one sample of the hyperparameters, which is enough to judge whether a point
// deserves the whole ensemble. It changes with each step, so that no chain's view prevails.
func (s *Surrogate) screener() *gp.Posterior { return screenerOf(s.Ensemble) }

func screenerOf(e gp.Ensemble) *gp.Posterior { return e[e.Size()%len(e)] }

// batch is the number of points predicted in one call, small enough to stay in cache.
const batch = 96

// Screen returns the marginals under the screener.
func (s *Surrogate) Screen(points [][]float64) []Marginal {
	marginals := make([]Marginal, len(points))
	screener := s.screener()
	s.Threads.For((len(points)+batch-1)/batch, func(b int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		part := points[b*batch : min(len(points), (b+1)*batch)]
		prediction := screener.Predict(scratch, scratch.Points(s.Dim(), part))
		for j, x := range part {
			marginals[b*batch+j] = Marginal{x, prediction.Mean[j], math.Sqrt(max(prediction.Variance[j], screener.Resolution()))}
		}
	})
	return marginals
}

// Marginals is Screen under the whole ensemble.
func (s *Surrogate) Marginals(points [][]float64) []Marginal {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	marginals, share := make([]Marginal, len(points)), 1/float64(len(s.Ensemble))
	predictions := make([]gp.Prediction, len(s.Ensemble))
	for k, p := range s.Ensemble {
		predictions[k] = p.Predict(scratch, scratch.Points(s.Dim(), points))
	}
	for j, x := range points {
		mean, variance := 0.0, 0.0
		for _, at := range predictions {
			mean += float64(share * at.Mean[j])
		}
		for _, at := range predictions {
			variance += float64(share * (max(at.Variance[j], 0) + float64((at.Mean[j]-mean)*(at.Mean[j]-mean))))
		}
		marginals[j] = Marginal{x, mean, math.Sqrt(variance)}
	}
	return marginals
}

// Pool returns screened random points all over the cube, the same ones throughout a step.
func (s *Surrogate) Pool() []Marginal {
	if s.pool == nil {
		points := make([][]float64, s.Sizes.Pool)
		for i := range points {
			// Overshooting, by a heuristic 5%, puts some points on the faces, where minima and the greatest variance often lie.
			points[i] = cube.Uniform(s.Rand, s.Dim())
			floats.Scale(1.05, points[i])
			cube.Clamp(points[i])
		}
		s.pool = s.Screen(points)
	}
	return s.pool
}

// PointsOf returns the points of the marginals.
func PointsOf(marginals []Marginal) [][]float64 {
	points := make([][]float64, len(marginals))
	for i, at := range marginals {
		points[i] = at.X
	}
	return points
}

// LogEI is the log expected improvement on a level.
func (m Marginal) LogEI(level float64) float64 {
	value, _ := normal.LogImprovement((level - m.Mean) / m.SD)
	return value + elementary.Log(m.SD)
}

// Highest returns up to count items with the highest scores, in falling order.
func Highest[T any](items []T, count int, score func(T) float64) []T {
	type scored struct {
		score float64
		index int
	}
	count = min(count, len(items))
	top := make([]scored, 0, count+1)
	for i, item := range items {
		s := score(item)
		if len(top) == count && (count == 0 || !(s > top[count-1].score)) {
			continue
		}
		at, _ := slices.BinarySearchFunc(top, s, func(t scored, s float64) int { return cmp.Or(cmp.Compare(s, t.score), -1) })
		top = slices.Insert(top, at, scored{s, i})[:min(len(top)+1, count)]
	}
	best := make([]T, count)
	for i, t := range top {
		best[i] = items[t.index]
	}
	return best
}
