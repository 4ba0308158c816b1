// Package gptest gives tests a surrogate with known hyperparameters, and a
// brute-force view of the same posterior that shares no code with it.
package gptest

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/gp"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Process is a Matérn 5/2 process of unit variance that has seen F at the points.
type Process struct {
	Lengthscale float64
	Points      [][]float64
	F           func(x []float64) float64
}

func (p Process) values() []float64 {
	values := make([]float64, len(p.Points))
	for i, x := range p.Points {
		values[i] = p.F(x)
	}
	return values
}

// Surrogate returns the process as a step's, with the default sample sizes.
func (p Process) Surrogate(state uint64) *surrogate.Surrogate {
	dim, values := len(p.Points[0]), p.values()
	sizes := surrogate.Settings{Counts: methods.LeanCounts}.SizesFor(dim, len(values))
	posterior := gp.NewPosterior(gp.NewData(p.Points, values), 1, slices.Repeat([]float64{p.Lengthscale}, dim))
	s := &surrogate.Surrogate{
		Ensemble: slices.Repeat(gp.Ensemble{posterior}, sizes.Chains), Points: p.Points,
		Outputs: surrogate.Outputs{Values: values, Best: slices.Min(values), Spread: 1, Scale: 1},
		Sizes:   sizes, Threads: 1, Rand: seed.New(state, 1),
	}
	s.FindBasins(nil)
	return s
}

func (p Process) kernel(a, b [][]float64) *mat.Dense {
	k := mat.NewDense(len(a), len(b), nil)
	k.Apply(func(i, j int, _ float64) float64 {
		s := math.Sqrt(5) * floats.Distance(a[i], b[j], 2) / p.Lengthscale
		return (1 + s + s*s/3) * math.Exp(-s)
	}, k)
	return k
}

// Posterior returns the mean and covariance at the points, by the textbook formulae.
func (p Process) Posterior(t *testing.T, at [][]float64) ([]float64, *mat.SymDense) {
	t.Helper()
	var weights, explained mat.Dense
	cross := p.kernel(p.Points, at)
	if err := weights.Solve(p.kernel(p.Points, p.Points), cross); err != nil {
		t.Fatal(err)
	}
	var mean mat.VecDense
	mean.MulVec(weights.T(), mat.NewVecDense(len(p.Points), p.values()))
	explained.Mul(cross.T(), &weights)
	covariance := p.kernel(at, at)
	covariance.Sub(covariance, &explained)
	return mean.RawVector().Data, mat.NewSymDense(len(at), covariance.RawMatrix().Data)
}

// Draws returns draws of a Gaussian as rows.
func Draws(t *testing.T, mean []float64, covariance *mat.SymDense, count int) *mat.Dense {
	t.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		t.Fatal("no eigendecomposition")
	}
	var vectors, draws mat.Dense
	eigen.VectorsTo(&vectors)
	variances, rng := eigen.Values(nil), seed.New(7, 7)
	noise := mat.NewDense(count, len(mean), nil)
	noise.Apply(func(_, j int, _ float64) float64 { return math.Sqrt(max(variances[j], 0)) * rng.NormFloat64() }, noise)
	draws.Mul(noise, vectors.T())
	for i := range count {
		floats.Add(draws.RawRowView(i), mean)
	}
	return &draws
}

// Grid returns side^dim evenly spaced points that fill [-1, 1]^dim.
func Grid(dim, side int) [][]float64 {
	if dim == 0 {
		return [][]float64{nil}
	}
	var points [][]float64
	for _, rest := range Grid(dim-1, side) {
		for i := range side {
			points = append(points, append(slices.Clone(rest), 2*float64(i)/float64(side-1)-1))
		}
	}
	return points
}

// CheckGradient holds an acquisition's gradient to differences of its batch values.
// They are of fourth order because PES bends sharply beside a sampled minimiser.
func CheckGradient(t *testing.T, a acquisition.Function, x []float64) {
	t.Helper()
	const h = 1e-5
	at := a.ValuesAndGradients([][]float64{make([]float64, len(x)), x})[1]
	if value, want := at.Value, a.Values([][]float64{x})[0]; !(math.Abs(value-want) <= 1e-8*(1+math.Abs(want))) {
		t.Errorf("at %v: the value is %v alone and %v in a batch", x, value, want)
	}
	for i, slope := range at.Gradient {
		stencil := make([][]float64, 4)
		for k, step := range []float64{h, -h, 2 * h, -2 * h} {
			stencil[k] = slices.Clone(x)
			stencil[k][i] += step
		}
		v := a.Values(stencil)
		if want := (8*(v[0]-v[1]) - (v[2] - v[3])) / (12 * h); !(math.Abs(slope-want) <= 1e-4*(1+math.Abs(want))) {
			t.Errorf("at %v: slope %d is %v, want %v", x, i, slope, want)
		}
	}
}

// TwoBasins has been seen closely about its minimum, and sparsely elsewhere.
func TwoBasins(dim int) Process {
	p := Process{Lengthscale: 0.6, Points: Grid(dim, 5), F: func(x []float64) float64 {
		return math.Cos(5*x[0]) + 0.12*x[0] + floats.Dot(x[1:], x[1:])
	}}
	for _, offset := range Grid(dim, 3) {
		floats.Scale(0.07, offset)
		offset[0] -= 0.63
		p.Points = append(p.Points, offset)
	}
	return p
}
