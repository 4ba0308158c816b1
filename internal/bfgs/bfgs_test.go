package bfgs

import (
	"cmp"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// randomBowl is ½(x-centre)ᵀH(x-centre) for a random, badly conditioned H.
func randomBowl(rng *seed.Rand, centre []float64) (linalg.Matrix, func(gradient, x []float64) float64) {
	dim := len(centre)
	hessian := linalg.NewMatrix(dim, dim)
	setDiagonal(hessian, 0.01)
	for range dim {
		u := cube.Uniform(rng, dim)
		weight := math.Pow(10, 2*rng.Float64())
		for i := range dim {
			floats.AddScaled(hessian.Row(i), weight*u[i], u)
		}
	}
	return hessian, func(gradient, x []float64) float64 {
		offset := floats.SubTo(make([]float64, dim), x, centre)
		for i := range gradient {
			gradient[i] = floats.Dot(hessian.Row(i), offset)
		}
		return floats.Dot(gradient, offset) / 2
	}
}

func TestTheTrueHessianGivesNewtonsStep(t *testing.T) {
	rng := seed.New(1, 1)
	centre := []float64{0.3, -0.2, 0.5}
	hessian, bowl := randomBowl(rng, centre)
	calls := 0
	f := Smooth(func(gradient, x []float64) float64 { calls++; return bowl(gradient, x) })
	got := Minimize(f, []float64{0, 0, 0}, Settings{Hessian: hessian, Tolerance: 1e-9, Iterations: 50})
	if calls != 2 || !got.Converged || !floats.EqualApprox(got.X, centre, 1e-10) {
		t.Errorf("%d calls gave %+v", calls, got)
	}
}

func TestBoundedBowlsEndAtTheirKKTPoint(t *testing.T) {
	rng := seed.New(2, 2)
	for trial := range 500 {
		dim := 1 + trial%6
		centre := cube.Uniform(rng, dim)
		floats.Scale(2, centre)
		hessian, bowl := randomBowl(rng, centre)
		f := Smooth(func(gradient, x []float64) float64 {
			if floats.Norm(x, math.Inf(1)) > 1 {
				t.Fatalf("left the cube: %v", x)
			}
			return bowl(gradient, x)
		})
		settings := Settings{FirstStep: 0.1, Tolerance: 1e-7, Iterations: 200}
		if trial%4 == 0 {
			settings.Hessian = hessian
		}
		got := Minimize(f, cube.Uniform(rng, dim), settings)
		gradient := make([]float64, dim)
		bowl(gradient, got.X)
		if projected := cube.Step(got.X, -1, gradient); !cube.Within(projected, got.X, 1e-4) {
			t.Errorf("trial %d ended at %v with gradient %v", trial, got.X, gradient)
		}
	}
}

func TestRosenbrockWithAHole(t *testing.T) {
	f := Smooth(func(gradient, u []float64) float64 {
		if u[1] < -0.2 {
			return math.NaN()
		}
		x := []float64{2 * u[0], 2 * u[1]}
		functions.ExtendedRosenbrock{}.Grad(gradient, x)
		floats.Scale(2, gradient)
		return functions.ExtendedRosenbrock{}.Func(x)
	})
	got := Minimize(f, []float64{-0.6, 0.5}, Settings{FirstStep: 2, Tolerance: 1e-8, Iterations: 100})
	if !got.Converged || got.Value > 1e-15 {
		t.Errorf("%+v", got)
	}
}

func TestABoundAHairAwayDoesNotStallIt(t *testing.T) {
	rng := seed.New(3, 3)
	for trial := range 500 {
		centre := cube.Uniform(rng, 2+trial%3)
		centre[0] = 3
		hessian, bowl := randomBowl(rng, centre)
		start := cube.Uniform(rng, len(centre))
		start[0] = 1 - math.Pow10(-5-trial%8)
		got := Minimize(Smooth(bowl), start, Settings{Hessian: hessian, Tolerance: 1e-7, Iterations: 200})
		gradient := make([]float64, len(centre))
		bowl(gradient, got.X)
		if projected := cube.Step(got.X, -1, gradient); !cube.Within(projected, got.X, 1e-4) {
			t.Fatalf("trial %d ended at %v with gradient %v", trial, got.X, gradient)
		}
	}
}

func TestDescentsTogetherEndWhereEachDoesAlone(t *testing.T) {
	f := func(gradient, x []float64) float64 {
		gradient[0], gradient[1] = 7*math.Cos(7*x[0])+x[1], 8*x[1]+x[0]
		return math.Sin(7*x[0]) + 4*x[1]*x[1] + x[0]*x[1]
	}
	starts := [][]float64{{0.9, 0.9}, {-0.2, 0}, {-1, 1}}
	settings := []Settings{{FirstStep: 0.1, Iterations: 2}, {FirstStep: 0.01, Tolerance: 1e-8, Iterations: 50}, {FirstStep: 1, Iterations: 9}}
	together := MinimizeTogether(func(points [][]float64) (slopes []ValueAndGradient) {
		for _, x := range points {
			gradient := make([]float64, 2)
			slopes = append(slopes, ValueAndGradient{f(gradient, x), gradient})
		}
		return slopes
	}, starts, settings)
	for i, got := range together {
		if want := Minimize(Smooth(f), starts[i], settings[i]); !reflect.DeepEqual(got, want) {
			t.Errorf("from %v: %v, but %v alone", starts[i], got, want)
		}
	}
}

func TestADescentEndsAtItsLimitOfValues(t *testing.T) {
	for limit, most := range map[int]int{0: 99, 5: 6} {
		values := 0
		Minimize(Smooth(func(gradient, x []float64) float64 {
			values++
			gradient[0] = 4 * x[0] * x[0] * x[0]
			return math.Pow(x[0], 4)
		}), []float64{0.9}, Settings{FirstStep: 0.1, Iterations: 30, Values: limit})
		if values < cmp.Or(limit, 30) || values > most {
			t.Errorf("%d values under a limit of %d", values, limit)
		}
	}
}
