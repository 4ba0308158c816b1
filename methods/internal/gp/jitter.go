package gp

import "github.com/blossombench/blossombench/internal/elementary"

// roundingLevel is the least pivot that counts as a success. The matrices here
// are computed from entries near 1, so a smaller pivot is rounding error that
// happened to be positive, and dividing by it would spoil all later rows.
const roundingLevel = 0x1p-50

// minJitter returns the least power of ten, from 1e-20 up and no less than
// floor, for which factorize succeeds.
func minJitter(floor float64, factorize func(jitter float64) bool) float64 {
	for exponent := -20; exponent <= 20; exponent++ {
		jitter := elementary.Pow(10, float64(exponent))
		// Up to 1e-16 a jitter leaves a diagonal of 1 as it was, so one try speaks for all.
		if jitter < floor || exponent > -20 && exponent <= -16 {
			continue
		}
		if factorize(jitter) {
			return jitter
		}
	}
	panic("gp: the covariance is not finite")
}

// Resolution is the least variance that the posterior can tell from zero.
func (p *Posterior) Resolution() float64 {
	return float64(max(p.Jitter, roundingLevel) * p.OutputSD * p.OutputSD)
}
