package stats

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func rankSum(a, b []float64) Test { return StratifiedRankSum([]Stratum{{a, b}}) }

func TestEachStatisticMatchesSciPy(t *testing.T) {
	var reference struct {
		Samples []struct {
			A, B, Quartiles, Interval, Ranks []float64
			Mean                             float64
			SignedRank                       float64 `json:"signed_rank"`
			RankSum                          float64 `json:"rank_sum"`
		}
		Rates []struct {
			Counts [4]int
			Fisher float64
		}
	}
	raw, _ := os.ReadFile("testdata/scipy.json")
	if err := json.Unmarshal(raw, &reference); err != nil || len(reference.Samples) == 0 || len(reference.Rates) == 0 {
		t.Fatal("no reference values: ", err)
	}
	check := func(name string, tolerance float64, want []float64, got ...float64) {
		if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
	for _, s := range reference.Samples {
		before := slices.Clone(s.A)
		q, interval := QuartilesOf(s.A), Bootstrap(s.A)
		check("the mean", 1e-14, []float64{s.Mean}, Mean(s.A))
		check("the quartiles", 1e-14, s.Quartiles, q.Lower, q.Median, q.Upper)
		check("the ranks", 0, s.Ranks, Ranks(s.A)...)
		check("the bootstrap interval", 0.06, s.Interval, interval.Low, interval.High) // Monte Carlo error
		check("the signed-rank p", 1e-9, []float64{s.SignedRank, s.SignedRank}, SignedRank(s.A, s.B).P, SignedRank(s.B, s.A).P)
		check("the rank-sum p", 1e-9, []float64{s.RankSum, s.RankSum}, rankSum(s.A, s.B).P, rankSum(s.B, s.A).P)
		check("the input", 0, before, s.A...)
	}
	for _, r := range reference.Rates {
		check("Fisher's p", 1e-9, []float64{r.Fisher}, Fisher(r.Counts[0], r.Counts[1], r.Counts[2], r.Counts[3]).P)
	}
}

func TestDirectionPointsAtTheGreaterSample(t *testing.T) {
	low, high := []float64{1, 2, 3}, []float64{2, 4, math.Inf(1)}
	for name, test := range map[string]Test{"signed rank": SignedRank(low, high), "rank sum": rankSum(low, high), "Fisher": Fisher(1, 4, 3, 4)} {
		if !(test.Direction > 0) {
			t.Errorf("%s: %+v", name, test)
		}
	}
	if p := []float64{SignedRank(high, high).P, SignedRank(nil, nil).P, rankSum(make([]float64, 50), make([]float64, 50)).P}; slices.Min(p) != 1 {
		t.Errorf("equal samples have p = %v", p)
	}
}

func TestStratifiedRankSumMatchesShufflingWithinStrata(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{3, 40} { // exact, and by the normal approximation
		strata := make([]Stratum, count)
		for k := range strata {
			for range 4 { // each stratum has its own scale, and some ties
				strata[k].A = append(strata[k].A, float64(k+1)*float64(rng.IntN(12)))
				strata[k].B = append(strata[k].B, float64(k+1)*float64(rng.IntN(12)+1))
			}
		}
		got, extreme := StratifiedRankSum(strata), 0.0
		const shuffles = 10000
		for range shuffles {
			excess := 0.0
			for _, s := range strata {
				ranks := Ranks(slices.Concat(s.A, s.B))
				for _, i := range rng.Perm(8)[:4] {
					excess += ranks[i] - 4.5
				}
			}
			if math.Abs(excess) >= math.Abs(got.Direction) {
				extreme++
			}
		}
		if math.Abs(got.P-extreme/shuffles) > 0.02 {
			t.Errorf("%d strata: p is %v, and shuffling gives %v", count, got.P, extreme/shuffles)
		}
	}
}

func TestLeastPIsThatOfACleanSweep(t *testing.T) {
	a, b := []float64{1, 4, 5, 7}, []float64{2, 3, 6, 7}
	got := []float64{SignedRank(a, b).MinP, rankSum(a, []float64{2, 3, 6, 8}).MinP, Fisher(2, 4, 2, 4).MinP}
	if want := []float64{2.0 / 8, 2.0 / 70, 2.0 / 70}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHolmByHand(t *testing.T) {
	if got := Holm([]float64{0.04, 0.01, 0.03, 0.005, 0.9}); !floats.EqualApprox(got, []float64{0.09, 0.04, 0.09, 0.025, 0.9}, 1e-15) {
		t.Error(got)
	}
}

func TestERTMatchesSimulatedRestarts(t *testing.T) {
	reached, steps := []float64{30, 0, 0, 70, 0}, []float64{50, 100, 40, 90, 100}
	rng, spent := rand.New(rand.NewPCG(1, 1)), 0.0
	for successes := 0; successes < 100000; {
		if i := rng.IntN(len(steps)); reached[i] > 0 {
			spent, successes = spent+reached[i], successes+1
		} else {
			spent += steps[i]
		}
	}
	if got := ERT(reached, steps); math.Abs(got/(spent/100000)-1) > 0.01 {
		t.Errorf("%v, want %v", got, spent/100000)
	}
}

func TestQuartilesOfInfiniteValues(t *testing.T) {
	if q := QuartilesOf([]float64{1, math.Inf(1), math.Inf(1), 1}); q != (Quartiles{1, math.Inf(1), math.Inf(1)}) {
		t.Error(q)
	}
}

func TestBenjaminiHochbergByHand(t *testing.T) {
	if got := BenjaminiHochberg([]float64{0.04, 0.01, 0.035, 0.005, 0.9}); !floats.EqualApprox(got, []float64{0.05, 0.025, 0.05, 0.025, 0.9}, 1e-15) {
		t.Error(got)
	}
}
