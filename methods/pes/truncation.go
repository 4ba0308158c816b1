package pes

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/normal"
)

// belief describes f(x) once x* is known to be a local minimum. The same struct
// holds the derivatives of these fields.
type belief struct {
	before     float64 // v(x), given the data alone
	removed    float64 // the part of v(x) that the conditions explain
	mean       float64
	covariance float64 // with f(x*)
}

// truncation applies the last condition, C3: f(x) > f(x*). With V the covariance
// of the pair, S = V₁₁ + V₂₂ - 2V₁₂, a = (m₁ - m₂)/√S and r = φ(a)/Φ(a),
//
//	v(x | x*) = V₁₁ - r(r + a)(V₁₁ - V₁₂)²/S.
type truncation struct {
	before, removed                    float64 // v(x) + s, and all that the three conditions take from it
	after                              float64 // v(x | x*) + s
	differenceVariance, withDifference float64 // S, and V₁₁ - V₁₂
	a, r, excess                       float64
	floored                            bool // S was raised to its floor
	exhausted                          bool // v(x | x*) was clamped to zero
}

// minDifferenceVariance is relative, and a heuristic.
const minDifferenceVariance = 1e-10

func (m *minimum) truncate(b belief) truncation {
	// Rounding can push each of these variances out of [0, v(x)].
	before := max(b.before, 0)
	removed := max(0, min(b.removed, before))
	variance := before - removed

	t := truncation{before: before + m.noise, withDifference: variance - b.covariance}
	// S vanishes as x nears x*. Its floor is relative, since late in a run every variance here is tiny.
	differenceVariance := variance + m.variance - float64(2*b.covariance)
	floor := float64(minDifferenceVariance*(variance+m.variance)) + float64(1e-3*m.noise)
	t.differenceVariance, t.floored = max(differenceVariance, floor), differenceVariance < floor
	t.a = (b.mean - m.mean) / math.Sqrt(t.differenceVariance)
	t.r, t.excess = normal.Truncated(t.a)
	cut := t.r * t.excess * t.withDifference * t.withDifference / t.differenceVariance
	t.exhausted = cut >= variance
	if t.exhausted {
		cut = variance
	}
	t.removed, t.after = removed+cut, variance-cut+m.noise
	return t
}

// gain uses log1p so that the tiny gains which stop a run keep their digits.
func (t truncation) gain() float64 { return float64(elementary.Log1p(t.removed/t.after) / 2) }

// derivative is the derivative of gain, given those of the belief.
func (t truncation) derivative(d belief) float64 {
	removed := d.before
	if !t.exhausted {
		variance := d.before - d.removed
		differenceVariance, withDifference := variance-2*d.covariance, variance-d.covariance
		if t.floored {
			differenceVariance = minDifferenceVariance * variance
		}
		a := d.mean/math.Sqrt(t.differenceVariance) - t.a*differenceVariance/(2*t.differenceVariance)
		weight, weightByA := t.r*t.excess, t.r*(1-float64(t.excess*(t.excess+t.r)))
		ratio := t.withDifference / t.differenceVariance
		ratioChange := float64(2*withDifference) - float64(ratio*differenceVariance)
		removed = d.removed + float64(weightByA*a*t.withDifference*ratio) + float64(weight*ratio*ratioChange)
	}
	return (removed - t.removed*d.before/t.before) / t.after / 2
}
