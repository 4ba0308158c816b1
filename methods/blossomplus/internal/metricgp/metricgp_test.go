package metricgp

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/sqp"
)

func sampled(dim, n int, f func([]float64) float64) (points [][]float64, heights []float64) {
	rng := seed.New(1, uint64(dim))
	points, heights = [][]float64{make([]float64, dim)}, []float64{0}
	for len(points) < n {
		x := cube.Uniform(rng, dim)
		points, heights = append(points, x), append(heights, f(x))
	}
	return points, heights
}

func bumpy(x []float64) float64 { return floats.Dot(x, x) + math.Pow(math.Sin(2*floats.Sum(x)), 2) }

// limit is a constraint that some of the points break.
func limit(x []float64) float64 { return 1e3 * (math.Exp(x[0]) + floats.Sum(x) - 1.2) }

// fitted has enough noise for differences to be accurate. In three dimensions it has a constraint.
func fitted(t *testing.T, dim int) *Model {
	m := New(dim, Settings{})
	m.noise = 1e-3
	var data Data
	data.Points, data.Heights = sampled(dim, 12*dim, bumpy)
	if dim == 3 {
		_, g := sampled(dim, 12*dim, limit)
		g[0] = limit(data.Points[0])
		data.Constraints = [][]float64{g}
	}
	if !m.Fit(data) {
		t.Fatal("no fit")
	}
	return m
}

func TestAPredictionMatchesTheTextbookAndItsGradientsDifferences(t *testing.T) {
	for _, dim := range []int{1, 3, 6} {
		m := fitted(t, dim)
		kernel := func(a, b []float64) float64 {
			r := floats.Distance(a, b, 2)
			return (1+r+r*r/3)*math.Exp(-r) + 1 + m.plane*floats.Dot(a, b) + bowlVariance*floats.Dot(a, a)*floats.Dot(b, b)
		}
		n, z := len(m.alpha), cube.Uniform(seed.New(2, 2), dim)
		datum := func(i int) []float64 { return m.kept.z.Column(make([]float64, dim), i) }
		gram, cross, y := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, m.ys[0])
		for i := range n {
			for j := range n {
				gram.Set(i, j, kernel(datum(i), datum(j)))
			}
			gram.Set(i, i, gram.At(i, i)+m.noise)
			cross.SetVec(i, kernel(z, datum(i)))
		}
		if err := gram.Inverse(gram); err != nil {
			t.Fatal(err)
		}
		byMean, byVariance := make([]float64, dim), make([]float64, dim)
		mean, variance := m.Predict(z, byMean, byVariance)
		wantVariance := mat.Inner(y, gram, y) / float64(n) * (kernel(z, z) - mat.Inner(cross, gram, cross))
		if !scalar.EqualWithinRel(mean, mat.Inner(cross, gram, y), 1e-6) || !scalar.EqualWithinRel(variance, wantVariance, 1e-4) {
			t.Errorf("%d-D: %g and %g, want %g and %g", dim, mean, variance, mat.Inner(cross, gram, y), wantVariance)
		}
		for which, got := range [][]float64{byMean, byVariance} {
			want := fd.Gradient(nil, func(z []float64) float64 {
				mean, variance := m.Predict(z, make([]float64, dim), make([]float64, dim))
				return []float64{mean, variance}[which]
			}, z, &fd.Settings{Formula: fd.Central, Step: 1e-4})
			if floats.Distance(got, want, 2) > 1e-4*floats.Norm(want, 2) {
				t.Errorf("%d-D: the gradient %v, want %v", dim, got, want)
			}
		}
	}
}

func TestTheMetricsGradientMatchesDifferences(t *testing.T) {
	const dim = 3
	m := fitted(t, dim)
	gradient := m.metricGradient()
	for i := range dim {
		for j := range dim {
			want := fd.Derivative(func(s float64) float64 {
				change := linalg.NewMatrix(dim, dim)
				change.AddIdentity(1)
				change.Row(i)[j] += s / 2
				change.Row(j)[i] += s / 2
				m.factorise(m.trial, product(change, m.kept.z), m.noise)
				m.trial.score(m.ys)
				return m.trial.logLikelihood
			}, 0, &fd.Settings{Formula: fd.Central, Step: 1e-4})
			if !scalar.EqualWithinAbsOrRel(gradient.At(i, j), want, 1e-4, 1e-4) {
				t.Errorf("entry %d, %d is %g, want %g", i, j, gradient.At(i, j), want)
			}
		}
	}
}

