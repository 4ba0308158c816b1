package acquisition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// pointwise is an acquisition that averages, over the ensemble, a function of
// the mean and the variance at the point.
type pointwise struct {
	surrogate *surrogate.Surrogate
	// logValue returns the log of that function, and its two partial derivatives.
	logValue func(p *gp.Posterior, mean, variance float64) (value, byMean, byVariance float64)
}

// LogEI is the log of the expected improvement on a level (Jones et al. 1998).
func LogEI(s *surrogate.Surrogate, level float64) Function {
	return pointwise{s, func(p *gp.Posterior, mean, variance float64) (value, byMean, byVariance float64) {
		z, sd, floored := resolve(p, level-mean, variance)
		value, slope := normal.LogImprovement(z)
		if !floored {
			byVariance = (1 - float64(slope*z)) / (2 * sd * sd)
		}
		return value + elementary.Log(sd), -slope / sd, byVariance
	}}
}

// LowerConfidenceBound is the log of how far μ - width·σ lies below the best value.
func LowerConfidenceBound(s *surrogate.Surrogate, width float64) Function {
	return pointwise{s, func(p *gp.Posterior, mean, variance float64) (value, byMean, byVariance float64) {
		z, sd, floored := resolve(p, s.Best-mean, variance)
		gap := (z + width) * sd
		if least := 1e-3 * math.Sqrt(p.Resolution()); gap < least { // keeps the logarithm finite
			return elementary.Log(least), 0, 0
		}
		if !floored {
			byVariance = width / (2 * sd * gap)
		}
		return elementary.Log(gap), -1 / gap, byVariance
	}}
}

// resolve standardises an expected gain, leaving out the part of it and of its
// variance that is only jitter or rounding. No evaluation can realise that part,
// so it would lure the search back to one spot for ever, and no rule would stop
// it. The floor, a heuristic, keeps z finite.
func resolve(p *gp.Posterior, gain, variance float64) (z, sd float64, floored bool) {
	resolution := p.Resolution()
	floor := 1e-6 * resolution
	variance -= resolution
	sd = math.Sqrt(max(variance, floor))
	return (gain - math.Sqrt(resolution)) / sd, sd, variance < floor
}

// ProbabilityOfImprovement is the probability that f(x) is below the best value.
func ProbabilityOfImprovement(s *surrogate.Surrogate, x []float64) float64 {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	sum := 0.0
	for _, p := range s.Ensemble {
		at := p.Predict(scratch, linalg.ColumnOf(x))
		z, _, _ := resolve(p, s.Best-at.Mean[0], at.Variance[0])
		sum += normal.CDF(z)
	}
	return sum / float64(len(s.Ensemble))
}

// MostUncertain returns the point of greatest posterior variance, and that variance.
func MostUncertain(s *surrogate.Surrogate) ([]float64, float64) {
	logVariance := pointwise{s, func(p *gp.Posterior, _, variance float64) (value, byMean, byVariance float64) {
		variance = max(variance, 0) + p.Resolution()
		return elementary.Log(variance), 0, 1 / variance
	}}
	starts := surrogate.Highest(s.Pool(), 8, func(at surrogate.Marginal) float64 { return at.SD })
	x, value := Maximize(s, logVariance, surrogate.PointsOf(starts))
	return x, elementary.Exp(value)
}

func (a pointwise) Values(points [][]float64) []float64 {
	ensemble := a.surrogate.Ensemble
	logs := make([]float64, len(points)*len(ensemble))
	a.surrogate.Threads.For(len(ensemble), func(k int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		at := ensemble[k].Predict(scratch, scratch.Points(a.surrogate.Dim(), points))
		for j := range points {
			logs[j*len(ensemble)+k], _, _ = a.logValue(ensemble[k], at.Mean[j], at.Variance[j])
		}
	})
	values := make([]float64, len(points))
	for j := range values {
		values[j] = elementary.LogSumExp(logs[j*len(ensemble):][:len(ensemble)]) - elementary.Log(float64(len(ensemble)))
	}
	return values
}

func (a pointwise) ValuesAndGradients(points [][]float64) []bfgs.ValueAndGradient {
	scratch := linalg.NewScratch()
	defer scratch.Release()
	ensemble, dim := a.surrogate.Ensemble, len(points[0])
	logs := scratch.Matrix(len(points), len(ensemble))
	gradients := scratch.Matrix(len(points)*len(ensemble), dim)
	a.surrogate.Threads.For(len(ensemble), func(k int) {
		scratch := linalg.NewScratch()
		defer scratch.Release()
		at := ensemble[k].PredictWithGradients(scratch, points)
		for j := range points {
			mean := at.Mean[j*(1+dim):][:1+dim]
			variance := at.Variance[j*(1+dim):][:1+dim]
			gradient := gradients.Row(j*len(ensemble) + k)
			value, byMean, byVariance := a.logValue(ensemble[k], mean[0], variance[0])
			logs.Set(j, k, value)
			floats.ScaleTo(gradient, byMean, mean[1:])
			linalg.AddScaled(gradient, byVariance, variance[1:])
		}
	})
	slopes := make([]bfgs.ValueAndGradient, len(points))
	for j := range slopes {
		total := elementary.LogSumExp(logs.Row(j))
		slopes[j] = bfgs.ValueAndGradient{Value: total - elementary.Log(float64(len(ensemble))), Gradient: make([]float64, dim)}
		for k, value := range logs.Row(j) {
			linalg.AddScaled(slopes[j].Gradient, elementary.Exp(value-total), gradients.Row(j*len(ensemble)+k))
		}
	}
	return slopes
}
