package gate

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// descent describes a made-up run, whose regret falls evenly in the logarithm until it arrives.
type descent struct {
	trace.Run
	arrival int
}

// simulate makes 12 cells like BLOSSOM's: steps that vary by 12%, and one miss in ten. change alters the first method.
func simulate(seed uint64, reps int, change func(*descent)) Side {
	s := Side{Study: study.Study{Methods: []string{"a", "b", "c"}, Problems: []string{"p", "q", "r", "s"}, Reps: reps, Seed: seed}}
	rng := rand.New(rand.NewPCG(seed, 1))
	for key := range s.Study.Keys() {
		d := descent{Run: trace.Run{
			Key: key, Steps: int(80 * math.Exp(0.12*rng.NormFloat64())), Regret: 1e-14 * rng.ExpFloat64(), Stop: methods.Converged,
			Timing: trace.Timing{Method: 1 + rng.Float64()/10, Calibration: 0.01},
		}}
		d.arrival = d.Steps * 2 / 3
		if rng.IntN(10) == 0 {
			d.Regret = 0.2
		}
		if change != nil && key.Method == "a" {
			change(&d)
		}
		s.Runs = append(s.Runs, d.scored())
	}
	return s
}

func (d descent) scored() trace.Run {
	var curve trace.Curve
	for k := range 13 {
		curve.Steps = append(curve.Steps, 1+k*(d.arrival-1)/12)
		curve.Above = append(curve.Above, trace.Reading(math.Pow(d.Regret, float64(k)/12)-d.Regret))
	}
	curve.Base = d.Regret
	d.Curves = &trace.Curves{Steps: d.Steps, Final: trace.Reading(d.Regret), Best: curve, Recommended: curve}
	d.Score()
	return d.Run
}

func rowsOnly(s Side) Side {
	for i := range s.Runs {
		s.Runs[i].Curves = nil
	}
	return s
}

func later(d *descent) { d.arrival += d.arrival * 3 / 10 }

func TestAlarmRates(t *testing.T) {
	for name, c := range map[string]struct {
		change            func(*descent)
		reps, least, most int
	}{
		"only the seed":        {nil, 16, 0, 5},
		"only the seed, small": {nil, 4, 0, 5},
		"25% more steps":       {func(d *descent) { d.Steps += d.Steps / 4 }, 16, 90, 100},
		"stalls at 1e-5":       {func(d *descent) { d.Regret += 1e-5 }, 16, 90, 100},
		"in one cell only":     {func(d *descent) { d.Steps += map[string]int{"p": d.Steps / 4}[d.Problem] }, 16, 85, 100},
		"arrives 30% later":    {later, 16, 90, 100},
		"four small cells":     {func(d *descent) { d.Steps += d.Steps / 2 }, 4, 90, 100},
		"harmless changes": {func(d *descent) {
			d.Steps, d.arrival, d.Regret, d.Timing.Method = d.Steps/2, d.arrival/2, d.Regret+1e-13, 2*d.Timing.Method
		}, 16, 0, 5},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			alarms := 0
			for seed := range uint64(100) {
				if Compare(simulate(seed, c.reps, nil), simulate(seed+1000, c.reps, c.change), Options{}).Regressions > 0 {
					alarms++
				}
			}
			if alarms < c.least || alarms > c.most {
				t.Errorf("%d alarms in 100", alarms)
			}
		})
	}
}

func TestVerdictsOnTheSameSeed(t *testing.T) {
	baseline := simulate(1, 16, nil)
	oneMore := func(d *descent) { d.Steps++ }
	for i, c := range []struct {
		change      func(*descent)
		options     Options
		outcome     Outcome
		regressions int // four cells, and the method if it is tested
	}{
		{nil, Options{Exact: true, Time: true}, Identical, 0},
		{oneMore, Options{}, Pass, 0}, // significant, but too small to matter
		{oneMore, Options{Exact: true}, Regression, 4},
		{func(d *descent) { d.Steps += 12 }, Options{}, Regression, 5},
		{func(d *descent) { d.Timing.Method *= 1.5 }, Options{Time: true}, Regression, 5},
		{func(d *descent) { d.Timing.Method, d.Timing.Calibration = 3*d.Timing.Method, 0.03 }, Options{Time: true}, Pass, 0},
		{func(d *descent) { d.Stop = map[bool]methods.Stop{true: methods.Failed, false: d.Stop}[d.Rep == 7] }, Options{}, Regression, 4},
	} {
		if v := Compare(baseline, simulate(1, 16, c.change), c.options); v.Regressions != c.regressions || v.Outcome != c.outcome {
			t.Errorf("case %d, %s:\n%s", i, v.Outcome, asJSON(v))
		}
	}
	for _, lost := range []int{1, 16} {
		short := Side{baseline.Study, baseline.Runs[lost:]}
		if v := Compare(baseline, short, Options{}); v.Regressions != 1 || v.Comparisons[0].Change != fmt.Sprint(lost, " missing") {
			t.Errorf("the candidate lost %d runs: %+v", lost, asJSON(v))
		}
		if v := Compare(short, baseline, Options{}); v.Outcome != Incomplete || !slices.Equal(v.Missing, []MissingRuns{{"p", "a", lost}}) {
			t.Errorf("the baseline lost %d runs: %+v", lost, asJSON(v))
		}
	}
}

