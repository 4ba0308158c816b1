package bayes

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/gp"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
)

// pointwise is an acquisition that averages, over the ensemble, a function of
// the mean and the variance at the point.
type pointwise struct {
	model *Model
	// logWorth returns the log of that function, and its two partial derivatives.
	logWorth func(p *gp.Posterior, mean, variance float64) (value, byMean, byVariance float64)
}

// Improvement is the expected improvement on a level (Jones et al. 1998).
func (m *Model) Improvement(level float64) Acquisition {
	return pointwise{m, func(p *gp.Posterior, mean, variance float64) (value, byMean, byVariance float64) {
		z, sd, floored := resolve(p, level-mean, variance)
		value, slope := normal.LogImprovement(z)
		if !floored {
			byVariance = (1 - slope*z) / (2 * sd * sd)
		}
		return value + math.Log(sd), -slope / sd, byVariance
	}}
}

// Optimism is how far μ - width·σ lies below the best value.
func (m *Model) Optimism(width float64) Acquisition {
	return pointwise{m, func(p *gp.Posterior, mean, variance float64) (value, byMean, byVariance float64) {
		z, sd, floored := resolve(p, m.Best-mean, variance)
		gap := (z + width) * sd
		if least := 1e-3 * math.Sqrt(p.Resolution()); gap < least { // keeps the logarithm finite
			return math.Log(least), 0, 0
		}
		if !floored {
			byVariance = width / (2 * sd * gap)
		}
		return math.Log(gap), -1 / gap, byVariance
	}}
}

// resolve standardises an expected gain, leaving out the part of it and of its
// variance that is only jitter or rounding. No evaluation can realise that part,
// so it would lure the search back to one spot for ever, and no rule would stop
// it. The floor keeps z finite.
func resolve(p *gp.Posterior, gain, variance float64) (z, sd float64, floored bool) {
	resolution := p.Resolution()
	floor := 1e-6 * resolution
	variance -= resolution
	sd = math.Sqrt(max(variance, floor))
	return (gain - math.Sqrt(resolution)) / sd, sd, variance < floor
}

// ChanceOfImprovement is the probability that f(x) is below the best value.
func (m *Model) ChanceOfImprovement(x []float64) float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	sum := 0.0
	for _, p := range m.Ensemble {
		at := p.Predict(scratch, linalg.ColumnOf(x))
		z, _, _ := resolve(p, m.Best-at.Mean[0], at.Variance[0])
		sum += normal.CDF(z)
	}
	return sum / float64(len(m.Ensemble))
}

// MostUncertain returns the point of greatest posterior variance, and that variance.
func (m *Model) MostUncertain() ([]float64, float64) {
	logVariance := pointwise{m, func(p *gp.Posterior, _, variance float64) (value, byMean, byVariance float64) {
		variance = max(variance, 0) + p.Resolution()
		return math.Log(variance), 0, 1 / variance
	}}
	x, value := m.Maximize(logVariance, pointsOf(highest(m.Survey(), 8, func(s Site) float64 { return s.SD })))
	return x, math.Exp(value)
}

func (a pointwise) Values(points [][]float64) []float64 {
	ensemble := a.model.Ensemble
	logs := make([]float64, len(points)*len(ensemble))
	a.model.Threads.For(len(ensemble), func(k int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		at := ensemble[k].Predict(scratch, scratch.Points(a.model.Dim(), points))
		for j := range points {
			logs[j*len(ensemble)+k], _, _ = a.logWorth(ensemble[k], at.Mean[j], at.Variance[j])
		}
	})
	values := make([]float64, len(points))
	for j := range values {
		values[j] = floats.LogSumExp(logs[j*len(ensemble):][:len(ensemble)]) - math.Log(float64(len(ensemble)))
	}
	return values
}

func (a pointwise) Slope(gradient, x []float64) float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	ensemble := a.model.Ensemble
	logs, slopes := scratch.Floats(len(ensemble)), scratch.Matrix(len(ensemble), len(x))
	for k, p := range ensemble {
		at := p.PredictSlopes(scratch, x)
		value, byMean, byVariance := a.logWorth(p, at.Mean[0], at.Variance[0])
		logs[k] = value
		floats.ScaleTo(slopes.Row(k), byMean, at.Mean[1:])
		floats.AddScaled(slopes.Row(k), byVariance, at.Variance[1:])
	}
	total := floats.LogSumExp(logs)
	clear(gradient)
	for k, value := range logs {
		floats.AddScaled(gradient, math.Exp(value-total), slopes.Row(k))
	}
	return total - math.Log(float64(len(ensemble)))
}
