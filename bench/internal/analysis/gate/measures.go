package gate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// measure is a cost of a run.
type measure struct {
	name, unit string
	// logs gives its logarithm for each run, or nil if it does not apply. Any scale that it needs is set by the reference runs.
	logs func(reference, runs trace.Cell) []float64
	// minRatio is the least change that matters. Each is a matter of judgement.
	minRatio float64
}

// The measures that need care in a table. Successes are counts, which have a test of their own.
const (
	Successes = "successes"
	Time      = "time"
	// Runtime is the mean of the steps to a ladder of targets. It keeps the name under which programs know it in JSON.
	Runtime = "way down"
)

// Title is a measure's name for a reader.
func Title(measure string) string {
	if measure == Runtime {
		return "runtime"
	}
	return measure
}

const minSuccessDrop, minTimeRatio = 0.1, 1.25

// measuresOf gives times in seconds at the speed of the baseline's machine.
func measuresOf(baseline trace.Cell, options Options) []measure {
	// The cap keeps a run that found no finite value from making every mean infinite.
	regret := func(r trace.Run) float64 { return min(r.RegretAbove(options.floorOn(r.Problem)), 1e300) }
	measures := []measure{
		{"regret", "", logsOf(regret), 3},
		{name: Successes},
		{"steps", "", logsOf(trace.Steps), 1.1},
		{Runtime, "", func(reference, runs trace.Cell) []float64 {
			return logStepsToLevels(reference, runs, options.floorOn(runs[0].Problem))
		}, 1.1},
	}
	if options.Time {
		calibration := stats.Median(baseline.Values(func(r trace.Run) float64 { return r.Timing.Calibration }))
		measures = append(measures, measure{Time, "s", logsOf(func(r trace.Run) float64 { return relativeTime(r) * calibration }), minTimeRatio})
	}
	return measures
}

// contention is the upper quartile of how much other work slowed the calibration.
func contention(runs trace.Cell) float64 {
	if len(runs) == 0 {
		return 0
	}
	return stats.QuartilesOf(runs.Values(func(r trace.Run) float64 { return r.Timing.Contention })).Upper
}

// relativeTime has a floor because a coarse clock can time a cheap run at 0.
func relativeTime(r trace.Run) float64 { return max(r.Timing.Method/r.Timing.Calibration, 1e-9) }

func logsOf(cost func(trace.Run) float64) func(_, runs trace.Cell) []float64 {
	return func(_, runs trace.Cell) []float64 {
		return runs.Values(func(r trace.Run) float64 { return math.Log(cost(r)) })
	}
}

// logStepsToLevels averages the steps that a run took to each of some levels of regret. A level that it
// never reached counts as one step more than the longest reference run, or than itself if that is longer.
func logStepsToLevels(reference, runs trace.Cell, floor float64) []float64 {
	levels := rowLevels(reference, floor)
	if reference.HasCurves() && runs.HasCurves() {
		levels = courseLevels(reference, floor)
	}
	if len(levels) == 0 {
		return nil
	}
	longest := slices.Max(reference.Values(trace.Steps))
	return runs.Values(func(r trace.Run) float64 {
		sum := 0.0
		for _, stepsTo := range levels {
			sum += cmp.Or(float64(stepsTo(r)), max(longest, trace.Steps(r))+1)
		}
		return math.Log(sum / float64(len(levels)))
	})
}

// level gives the first step at which a run reached some regret, or 0.
type level func(trace.Run) int

// courseLevels are even in the logarithm, from the median first regret to the median lowest. So they suit any scale.
func courseLevels(reference trace.Cell, floor float64) (levels []level) {
	const count = 32
	first := stats.Median(reference.Values(func(r trace.Run) float64 {
		valued := r.Curves.Recommended.StepsTo(math.MaxFloat64, r.Curves.Minimum)
		return r.Curves.Recommended.RegretAt(valued, r.Curves.Minimum)
	}))
	lowest := stats.Median(reference.Values(func(r trace.Run) float64 {
		return max(trace.RegretOf(r.Curves.Recommended.Base, r.Curves.Minimum), floor)
	}))
	for k := 1; k <= count && lowest < first && !math.IsInf(first, 0); k++ {
		regret := lowest * math.Pow(first/lowest, float64(count-k)/count)
		levels = append(levels, func(r trace.Run) int { return r.Curves.Recommended.StepsTo(regret, r.Curves.Minimum) })
	}
	return levels
}