func TestALaterArrivalAtTheSameEndIsARegression(t *testing.T) {
	for name, keep := range map[string]func(Side) Side{"courses": func(s Side) Side { return s }, "rows": rowsOnly} {
		v := Compare(keep(simulate(1, 4, nil)), keep(simulate(1, 4, later)), Options{})
		i := slices.IndexFunc(v.Comparisons, func(c *Comparison) bool { return c.Verdict == Worse })
		if v.Regressions != 1 || v.Comparisons[i].Measure != Runtime || v.Comparisons[i].Pooled != 4 {
			t.Errorf("with %s:\n%s", name, asJSON(v))
		}
	}
}

// The repetitions that it asks for are the fewest with which a fault in one cell is found.
func TestItPassesOnlyWhereItCouldHaveConvicted(t *testing.T) {
	check := func(reps, extra int) Verdict {
		return Compare(simulate(1, reps, nil), simulate(1, reps, func(d *descent) {
			d.Steps += 1 + map[string]int{"p": extra}[d.Problem]
		}), Options{})
	}
	needed := check(2, 0).RepetitionsNeeded
	for reps := 1; reps < needed; reps++ {
		if v := check(reps, 0); v.Outcome != Undecided || v.RepetitionsNeeded != needed {
			t.Errorf("%d repetitions: %s, and %d are needed", reps, v.Outcome, v.RepetitionsNeeded)
		}
	}
	if harmless, faulty := check(needed, 0), check(needed, 30); harmless.Outcome != Pass || faulty.Outcome != Regression {
		t.Errorf("%d repetitions: %s and %s", needed, harmless.Outcome, faulty.Outcome)
	}
}

func asJSON(v Verdict) []byte {
	text, _ := json.MarshalIndent(v, "", " ")
	return text
}

func find(v Verdict, measure string) *Comparison {
	return v.Comparisons[slices.IndexFunc(v.Comparisons, func(c *Comparison) bool { return c.Measure == measure })]
}

func TestRegretsUnderTheFloorAreEqual(t *testing.T) {
	ending := func(regret, steps float64) Side {
		return simulate(1, 16, func(d *descent) { d.Regret, d.Steps = regret, int(steps*float64(d.Steps)) })
	}
	before, after := ending(3e-11, 1), ending(3e-9, 0.83)
	if v := Compare(before, after, Options{}); v.Outcome != Regression {
		t.Error(v.Outcome)
	}
	for i := range after.Runs { // it goes down as fast as before, and stops sooner
		after.Runs[i].Curves.Recommended = before.Runs[i].Curves.Recommended
	}
	if v := Compare(before, after, Options{Floor: 1e-8}); v.Outcome != Pass || v.Improvements == 0 || find(v, "steps").Verdict != Better {
		t.Errorf("%+v", v)
	}
}

func TestTheBaselinesFigureIsTheSameAgainstAnyCandidate(t *testing.T) {
	baseline := simulate(1, 16, nil)
	near := Compare(baseline, simulate(2, 16, nil), Options{})
	far := Compare(baseline, simulate(1, 16, func(d *descent) { d.Regret, d.Steps = 1e-3, 3*d.Steps }), Options{})
	if a, b := find(near, Runtime), find(far, "way down"); a.Baseline != b.Baseline || b.Verdict != Worse {
		t.Errorf("%+v against %+v", a, b)
	}
}

func TestTimeOnABusyMachineIsUndecided(t *testing.T) {
	for _, c := range []struct {
		slower, contention float64
		want               Outcome
	}{{1.8, 1.02, Regression}, {1.8, 2, Undecided}, {1.01, 2, Undecided}, {30, 2, Regression}, {1.01, 1.02, Pass}} {
		candidate := simulate(1, 16, nil)
		for i := range candidate.Runs {
			candidate.Runs[i].Timing.Method *= c.slower
			candidate.Runs[i].Timing.Contention = c.contention
		}
		v := Compare(simulate(1, 16, nil), candidate, Options{Time: true})
		if time := find(v, Time); v.Outcome != c.want || time.Unit != "s" || math.Abs(float64(time.Baseline)-1.05) > 0.03 {
			t.Errorf("%+v: %s, %+v", c, v.Outcome, time)
		}
	}
}

func TestAChangeOfTheStatedSizeIsCaughtFourTimesInFive(t *testing.T) {
	caught := 0
	for seed := range uint64(40) {
		baseline := simulate(seed, 16, nil)
		ratio := Compare(baseline, simulate(seed+100, 16, nil), Options{}).Detectable["steps"]
		slower := simulate(seed+200, 16, func(d *descent) {
			if d.Problem == "p" {
				d.Steps = int(ratio * float64(d.Steps))
			}
		})
		if ratio > 1.5 {
			t.Errorf("it claims only ×%v", ratio)
		} else if find(Compare(baseline, slower, Options{}), "steps").Verdict == Worse {
			caught++
		}
	}
	if caught < 32 {
		t.Errorf("%d of 40", caught)
	}
}
