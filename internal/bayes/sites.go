package bayes

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/gp"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
)

// Site is a point with its posterior under one sample of the hyperparameters,
// which is enough to judge whether it deserves the whole ensemble.
type Site struct {
	X        []float64
	Mean, SD float64
}

// scout is that sample. It changes with each step, so that no chain's view prevails.
func (m *Model) scout() *gp.Posterior { return scoutOf(m.Ensemble) }

func scoutOf(e gp.Ensemble) *gp.Posterior { return e[e.Size()%len(e)] }

// batch is the number of points predicted in one call, small enough to stay in cache.
const batch = 96

// Sites judges the points.
func (m *Model) Sites(points [][]float64) []Site {
	sites := make([]Site, len(points))
	scout := m.scout()
	m.Threads.For((len(points)+batch-1)/batch, func(b int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		part := points[b*batch : min(len(points), (b+1)*batch)]
		prediction := scout.Predict(scratch, scratch.Points(m.Dim(), part))
		for j, x := range part {
			sites[b*batch+j] = Site{x, prediction.Mean[j], math.Sqrt(max(prediction.Variance[j], scout.Resolution()))}
		}
	})
	return sites
}

// Marginals is Sites under the whole ensemble.
func (m *Model) Marginals(points [][]float64) []Site {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	sites, share := make([]Site, len(points)), 1/float64(len(m.Ensemble))
	predictions := make([]gp.Prediction, len(m.Ensemble))
	for k, p := range m.Ensemble {
		predictions[k] = p.Predict(scratch, scratch.Points(m.Dim(), points))
	}
	for j, x := range points {
		mean, variance := 0.0, 0.0
		for _, at := range predictions {
			mean += share * at.Mean[j]
		}
		for _, at := range predictions {
			variance += share * (max(at.Variance[j], 0) + (at.Mean[j]-mean)*(at.Mean[j]-mean))
		}
		sites[j] = Site{x, mean, math.Sqrt(variance)}
	}
	return sites
}

// Survey returns random sites all over the cube, the same ones throughout a step.
func (m *Model) Survey() []Site {
	if m.survey == nil {
		points := make([][]float64, m.Counts.Survey)
		for i := range points {
			// Overshooting puts some points on the faces, where minima and the greatest variance often lie.
			points[i] = cube.Uniform(m.Rand, m.Dim())
			floats.Scale(1.05, points[i])
			cube.Clamp(points[i])
		}
		m.survey = m.Sites(points)
	}
	return m.survey
}

// pointsOf returns the points of the sites.
func pointsOf(sites []Site) [][]float64 {
	points := make([][]float64, len(sites))
	for i, site := range sites {
		points[i] = site.X
	}
	return points
}

// logImprovement is the site's log expected improvement on a level.
func (s Site) logImprovement(level float64) float64 {
	value, _ := normal.LogImprovement((level - s.Mean) / s.SD)
	return value + math.Log(s.SD)
}

// highest returns up to count items with the highest scores, in falling order.
func highest[T any](items []T, count int, score func(T) float64) []T {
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