// rowLevels are for runs without curves: those of the targets in their rows that a quarter of them reached.
func rowLevels(reference trace.Cell, floor float64) (levels []level) {
	for k, target := range trace.Targets {
		if target >= floor && stats.QuartilesOf(reference.Values(func(r trace.Run) float64 { return float64(r.StepsTo[k]) })).Upper > 0 {
			levels = append(levels, func(r trace.Run) int { return r.StepsTo[k] })
		}
	}
	return levels
}

// sample is a measure's logarithms in one cell, for the baseline's runs and the candidate's.
type sample struct {
	// tested is on a scale that cannot tell the sides apart, which keeps the tests valid.
	// shown is on the baseline's alone, so that its figure is the same against any candidate.
	tested, shown stats.Stratum
}

func (m measure) sample(baseline, before, after trace.Cell) (sample, bool) {
	if len(before) == 0 {
		return sample{}, false
	}
	both := slices.Concat(before, after)
	tested, shown := m.logs(both, both), m.logs(baseline, both)
	if shown == nil { // the baseline never went down, so it has no scale of its own
		shown = tested
	}
	if tested == nil {
		tested = shown
	}
	if n := len(before); tested != nil {
		return sample{stats.Stratum{A: tested[:n], B: tested[n:]}, stats.Stratum{A: shown[:n], B: shown[n:]}}, true
	}
	return sample{}, false
}

// compare is a rank test, and a ratio of geometric means in which each cell counts alike.
func (m measure) compare(samples []sample, paired bool) *Comparison {
	var before, after []float64
	var strata []stats.Stratum
	var meanBefore, meanAfter float64
	for _, s := range samples {
		before = append(before, s.tested.A...)
		after = append(after, s.tested.B...)
		strata = append(strata, s.tested)
		meanBefore += stats.Mean(s.shown.A) / float64(len(samples))
		meanAfter += stats.Mean(s.shown.B) / float64(len(samples))
	}
	c := &Comparison{
		Measure: m.name, Unit: m.unit, Baseline: trace.Reading(math.Exp(meanBefore)),
		Candidate: trace.Reading(math.Exp(meanAfter)), Runs: [2]int{len(before), len(after)},
		change: meanAfter - meanBefore, least: math.Log(m.minRatio), standardError: standardError(samples[0].shown, paired),
	}
	if paired {
		c.test = stats.SignedRank(before, after)
	} else {
		c.test = stats.StratifiedRankSum(strata)
	}
	c.Change = DescribeRatio(math.Exp(c.change))
	c.matters = matters(c.change, c.least, c.test.Direction)
	return c
}

// DescribeRatio gives a small change in per cent, and a large one as a factor.
func DescribeRatio(ratio float64) string {
	if ratio < 0.5 || ratio > 2 {
		return fmt.Sprintf("×%.3g", ratio)
	}
	return fmt.Sprintf("%+.1f%%", 100*(ratio-1))
}

func compareSuccesses(before, after trace.Cell, level float64) *Comparison {
	a, n, b, m := before.CountWithin(level), len(before), after.CountWithin(level), len(after)
	gain := float64(b)/float64(max(m, 1)) - float64(a)/float64(max(n, 1))
	test := stats.Fisher(a, n, b, m)
	return &Comparison{
		Measure: Successes, Baseline: trace.Reading(a), Candidate: trace.Reading(b), Runs: [2]int{n, m},
		Change: fmt.Sprintf("%+.0f points", 100*gain), test: test, matters: matters(-gain, minSuccessDrop, -test.Direction),
	}
}

// matters judges a change in cost by its size, if it is in the direction that its test found.
func matters(change, least, direction float64) Judgement {
	switch {
	case change >= least && direction > 0:
		return Worse
	case change <= -least && direction < 0:
		return Better
	}
	return Alike
}
