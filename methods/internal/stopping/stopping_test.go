package stopping

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blossombench/blossombench/internal/normal"
	"github.com/blossombench/blossombench/methods/internal/gptest"
)

var (
	grid    = gptest.Grid(1, 401)
	process = gptest.Process{
		Lengthscale: 0.4, Points: [][]float64{{-0.9}, {-0.6}, {-0.1}, {0.2}, {0.85}, {-0.35}},
		F: func(x []float64) float64 { return math.Sin(5*x[0]) + x[0]/4 },
	}
)

// onGrid is the greatest of a function of the gain on the best value and of the standard deviation.
func onGrid(t *testing.T, p gptest.Process, worth func(gain, sd float64) float64) (greatest float64) {
	mean, covariance := p.Posterior(t, grid)
	best := p.Surrogate(1).Best
	for i := range grid {
		greatest = max(greatest, worth(best-mean[i], math.Sqrt(max(covariance.At(i, i), 0))))
	}
	return greatest
}

func gapOnGrid(t *testing.T, p gptest.Process) float64 {
	beta := 0.4 * math.Log(math.Pow(float64(len(p.Points))*math.Pi, 2)/0.6)
	return onGrid(t, p, func(gain, sd float64) float64 { return gain + math.Sqrt(beta)*sd })
}

func TestEIAndGapAgainstAGrid(t *testing.T) {
	if got, want := greatestImprovement(process.Surrogate(1)), onGrid(t, process, normal.Improvement); !scalar.EqualWithinRel(got, want, 0.01) {
		t.Errorf("ei is %v, want %v", got, want)
	}
	if got, want := confidenceGap(process.Surrogate(1)), gapOnGrid(t, process); !scalar.EqualWithinRel(got, want, 0.01) {
		t.Errorf("gap is %v, want %v", got, want)
	}
}

// The divergence here is gonum's, between joint posteriors at the last point and two others.
func TestEMMRAgainstJointPosteriors(t *testing.T) {
	before, last := process, process.Points[5]
	before.Points = process.Points[:5]
	mean, covariance := before.Posterior(t, [][]float64{last, {-0.25}, {0.5}})
	column, total := mat.Col(nil, 0, covariance), covariance.At(0, 0)+assumedNoise
	var shrunk mat.SymDense
	shrunk.SymRankOne(covariance, -1/total, mat.NewVecDense(3, column))
	prior, _ := distmv.NewNormal(mean, covariance, nil)
	posterior, _ := distmv.NewNormal(floats.AddScaledTo(make([]float64, 3), mean, (process.F(last)-mean[0])/total, column), &shrunk, nil)
	improvement := before.Surrogate(1).Best - process.F(last)
	want := improvement + gapOnGrid(t, before)*math.Sqrt(distmv.KullbackLeibler{}.DistNormal(posterior, prior)/2)
	if got := minimumRegretGap(process.Surrogate(1)); improvement < 0.1 || !scalar.EqualWithinRel(got, want, 0.01) {
		t.Errorf("emmr is %v, want %v, of which %v is the improvement", got, want, improvement)
	}
}

func TestPRBIsAQuantileOfTheRegret(t *testing.T) {
	mean, covariance := process.Posterior(t, append([][]float64{process.Surrogate(1).Basins[0].X}, grid...))
	draws, regrets := gptest.Draws(t, mean, covariance, 4000), make([]float64, 4000)
	for i := range regrets {
		regrets[i] = draws.At(i, 0) - slices.Min(draws.RawRowView(i))
	}
	slices.Sort(regrets)
	got := 0.0
	for seed := range uint64(5) {
		got += regretBound(process.Surrogate(seed)) / 5
	}
	if want := regrets[3900]; !scalar.EqualWithinRel(got, want, 0.1) {
		t.Errorf("prb is %v, want %v", got, want)
	}
}

func TestPRBDecidesEarlyWhenTheIntervalIsClear(t *testing.T) {
	early, late := make([]float64, 1000), make([]float64, 1000)
	copy(early, slices.Repeat([]float64{1}, 16))
	copy(late[900:], slices.Repeat([]float64{1}, 100))
	if accepts(early, 0.5, 1e-3) || !accepts(late, 0.5, 1e-3) {
		t.Error("the later draws overruled a clear interval")
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		for i := range early {
			early[i] = rng.ExpFloat64()
		}
		if least := minAccepted(early, 0.05); !accepts(early, least, 0.05) || !accepts(early, 2*least, 0.05) || accepts(early, least*(1-1e-9), 0.05) {
			t.Errorf("%v is not the least tolerance that is accepted", least)
		}
	}
}

func TestBinomialTailsMatchGonum(t *testing.T) {
	for _, n := range stages {
		counts := distuv.Binomial{N: float64(n), P: halfDelta}
		for k := range min(n, 60) {
			atMost, atLeast := binomialTails(n, k)
			if !floats.EqualApprox([]float64{atMost, atLeast}, []float64{counts.CDF(float64(k)), counts.Survival(float64(k - 1))}, 1e-12) {
				t.Errorf("%d of %d: %v and %v", k, n, atMost, atLeast)
			}
		}
	}
}
