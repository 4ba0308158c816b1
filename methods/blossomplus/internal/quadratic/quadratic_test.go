package quadratic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/bfgs"
	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// ripples is a smooth function whose minima often lie on faces, where it need not be convex.
func ripples(rng *seed.Rand, dim int) func(gradient, x []float64) float64 {
	waves, phases := make([][]float64, 4*dim), make([]float64, 4*dim)
	for k := range waves {
		waves[k], phases[k] = cube.Direction(rng, dim), 7*rng.Float64()
		floats.Scale(4*rng.Float64(), waves[k])
	}
	return func(gradient, x []float64) (sum float64) {
		clear(gradient)
		for k, wave := range waves {
			sin, cos := math.Sincos(floats.Dot(wave, x) + phases[k])
			sum += cos / 2
			floats.AddScaled(gradient, -sin/2, wave)
		}
		return sum
	}
}

func identity(dim int) linalg.Matrix {
	m := linalg.NewMatrix(dim, dim)
	for i := range dim {
		m.Set(i, i, 1)
	}
	return m
}

// descend returns the best point and value, the number of evaluations, and whether it converged.
func descend(f func([]float64) float64, points [][]float64) (best []float64, lowest float64, calls int, converged bool) {
	lowest = math.Inf(1)
	counted := func(x []float64) float64 {
		y := f(x)
		if calls++; y < lowest {
			best, lowest = x, y
		}
		return y
	}
	var values []float64
	for _, x := range points {
		values = append(values, counted(x))
	}
	converged = Minimize(counted, points, values, identity(len(points[0])))
	return best, lowest, calls - len(points), converged
}

func TestItEndsWhereExactGradientsFindNothingLower(t *testing.T) {
	const runs = 400
	rng, total := seed.New(1, 1), 0
	for i := range runs {
		dim := 1 + i%4
		f := ripples(rng, dim)
		exact := func(x []float64) bfgs.Result {
			return bfgs.Minimize(bfgs.Smooth(f), x, bfgs.Settings{FirstStep: 1e-3, Tolerance: 1e-9, Iterations: 500})
		}
		var points [][]float64
		for bottom := exact(cube.Uniform(rng, dim)).X; len(points) < 2*dim; {
			points = append(points, cube.Step(bottom, 0.1*rng.Float64(), cube.Direction(rng, dim)))
		}
		best, lowest, calls, converged := descend(func(x []float64) float64 { return f(make([]float64, dim), x) }, points)
		if total += calls; !converged || lowest-exact(best).Value > 1e-11 {
			t.Errorf("case %d: %g too high at %v after %d evaluations; converged is %v", i, lowest-exact(best).Value, best, calls, converged)
		}
	}
	if t.Log(float64(total) / runs); total > 15*runs {
		t.Errorf("%d evaluations a run", total/runs)
	}
}

func TestItFollowsACurvedValleyFromOnePoint(t *testing.T) {
	rosenbrock := func(u []float64) float64 { return 10*square(2*u[1]-4*u[0]*u[0]) + square(2*u[0]-1)/10 }
	if _, lowest, calls, converged := descend(rosenbrock, [][]float64{{-0.6, 0.5}}); !converged || lowest > 1e-11 || calls > 250 {
		t.Errorf("%g after %d evaluations; converged is %v", lowest, calls, converged)
	}
}

func TestNoiseEndsItUnconverged(t *testing.T) {
	rng := seed.New(1, 1)
	noisy := func(x []float64) float64 { return floats.Dot(x, x) + 1e-6*rng.Float64() }
	if _, lowest, calls, converged := descend(noisy, [][]float64{{0.1, 0.2}}); converged || lowest > 1e-5 || calls > 100 {
		t.Errorf("%g after %d evaluations; converged is %v", lowest, calls, converged)
	}
}
