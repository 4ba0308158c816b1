package gp

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
)

// reference was computed in 50-digit arithmetic.
type reference struct {
	OutputSD      float64 `json:"output_sd"`
	Noise         float64 `json:"noise_variance"`
	LogLikelihood float64 `json:"log_marginal_likelihood"`
	Axes          [][]int `json:"derivative_axes"`

	Lengthscales, Y, At, Mean []float64
	X, Covariance             [][]float64
}

func loadReference(t *testing.T) (reference, *Posterior, []Term) {
	t.Helper()
	raw, err := os.ReadFile("testdata/gp.json")
	if err != nil {
		t.Fatal(err)
	}
	var ref reference
	if err := json.Unmarshal(raw, &ref); err != nil {
		t.Fatal(err)
	}
	p := NewPosterior(NewData(ref.X, ref.Y), ref.OutputSD, ref.Lengthscales)
	p.factorize(ref.Noise / (ref.OutputSD * ref.OutputSD))
	p.whiten()
	p.solve()
	terms := []Term{Value()}
	for _, axes := range ref.Axes[1:] {
		if len(axes) == 1 {
			terms = append(terms, Partial(axes[0]))
		} else {
			terms = append(terms, SecondPartial(axes[0], axes[1]))
		}
	}
	return ref, p, terms
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !scalar.EqualWithinAbsOrRel(got, want, tolerance, tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestPosteriorMatchesTheReference(t *testing.T) {
	ref, p, terms := loadReference(t)
	scratch := linalg.NewScratch()
	near(t, "log likelihood", p.logLikelihood(p.OutputSD), ref.LogLikelihood, 1e-13)

	jet := p.Jet(scratch, ref.At, terms)
	for k := range terms {
		near(t, "jet mean", jet.Mean[k]*jet.Unit[k], ref.Mean[k], 1e-12)
		for l := range terms {
			covariance := 0.0
			for m := range min(k, l) + 1 {
				covariance += jet.Factor.U.At(m, k) * jet.Factor.U.At(m, l)
			}
			near(t, "jet covariance", covariance*jet.Unit[k]*jet.Unit[l], ref.Covariance[k][l], 1e-11)
		}
	}

	plain, slopes := p.Predict(scratch, linalg.ColumnOf(ref.At)), p.PredictWithGradients(scratch, [][]float64{ref.At})
	gradient := make([]float64, 3)
	for _, mean := range []float64{plain.Mean[0], slopes.Mean[0], Ensemble{p, p}.Mean(gradient, ref.At)} {
		near(t, "mean", mean, ref.Mean[0], 1e-12)
	}
	near(t, "variance", plain.Variance[0], ref.Covariance[0][0], 1e-12)
	near(t, "variance", slopes.Variance[0], ref.Covariance[0][0], 1e-12)
	hessian := Ensemble{p, p}.MeanHessian(ref.At)
	for i := range 3 {
		near(t, "gradient", gradient[i], ref.Mean[1+i], 1e-12)
		near(t, "slope of the mean", slopes.Mean[1+i], ref.Mean[1+i], 1e-12)
		near(t, "slope of the variance", slopes.Variance[1+i], 2*ref.Covariance[0][1+i], 1e-12)
		for j := range 3 {
			near(t, "Hessian", hessian.At(i, j), ref.Mean[slices.Index(terms, SecondPartial(i, j))], 1e-12)
		}
	}
}

func TestLoadingsAreCovariancesWithMatchingSlopes(t *testing.T) {
	ref, p, terms := loadReference(t)
	scratch := linalg.NewScratch()
	jet := p.Jet(scratch, ref.At, terms)
	loadingsAt := func(x []float64) linalg.Matrix {
		return jet.Loadings(scratch, p.Predict(scratch, linalg.ColumnOf(x)))
	}
	// f at the jet's own point is the first term, so it loads on the first normal alone.
	want := make([]float64, len(terms))
	want[0] = math.Sqrt(ref.Covariance[0][0])
	for k := range terms {
		near(t, "loading", loadingsAt(ref.At).At(k, 0), want[k], 1e-11)
	}
	for _, x := range [][]float64{{0.3, -0.1, 0.2}, ref.At} {
		slopes := jet.Loadings(scratch, p.PredictWithGradients(scratch, [][]float64{{0.5, 0, 0.1}, x})).Columns(4, 4)
		for axis := range x {
			unit := make([]float64, len(x))
			unit[axis] = 1
			above, below := loadingsAt(cube.Step(x, 1e-6, unit)), loadingsAt(cube.Step(x, -1e-6, unit))
			for k := range terms {
				near(t, "loading", slopes.At(k, 0), loadingsAt(x).At(k, 0), 1e-12)
				near(t, "slope of a loading", slopes.At(k, 1+axis), (above.At(k, 0)-below.At(k, 0))/2e-6, 1e-7)
			}
		}
	}
}

func maternMatrix(points [][]float64, outputSD float64, lengthscales []float64) *mat.SymDense {
	k := mat.NewSymDense(len(points), nil)
	for i, a := range points {
		for j, b := range points {
			r := 0.0
			for axis, lengthscale := range lengthscales {
				r = math.Hypot(r, (a[axis]-b[axis])/lengthscale)
			}
			k.SetSym(i, j, outputSD*outputSD*(1+math.Sqrt(5)*r+5*r*r/3)*math.Exp(-math.Sqrt(5)*r))
		}
	}
	return k
}

func TestDrawsHaveThePosteriorCovariance(t *testing.T) {
	const count = 40000
	ref, p, terms := loadReference(t)
	scratch, rng := linalg.NewScratch(), seed.New(1, 1)
	check := func(draws linalg.Matrix, want func(i, j int) float64) {
		for i := range draws.Rows {
			for j := range draws.Rows {
				scale := math.Sqrt(want(i, i) * want(j, j))
				near(t, "correlation", stat.Covariance(draws.Row(i), draws.Row(j), nil)/scale, want(i, j)/scale, 0.03)
			}
		}
	}
	draws := p.Jet(scratch, ref.At, terms).Draw(scratch, rng, count)
	check(draws, func(i, j int) float64 { return ref.Covariance[i][j] })
	for k, mean := range ref.Mean {
		near(t, "mean in sds", (stat.Mean(draws.Row(k), nil)-mean)/math.Sqrt(ref.Covariance[k][k]), 0, 0.02)
	}

	// The last point is a repeat, which only jitter can factorise.
	points := [][]float64{ref.At, {0.2, -0.2, 0.3}, {-1, 1, 1}, ref.At}
	n := 3 + len(ref.X)
	prior := mat.DenseCopyOf(maternMatrix(slices.Concat(points[:3], ref.X), ref.OutputSD, ref.Lengthscales))
	var gain, want mat.Dense
	if err := gain.Solve(prior.Slice(3, n, 3, n), prior.Slice(3, n, 0, 3)); err != nil {
		t.Fatal(err)
	}
	want.Mul(prior.Slice(0, 3, 3, n), &gain)
	want.Sub(prior.Slice(0, 3, 0, 3), &want)
	joint := p.Joint(scratch, scratch.Points(3, points))
	check(joint.Deviations(scratch, WhiteNoise(scratch, rng, len(points), count)), func(i, j int) float64 { return want.At(i%3, j%3) })
	near(t, "joint mean", joint.Mean[1], floats.Dot(mat.Col(nil, 1, &gain), ref.Y), 1e-6)
}

func TestJitterIsTheLeastThatWorks(t *testing.T) {
	rng := seed.New(2, 2)
	points, values := [][]float64{{0.5, 0.5}}, []float64{0.5}
	grown := NewPosterior(NewData(points, values), 1, []float64{0.5, 0.5})
	seen := map[float64]bool{}
	for n := range 120 { // points that close in on the origin
		x := cube.Uniform(rng, 2)
		floats.Scale(math.Pow(0.85, float64(n)), x)
		points, values = append(points, x), append(values, floats.Dot(x, x))
		data := NewData(points, values)
		fresh := NewPosterior(data, 1, []float64{0.5, 0.5})
		grown.extend(data)
		if grown.Jitter != fresh.Jitter || !slices.Equal(grown.white, fresh.white) {
			t.Fatalf("n=%d: the extended fit differs from a new one", n)
		}
		if fresh.Jitter > 1e-20 && fresh.factorize(fresh.Jitter/10) {
			t.Errorf("n=%d: a tenth of jitter %g works", n, fresh.Jitter)
		}
		seen[fresh.Jitter] = true
	}
	if !seen[1e-20] || len(seen) < 2 || grown.Jitter > 1e-12 {
		t.Errorf("jitters used: %v", seen)
	}
}

func TestSamplerMatchesQuadrature(t *testing.T) {
	rng := seed.New(3, 3)
	var points [][]float64
	var values []float64
	for range 12 {
		x := cube.Uniform(rng, 2)
		points, values = append(points, x), append(values, 2*math.Sin(4*x[0])+x[1])
	}

	// Columns: ln σ, ln ℓ₁, ln ℓ₂. The grid shares no code with the sampler.
	var grid [3][]float64
	var inverseLengthscales []float64
	logs := floats.Span(make([]float64, 40), -4, 2)
	for _, a := range logs {
		for _, b := range logs {
			var factor mat.Cholesky
			factor.Factorize(maternMatrix(points, 1, []float64{math.Exp(a), math.Exp(b)}))
			y, solved := mat.NewVecDense(len(values), values), new(mat.VecDense)
			_ = factor.SolveVecTo(solved, y)
			for _, s := range logs {
				density := -mat.Dot(y, solved)/2/math.Exp(2*s) - factor.LogDet()/2 - 12*s +
					distuv.Gamma{Alpha: 2, Beta: 1 / 0.5}.LogProb(math.Exp(s)) + s +
					distuv.Gamma{Alpha: 3, Beta: 1 / 0.15}.LogProb(math.Exp(a)) + a +
					distuv.Gamma{Alpha: 3, Beta: 1 / 0.15}.LogProb(math.Exp(b)) + b
				grid[0], grid[1], grid[2] = append(grid[0], s), append(grid[1], a), append(grid[2], b)
				inverseLengthscales = append(inverseLengthscales, math.Exp(density))
			}
		}
	}

	// The chains arrive from smaller data, as they do in a run.
	sampler := NewSampler(rng, 8, 2)
	sampler.Advance(NewData(points[:6], values[:6]), 3)
	var samples [3][]float64
	for range 1500 {
		for _, p := range sampler.Advance(NewData(points, values), 3) {
			for k, value := range []float64{p.OutputSD, math.Sqrt(5) / p.inverseLengthscales[0], math.Sqrt(5) / p.inverseLengthscales[1]} {
				samples[k] = append(samples[k], math.Log(value))
			}
		}
	}
	for k := range grid {
		wantMean, wantSD := stat.PopMeanStdDev(grid[k], inverseLengthscales)
		mean, sd := stat.MeanStdDev(samples[k], nil)
		near(t, "error of the mean in sds", (mean-wantMean)/wantSD, 0, 0.06)
		near(t, "ratio of sds", sd/wantSD, 1, 0.04)
	}
}

func TestTheConditionEstimateIsNearGonums(t *testing.T) {
	rng := seed.New(4, 4)
	for _, lengthscale := range []float64{0.2, 0.6, 2} {
		var points [][]float64
		for range 60 {
			points = append(points, cube.Uniform(rng, 2))
		}
		p := NewPosterior(NewData(points, make([]float64, 60)), 1, []float64{lengthscale, lengthscale})
		r := linalg.NewMatrix(60, 60)
		p.correlate(r, p.data.points, p.data.points)
		dense := mat.NewDense(60, 60, nil)
		dense.Apply(func(i, j int, _ float64) float64 { return r.At(i, j) }, dense)
		if ratio := p.ConditionNumber() / mat.Cond(dense, 2); !(ratio > 0.5 && ratio < 1.001) {
			t.Errorf("lengthscale %v: the estimate is %v of the truth", lengthscale, ratio)
		}
	}
}