func TestTheMetricLearnsARotatedValleyUnlessItIsFixed(t *testing.T) {
	points, heights := sampled(2, 20, func(x []float64) float64 { return 900*(x[0]+x[1])*(x[0]+x[1]) + (x[0]-x[1])*(x[0]-x[1]) })
	for _, fixed := range []bool{false, true} {
		m := New(2, Settings{FixedMetric: fixed})
		for range 200 {
			m.Fit(Data{Points: points, Heights: heights})
		}
		squared := m.SquaredDistances(points[0], [][]float64{{1, 1}, {1, -1}})
		if ratio := math.Sqrt(squared[0] / squared[1]); fixed && ratio != 1 || !fixed && (ratio < 10 || ratio > 90) {
			t.Errorf("fixed %v: across is %g times along, and the truth is 30", fixed, ratio)
		}
	}
}

func TestEachWarpIsBoxAndCoxs(t *testing.T) {
	for _, w := range warps {
		power := max(w.power, 1e-8)
		y, logSlope := w.of(1.7)
		if want := (math.Pow(2.7, power) - 1) / power; math.Abs(y-want) > 1e-7 || math.Abs(logSlope-(power-1)*math.Log(2.7)) > 1e-7 {
			t.Errorf("%v gives %g and %g", w, y, logSlope)
		}
	}
}

func TestMarginalsMatchSinglePredictions(t *testing.T) {
	m := fitted(t, 3)
	points, _ := sampled(3, 40, bumpy)
	z := m.Place(make([]float64, 3), points[30:])
	means, sds := m.Marginals(z)
	for j := range means {
		mean, variance := m.Predict(z.Column(make([]float64, 3), j), make([]float64, 3), make([]float64, 3))
		if !scalar.EqualWithinRel(means[j], mean, 1e-8) || !scalar.EqualWithinRel(sds[j]*sds[j], variance, 1e-6) {
			t.Errorf("%g ± %g, want %g ± %g", means[j], sds[j], mean, math.Sqrt(variance))
		}
	}
}

func TestAMeanOfTwoValuesCountsAsBoth(t *testing.T) {
	points, values := sampled(2, 12, bumpy)
	meanAt := func(points [][]float64, values, variances []float64) float64 {
		m := NewNoisy(2)
		m.variances = variances
		m.place(points[0], points)
		m.kept.score([][]float64{values})
		m.alpha = m.kept.coefficients(m.kept.whites[0])
		mean, _ := m.Predict([]float64{0.2, 0.1}, make([]float64, 2), nil)
		return mean
	}
	ones := slices.Repeat([]float64{1}, 13)
	both := meanAt(append(points, points[11]), append(slices.Clone(values), values[11]+1), ones)
	values[11], ones[11] = values[11]+0.5, 0.5
	if merged := meanAt(points, values, ones[:12]); !scalar.EqualWithinRel(merged, both, 1e-9) {
		t.Errorf("%g, want %g", merged, both)
	}
}

func TestAConstraintsMeanHasItsLimitAndItsGradientDifferences(t *testing.T) {
	m, centre := fitted(t, 3), make([]float64, 3)
	at := func(x []float64) sqp.Constraint {
		return m.Constraints(m.Place(centre, [][]float64{x}).Column(make([]float64, 3), 0))[0]
	}
	if got := at(centre).Value; !scalar.EqualWithinRel(got, limit(centre), 1e-9) {
		t.Errorf("it is %g at the centre, not %g", got, limit(centre))
	}
	for _, x := range [][]float64{{0, 0.1, 0.1}, {0.3, -0.2, -0.25}} {
		want := fd.Gradient(nil, func(x []float64) float64 { return at(x).Value }, x, &fd.Settings{Formula: fd.Central, Step: 1e-4})
		if got := at(x); math.Abs(got.Value-limit(x)) > 30 || floats.Distance(got.Gradient, want, 2) > 1e-5*floats.Norm(want, 2) {
			t.Errorf("%v, want %g and %v", got, limit(x), want)
		}
	}
}

func TestABeliefKeepsTheMeansAndRemovesTheDoubtAtItsPoint(t *testing.T) {
	m := fitted(t, 3)
	z := m.Place(make([]float64, 3), [][]float64{{3, 3, -3}, {0.5, 0.1, 0.2}})
	means, sds := m.Marginals(z)
	m.Believe(z.Column(make([]float64, 3), 0))
	if after, afterSDs := m.Marginals(z); !floats.EqualApprox(after, means, 1e-9) || afterSDs[0] > sds[0]/10 || afterSDs[1] < sds[1]*0.9 {
		t.Errorf("%v ± %v, from %v ± %v", after, afterSDs, means, sds)
	}
}
