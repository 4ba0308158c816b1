package blossomplus

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
)

func fitted(t *testing.T, v Options, task methods.Task, residuals func(x []float64) []float64) methods.Result {
	t.Helper()
	task.Residuals, task.Budget = methods.AnyNumber, 150*len(task.Lower)
	result, err := methods.Drive(t.Context(), New(v), task, methods.Concurrently(t.Context(), 1, func(trial methods.Trial) (methods.Observation, error) {
		return methods.ObserveResiduals(residuals(trial.X)), nil
	}))
	if err != nil || result.Fit == nil {
		t.Fatalf("seed %d: %v, %+v", task.Seed, err, result.Status)
	}
	return result
}

// decay has the residuals of a·exp(-kt) + c, and their Jacobian.
func decay(data uint64, x []float64) (residuals []float64, jacobian *mat.Dense) {
	rng, jacobian := seed.New(data, 0), mat.NewDense(20, 3, nil)
	for i := range 20 {
		t := float64(i) / 4
		residuals = append(residuals, x[0]*math.Exp(-x[1]*t)+x[2]-2*math.Exp(-0.7*t)-0.05*rng.NormFloat64())
		jacobian.SetRow(i, []float64{math.Exp(-x[1] * t), -x[0] * t * math.Exp(-x[1]*t), 1})
	}
	return residuals, jacobian
}

func TestStandardErrorsAreThoseOfTheExactJacobian(t *testing.T) {
	for s := range uint64(12) {
		noise, tolerance, rng := float64(s%2)*1e-4, 1e-3+0.03*float64(s%2), seed.New(s, 1)
		task := methods.Task{Lower: []float64{0, 0, -1}, Upper: []float64{1e3, 5, 1}, Seed: s, Batch: int(s % 3 * 3)}
		result := fitted(t, Options{Local: s < 6}, task, func(x []float64) []float64 {
			r, _ := decay(s, x)
			for i := range r {
				r[i] += noise * rng.NormFloat64()
			}
			return r
		})
		_, jacobian := decay(s, result.Recommendation)
		var covariance mat.Dense
		covariance.Mul(jacobian.T(), jacobian)
		if err := covariance.Inverse(&covariance); err != nil {
			t.Fatal(err)
		}
		for i, got := range result.Fit.StandardErrors {
			if want := math.Sqrt(covariance.At(i, i) * result.Best.Y / 17); math.Abs(got/want-1) > tolerance {
				t.Errorf("seed %d: the error of axis %d is %g, not %g", s, i, got, want)
			}
		}
	}
}

func TestOnlyWhatTheDataLeaveOpenIsUnidentified(t *testing.T) {
	for name, combine := range map[string]func(a, b float64) float64{
		"product": func(a, b float64) float64 { return a * b }, "sum": func(a, b float64) float64 { return a - b },
		"power": func(a, b float64) float64 { return math.Pow(a, b/10) },
	} {
		for s := range uint64(8) {
			task := methods.Task{Lower: []float64{0.1, 0.1, 0, -1}, Upper: []float64{10, 20, 5, 1}, Seed: s}
			result := fitted(t, Options{}, task, func(x []float64) []float64 {
				r, _ := decay(s, []float64{combine(x[0], x[1]), x[2], x[3]})
				return r
			})
			if fit := result.Fit; !slices.Equal(fit.Unidentified, []int{0, 1}) || !math.IsInf(fit.StandardErrors[0], 1) || fit.StandardErrors[2] > 0.1 {
				t.Errorf("%s, seed %d: %+v", name, s, fit)
			}
		}
	}
}

func TestResidualsSaveSteps(t *testing.T) {
	steps := map[string]int{}
	for s := range uint64(6) {
		residuals := func(x []float64) []float64 { r, _ := decay(s, x); return r }
		task := methods.Task{Lower: []float64{0, 0, -1}, Upper: []float64{10, 5, 1}, Seed: s, Budget: 500}
		with := fitted(t, Options{Local: true}, task, residuals)
		without, _ := methods.Minimize(t.Context(), New(Options{Local: true}), task, func(x []float64) (float64, error) {
			return methods.ObserveResiduals(residuals(x)).Y(), nil
		})
		if with.Best.Y > without.Best.Y*(1+1e-7) || !slices.Equal(with.Residuals, residuals(with.Best.X)) {
			t.Errorf("seed %d: %v, and without them %v", s, with.Best, without.Best)
		}
		steps["with"] += len(with.History)
		steps["without"] += len(without.History)
	}
	if steps["with"] > steps["without"]*2/3 {
		t.Error(steps)
	}
}
