package blossomplus

import (
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/descent"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/noisy"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sensitivity"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

// fitState is what is known of the Jacobian of the residuals.
type fitState struct {
	// lowest is the best point of the run. No other in the history keeps its residuals.
	lowest space.Point
	// first is the sum of squares with which the run began.
	first float64
	// stencil is the last that was tried, and measuring is set while its points are being evaluated.
	stencil   *sensitivity.Stencil
	measuring bool
	// jacobian is nil unless that gave one.
	jacobian *sensitivity.Jacobian
}

func (f fitState) current() bool { return f.stencil != nil && f.stencil.Covers(f.lowest.X) }

// fitDue reports whether the answer stands, for now, and its Jacobian has yet to be measured.
func (s *search) fitDue() bool {
	f := s.fit
	if f.lowest.R == nil || !s.leader.finished() {
		return false
	}
	lucky := s.noise.seen && s.global.lowerThan(s.leader.Best(), s.local.Tolerance) == nil
	stands := lucky || s.leader.Best().Y-f.lowest.Y <= s.level()
	return stands && !f.measuring && !f.current()
}

func (s *search) measureFit() {
	gram := linalg.NewMatrix(s.space.Dim(), s.space.Dim())
	if model, has := s.leader.Model.(*descent.LeastSquares); has {
		gram = model.GaussNewton()
	}
	s.measure(sensitivity.Around(s.fit.lowest, s.space.Continuous(), gram))
}

func (s *search) measure(stencil sensitivity.Stencil) {
	s.fit.stencil, s.fit.measuring, s.fit.jacobian = &stencil, true, nil
	places := stencil.Places()
	for i := 0; i < len(places) && stencil.Repeated(); i++ {
		places[i] = s.twin(places[i])
	}
	s.evaluate(jacobianPhase, places, func(points []space.Point) {
		jacobian, better := stencil.Measure(points)
		if better != nil {
			s.measure(*better)
			return
		}
		s.fit.measuring, s.fit.jacobian = false, jacobian
		if jacobian != nil {
			s.gaussNewtonStep(jacobian, points)
		}
	})
}

// gaussNewtonStep follows the measured Jacobian, if that promises more than the descent could see. Noise or rounding may have hidden it.
func (s *search) gaussNewtonStep(jacobian *sensitivity.Jacobian, points []space.Point) {
	a := s.leader
	x, gain := jacobian.Minimum()
	if gain <= max(closeShare*s.fit.lowest.F, s.Tolerance) && s.status.Noise.SD == 0 || a.Best().G != nil {
		return
	}
	s.fit.measuring = true
	s.evaluate(jacobianPhase, [][]float64{x}, func(stepped []space.Point) {
		s.fit.measuring = false
		switch noise := s.status.Noise.SD; {
		case a != s.leader || !a.finished():
		case noise == 0 && gain <= closeShare*a.Depth(): // it has found the last digits of an exact fit
		case jacobian.Repeated() && jacobian.Covers(x), gain <= noise && stepped[0].F <= s.fit.lowest.F+float64(2*noisy.Confidence*noise):
			s.status.Recommendation = s.inBox(x)
		default:
			a.concluded, s.local.Tolerance = false, s.Tolerance
			s.renew(a, s.fit.lowest, append(points, stepped...))
		}
	})
}

// fitSoFar is nil unless the Jacobian was measured at the best point.
// The standard errors are s·√diag((JᵀJ)⁻¹), where s² is the sum of squares over the degrees of freedom.
func (s *search) fitSoFar() *methods.Fit {
	best, jacobian := s.fit.lowest, s.fit.jacobian
	if jacobian == nil || !s.fit.current() || s.noise.search != nil {
		return nil
	}
	fit := &methods.Fit{SD: math.NaN(), DegreesOfFreedom: len(best.R) - jacobian.Rank(), Patterned: s.patterned()}
	if _, gain := jacobian.Minimum(); jacobian.Repeated() { // the best value is then only a lucky one
		best.F = max(jacobian.Sum-gain, 0)
	}
	if fit.DegreesOfFreedom > 0 {
		fit.SD = math.Sqrt(best.F / float64(fit.DegreesOfFreedom))
	}
	unknown := func() []float64 { return slices.Repeat([]float64{math.NaN()}, len(s.task.Lower)) }
	fit.StandardErrors = unknown()
	for range s.task.Lower {
		fit.Correlations = append(fit.Correlations, unknown())
	}
	margins := slices.Repeat([]float64{spacing}, s.space.Dim())

	covariance, free := jacobian.Covariance()
	continuous := s.space.Continuous()
	for j, i := range continuous {
		axis, unit := s.space.Unit(best.X, i)
		standardError := fit.SD * math.Sqrt(covariance.At(j, j))
		if free[j] {
			standardError = math.Inf(1)
		}
		fit.StandardErrors[axis] = standardError * unit
		if standardError > 2 { // which is the whole axis
			fit.Unidentified = append(fit.Unidentified, axis)
		}
		if distinctErrors*standardError > spacing {
			margins[i] = distinctErrors * standardError
		}
		for k, l := range continuous {
			if other, _ := s.space.Unit(best.X, l); !free[j] && !free[k] {
				correlation := covariance.At(min(j, k), max(j, k)) / (math.Sqrt(covariance.At(j, j)) * math.Sqrt(covariance.At(k, k)))
				fit.Correlations[axis][other] = max(-1, min(correlation, 1))
			}
		}
	}
	for _, p := range s.otherMinima(fit.SD, margins) {
		fit.Minima = append(fit.Minima, methods.Evaluation{X: s.inBox(p.X), Y: p.F})
	}
	return fit
}

// patterned looks for an autocorrelation of three standard errors in the best residuals.
// It takes a few lags, since series may be interleaved.
// The residuals of an exact fit are only what the descent has left over.
func (s *search) patterned() bool {
	const lags, exact = 3, 1e-10
	r, sum := s.fit.lowest.R, s.fit.lowest.F
	for lag := 1; lag <= lags && lag < len(r) && sum > exact*s.fit.first; lag++ {
		if linalg.Dot(r[lag:], r[:len(r)-lag]) > 3*sum/math.Sqrt(float64(len(r))) {
			return true
		}
	}
	return false
}

// otherMinima are the ends of descents that lie apart by more than a margin on some coordinate,
// and whose sums of squares would put them in the 95% confidence region.
func (s *search) otherMinima(sd float64, margins []float64) []space.Point {
	ceiling, d := s.level(), float64(s.space.Dim())
	if sd > 0 {
		chiSquared := d + float64(2*math.Sqrt(2*d)) // near its 95% quantile, for any d
		ceiling = max(ceiling, chiSquared*sd*sd)
	}
	var ends []space.Point
	for _, a := range s.attempts {
		if a.concluded && a.Best().Feasible() && a.Best().F <= s.fit.lowest.F+ceiling {
			ends = append(ends, a.Best())
		}
	}
	slices.SortStableFunc(ends, space.ByValue)
	minima := []space.Point{s.fit.lowest}
	for _, end := range ends {
		if !slices.ContainsFunc(minima, func(p space.Point) bool { return within(p.X, end.X, margins) }) {
			minima = append(minima, end)
		}
	}
	return minima[1:]
}

func within(a, b, margins []float64) bool {
	for i, margin := range margins {
		if math.Abs(a[i]-b[i]) > margin {
			return false
		}
	}
	return true
}
