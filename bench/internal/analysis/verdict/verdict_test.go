package verdict

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// made is a study of the user's own problems, each run of which has the given values.
type made struct {
	study.Study
	ground  *ground.Ground
	targets runtimes.Targets
}

func makeStudy(targets string, minima []float64, methods, reps int, values func(problem, method, rep int) []float64) made {
	s := study.Study{Reps: reps, Budget: 10, ChosenTargets: targets, Objectives: map[string]study.Objective{}}
	for m := range methods {
		s.Methods = append(s.Methods, fmt.Sprint("m", m))
	}
	var runs []trace.Run
	for p, minimum := range minima {
		problem := fmt.Sprint("p", p)
		s.Problems, s.Objectives[problem] = append(s.Problems, problem), study.Objective{Minimum: &minimum}
		if math.IsNaN(minimum) {
			s.Objectives[problem], minimum = study.Objective{}, 0
		}
		for m, method := range s.Methods {
			for rep := range reps {
				run := trace.Trace{Run: trace.Run{Key: trace.Key{Problem: problem, Method: method, Rep: rep}, Origin: trace.Origin{Budget: 10}}, Minimum: minimum}
				for _, y := range values(p, m, rep) {
					run.History = append(run.History, trace.Step{X: []float64{y}, Observation: observe(y), Value: y})
				}
				run.Summarise()
				runs = append(runs, run.Run)
			}
		}
	}
	s.Rescore(runs)
	return made{s, ground.Of(s, runs, ground.Limit{}), runtimes.TargetsOf(s, runs)}
}

func (m made) contest() Contest {
	return Of(m.ground, m.Problems, ground.Rows, func(run trace.Run) float64 { return m.targets.Score(run, run.Steps) })
}

// reaching gives a regret that reaches so many of COCO's targets, or with a fraction, one that differs from it and reaches the same.
func reaching(count float64) []float64 {
	return []float64{math.Pow(10, 2-(math.Floor(count)-0.9+0.8*math.Mod(count, 1))/5)}
}

func TestTheTestAndTheIntervalAreSciPys(t *testing.T) {
	var reference struct {
		Suites []struct {
			Reached  [][][]float64
			P        float64
			Interval [2]float64
		}
	}
	raw, _ := os.ReadFile("../stats/testdata/scipy.json")
	if err := json.Unmarshal(raw, &reference); err != nil || len(reference.Suites) == 0 {
		t.Fatal("no reference values: ", err)
	}
	for _, want := range reference.Suites {
		s := makeStudy("absolute", make([]float64, len(want.Reached)), 2, len(want.Reached[0][0]), func(p, m, rep int) []float64 { return reaching(want.Reached[p][m][rep]) })
		d := s.contest().Against("m0", false)[0]
		if math.Abs(d.P/want.P-1) > 1e-9 || math.Abs(d.Low-want.Interval[0]) > 1e-9 || math.Abs(d.High-want.Interval[1]) > 1e-9 {
			t.Errorf("%+v, want p = %v and %v", d, want.P, want.Interval)
		}
	}
}

func TestNoVerdictDependsOnTheUnits(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		problems, reps, stated := 1+rng.IntN(15), 1+rng.IntN(8), rng.IntN(3) > 0
		scales, shifts, minima := make([]float64, problems), make([]float64, problems), make([]float64, problems)
		in := func(otherUnits bool) string {
			for p := range problems {
				scales[p], shifts[p] = 1, 0
				if otherUnits { // a shift of much more than the values would round their digits away
					scales[p] = math.Pow(10, 30*rng.Float64()-15)
					shifts[p] = 10 * scales[p] * rng.NormFloat64()
				}
				minima[p] = shifts[p]
				if !stated {
					minima[p] = math.NaN()
				}
			}
			c := makeStudy("", minima, 3, reps, func(p, m, rep int) (values []float64) {
				own := rand.New(rand.NewPCG(seed, uint64(100*p+10*m+rep)))
				for regret := 1 + 99*own.Float64(); len(values) < 10; regret *= math.Pow(own.Float64(), 1+float64(m)/2) {
					values = append(values, shifts[p]+scales[p]*regret)
				}
				return values
			}).contest()
			return fmt.Sprint(c.Ranked, c.Mean("m0", c.Problems...), c.Against(c.Ranked[0], true), c.OnEachProblem("m0"))
		}
		if before, after := in(false), in(true); before != after {
			t.Errorf("seed %d:\n%s\n%s", seed, before, after)
		}
	}
}

