// Package demand is the objective of the paper's section 4.3: the fit of a
// Gaussian process's two hyperparameters to half-hourly electricity demand.
package demand

import (
	"math"

	"github.com/blossombench/blossombench/internal/elementary"
)

const (
	periodsPerDay = 48
	noiseVariance = 1e-6
)

// In one dimension a Matérn 5/2 process is a linear system with the state
// (f, f', f”) (Hartikainen and Särkkä, "Kalman filtering and smoothing solutions to temporal
// Gaussian process regression models", MLSP 2010). Time is in units of ℓ/√5 here.
type square [3][3]float64

var stationary = square{{1, 0, -1.0 / 3}, {0, 1.0 / 3, 0}, {-1.0 / 3, 0, 1}}

func dot(a, b *[3]float64) float64 {
	return float64(a[0]*b[0]) + float64(a[1]*b[1]) + float64(a[2]*b[2])
}

// timesTransposed is abᵀ.
func timesTransposed(a, b *square) (product square) {
	for i := range 3 {
		for j := range 3 {
			product[i][j] = dot(&a[i], &b[j])
		}
	}
	return product
}

// response holds the coefficients of exp(Ft) = exp(-t)·(c₀ + c₁t + c₂t²), where F has -1 as a triple eigenvalue.
var response = [3]square{
	{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
	{{1, 1, 0}, {0, 1, 1}, {-1, -3, -2}},
	{{0.5, 1, 0.5}, {-0.5, -1, -0.5}, {0.5, 1, 0.5}},
}

// discretise returns the transition over a time t, and the covariance that it adds.
// The latter is integrated term by term, since the usual P - APAᵀ cancels for short times.
func discretise(t float64) (transition, added square) {
	const spectralDensity = 16.0 / 3
	for k, ck := range response {
		for l, cl := range response {
			integral := decayingMoment(k+l, t)
			for i := range 3 {
				for j := range 3 {
					added[i][j] += float64(spectralDensity * ck[i][2] * cl[j][2] * integral)
				}
			}
		}
		for i := range 3 {
			for j := range 3 {
				transition[i][j] += float64(elementary.Exp(-t) * elementary.Pow(t, float64(k)) * ck[i][j])
			}
		}
	}
	return transition, added
}

// decayingMoment is the integral of sⁿ·exp(-2s) from 0 to t, by the series of the incomplete gamma function, in which nothing cancels.
func decayingMoment(n int, t float64) float64 {
	sum, term := 0.0, 1/float64(n+1)
	for k := n + 2; sum+term > sum; k++ {
		sum, term = sum+term, term*2*t/float64(k)
	}
	return elementary.Exp(-2*t) * elementary.Pow(t, float64(n+1)) * sum
}

// negativeLogLikelihood is exact, and costs O(n) by the Kalman filter. The series
// is half-hourly with its mean removed, and the lengthscale is in days.
func negativeLogLikelihood(series []float64, outputSD, lengthscale float64) float64 {
	transition, added := discretise(math.Sqrt(5) / lengthscale / periodsPerDay)
	// The filter runs at unit output variance.
	noise := noiseVariance / (outputSD * outputSD)
	mean, covariance := [3]float64{}, stationary
	// The constant goes into each term, which keeps the sum, and so its rounding, small.
	total, constant := 0.0, 2*math.Pi*outputSD*outputSD
	for _, y := range series {
		surprise, variance := y/outputSD-mean[0], covariance[0][0]+noise
		total += surprise*surprise/variance + elementary.Log(constant*variance)

		seen := covariance[0]
		for i := range 3 {
			mean[i] += seen[i] * surprise / variance
			for j := range 3 {
				covariance[i][j] -= seen[i] * seen[j] / variance
			}
		}
		for i := range 3 { // the same values, without the cancellation
			covariance[0][i], covariance[i][0] = seen[i]*noise/variance, seen[i]*noise/variance
		}

		before, half := mean, timesTransposed(&transition, &covariance)
		covariance = timesTransposed(&half, &transition)
		for i, row := range transition {
			mean[i] = dot(&row, &before)
			for j := range i + 1 {
				covariance[i][j] += added[i][j]
				covariance[j][i] = covariance[i][j]
			}
		}
	}
	return total / 2
}
