package stopping

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// greatestImprovement is the rule of Xie, Cai, Terenin, Frazier and Scully, "Cost-aware stopping
// for Bayesian optimization", 2025, with every evaluation at the same cost.
func greatestImprovement(s *surrogate.Surrogate) float64 {
	_, logImprovement := acquisition.Maximize(s, acquisition.LogEI(s, s.Best), acquisition.Candidates(s))
	return elementary.Exp(logImprovement)
}

// confidenceGap is the rule of Makarova, Shen, Perrone, Klein, Faddoul, Krause, Seeger and Archambeau, "Automatic
// termination for hyperparameter optimization", AutoML 2022, with its β. It is the least upper bound at the
// data, less the least lower bound anywhere. Without noise the first is the best value.
func confidenceGap(s *surrogate.Surrogate) float64 {
	t := float64(len(s.Points))
	beta := 0.4 * elementary.Log(float64(s.Dim())*t*t*math.Pi*math.Pi/0.6)
	_, logGap := acquisition.Maximize(s, acquisition.LowerConfidenceBound(s, math.Sqrt(beta)), acquisition.Candidates(s))
	return elementary.Exp(logGap)
}

// assumedNoise is a variance, relative to that of the values. Without one, each
// evaluation would carry infinite information. It is Optuna's choice.
const assumedNoise = 1e-6

// minimumRegretGap is the rule of Ishibashi, Karasuyama, Takeuchi and Hino, "A stopping criterion for Bayesian
// optimization by the gap of expected minimum simple regrets", AISTATS 2023: a bound on how much the
// last evaluation changed the expected regret. Without noise the incumbents'
// values are known, so the term in the variance of their difference is zero.
func minimumRegretGap(s *surrogate.Surrogate) float64 {
	last := len(s.Points) - 1
	before := s.Before()
	expected := before.Marginals(s.Points[last:])[0]
	divergence := information(expected.SD*expected.SD, s.Values[last]-expected.Mean, assumedNoise*s.Spread*s.Spread)
	return before.Best - s.Best + float64(confidenceGap(before)*math.Sqrt(divergence/2))
}

// information is the Kullback-Leibler divergence of a Gaussian process after one
// evaluation from the one before, which had the given variance and error there.
func information(variance, surprise, noise float64) float64 {
	share := variance / (variance + noise)
	// Rounding can leave the difference of the first two terms below zero.
	return max(elementary.Log1p(variance/noise)-share+share*surprise*surprise/(variance+noise), 0) / 2
}