// outcomes are ways in which the targets that a run reaches may vary, each with its mean.
var outcomes = map[string]struct {
	draw func(*rand.Rand) int
	mean float64
}{
	"spread":      {func(rng *rand.Rand) int { return 10 + rng.IntN(21) }, 20},
	"close":       {func(rng *rand.Rand) int { return 20 + rng.IntN(2) }, 20.5},
	"rare misses": {func(rng *rand.Rand) int { return 41 - 30*(rng.IntN(10)/9) }, 38},
	"rare luck":   {func(rng *rand.Rand) int { return 5 + 30*(rng.IntN(5)/4) }, 11},
}

// With -v, it prints the rates.
func TestEqualMethodsAreSeldomToldApartAndIntervalsCover(t *testing.T) {
	const studies = 1000
	for _, reps := range []int{1, 2, 5, 15} {
		t.Run(fmt.Sprint(reps), func(t *testing.T) {
			t.Parallel()
			for name, outcome := range outcomes {
				for _, problems := range []int{1, 4, 13} {
					rng := rand.New(rand.NewPCG(uint64(reps), uint64(problems)))
					var told int
					var leads, bands tally
					for range studies {
						s := makeStudy("absolute", make([]float64, problems), 2, reps, func(p, _, _ int) []float64 {
							return reaching(float64(outcome.draw(rng)+p%4) + rng.Float64())
						})
						c := s.contest()
						d := c.Against(c.Ranked[0], true)[0]
						if d.P < Significance {
							told++
						}
						leads.add(d.Low, 0, d.High)
						cells, truth := cellsAndFraction(s, outcome.mean)
						e := s.targets.ECDF(cells, 10)
						bands.add(e.Low, truth, e.High)
					}
					message := fmt.Sprintf("%s on %d problems: %d are clear; the lead is covered in %v, and the fraction in %v", name, problems, told, leads, bands)
					t.Log(message)
					if told > studies*6/100 || leads.misses() > leads.printed/10 || bands.misses() > bands.printed/10 {
						t.Error(message)
					}
				}
			}
		})
	}
}

// cellsAndFraction gives the first method's cells, and the fraction of targets that it reaches in the mean.
func cellsAndFraction(s made, mean float64) (cells []trace.Cell, fraction float64) {
	for p, problem := range s.Problems {
		cells = append(cells, s.ground.Cell(problem, "m0"))
		fraction += (mean + float64(p%4)) / 51 / float64(len(s.Problems))
	}
	return cells, fraction
}

var observe = methods.Observe

type tally struct{ covered, printed int }

func (t tally) misses() int { return t.printed - t.covered }

func (t *tally) add(low, truth, high float64) {
	if !math.IsNaN(low) {
		t.printed++
	}
	if low <= truth && truth <= high {
		t.covered++
	}
}

func TestARepeatedRunCountsOnce(t *testing.T) {
	findings := func(vary float64) (found []Finding) {
		c := makeStudy("absolute", []float64{0}, 2, 16, func(_, m, rep int) []float64 { return reaching(float64(10+10*m) + vary*float64(m*rep)) }).contest()
		return []Finding{c.Against("m0", false)[0].Finding, c.OnEachProblem("m1")[0].Finding}
	}
	if same, varied := findings(0), findings(0.01); !reflect.DeepEqual(append(same, varied...), []Finding{TooFew, TooFew, Ahead, Behind}) {
		t.Error(same, varied)
	}
}

func TestTheCorrectionCountsTheRivalsOrAllPairs(t *testing.T) {
	c := makeStudy("absolute", make([]float64, 8), 4, 1, func(_, m, _ int) []float64 { return reaching(float64(40 - 10*m)) }).contest()
	asked, picked := c.Against("m0", false)[0], c.Against("m0", true)[0]
	if asked.P != 3.0/128 || picked.P != 6.0/128 || asked.Losses != 8 || asked.Finding != Behind || math.Abs(asked.Lead+10.0/51) > 1e-9 {
		t.Errorf("%+v\n%+v", asked, picked)
	}
}
