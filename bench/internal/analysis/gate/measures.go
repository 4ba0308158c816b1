package gate

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// measure is a cost of a run.
type measure struct {
	name string
	// logs gives its logarithm for each run of both sides, or nil if it does not apply to them.
	// It cannot tell the sides apart, which keeps the tests valid.
	logs func(both trace.Cell) []float64
	// leastRatio is the least change that matters. Each is a matter of judgement.
	leastRatio float64
}

var (
	// The cap keeps a run that found no finite value from making every mean infinite.
	finalRegret = measure{"regret", logsOf(func(r trace.Run) float64 { return min(trace.RankedRegret(r), 1e300) }), 3}
	steps       = measure{"steps", logsOf(trace.Steps), 1.1}
	wayDown     = measure{"way down", logStepsToLevels, 1.1}
	seconds     = measure{"time", logsOf(relativeTime), 1.25}
	// successes is a count, which has a test of its own.
	successes = measure{name: Successes}
)

// Successes names the one measure whose figures are counts.
const Successes = "successes"

const leastSuccessDrop = 0.1

// relativeTime has a floor because a coarse clock can time a cheap run at 0.
func relativeTime(r trace.Run) float64 { return max(r.Timing.Method/r.Timing.Calibration, 1e-9) }

func logsOf(cost func(trace.Run) float64) func(trace.Cell) []float64 {
	return func(both trace.Cell) []float64 {
		return both.Values(func(r trace.Run) float64 { return math.Log(cost(r)) })
	}
}

// logStepsToLevels averages the steps that a run took to each of some levels of regret.
// A level that it never reached counts as one step more than the longest run.
func logStepsToLevels(both trace.Cell) []float64 {
	reached := stepsToTargets(both)
	if !slices.ContainsFunc(both, func(r trace.Run) bool { return r.Course == nil }) {
		reached = stepsToLevels(both)
	}
	if len(reached) == 0 {
		return nil
	}
	never, logs := slices.Max(both.Values(trace.Steps))+1, make([]float64, len(both))
	for i := range both {
		sum := 0.0
		for _, level := range reached {
			if sum += level[i]; level[i] == 0 {
				sum += never
			}
		}
		logs[i] = math.Log(sum / float64(len(reached)))
	}
	return logs
}

// stepsToLevels spaces the levels evenly in the logarithm, from the median first regret to the median lowest. So they suit any scale.
func stepsToLevels(both trace.Cell) (reached [][]float64) {
	const levels = 32
	first := stats.Median(both.Values(func(r trace.Run) float64 {
		valued := r.Course.Recommended.StepsTo(math.MaxFloat64, r.Course.Minimum)
		return r.Course.Recommended.RegretAt(valued, r.Course.Minimum)
	}))
	lowest := stats.Median(both.Values(func(r trace.Run) float64 {
		return max(trace.RegretOf(r.Course.Recommended.Base, r.Course.Minimum), trace.RoundingLevel)
	}))
	for k := 1; k <= levels && lowest < first && !math.IsInf(first, 0); k++ {
		level := lowest * math.Pow(first/lowest, float64(levels-k)/levels)
		reached = append(reached, both.Values(func(r trace.Run) float64 { return float64(r.Course.Recommended.StepsTo(level, r.Course.Minimum)) }))
	}
	return reached
}

// stepsToTargets is for rows without a course. It takes those of their targets that a quarter of the runs reached.
func stepsToTargets(both trace.Cell) (reached [][]float64) {
	for k := range trace.Targets {
		steps := both.Values(func(r trace.Run) float64 { return float64(r.StepsTo[k]) })
		if stats.QuartilesOf(steps).Upper > 0 {
			reached = append(reached, steps)
		}
	}
	return reached
}

// sample is a measure's logarithms in one cell: the baseline's, then the candidate's.
type sample = stats.Stratum

func (m measure) sample(before, after trace.Cell) (sample, bool) {
	if len(before) == 0 {
		return sample{}, false
	}
	logs := m.logs(slices.Concat(before, after))
	if logs == nil {
		return sample{}, false
	}
	return sample{A: logs[:len(before)], B: logs[len(before):]}, true
}

// compare is a rank test, and a ratio of geometric means in which each cell counts alike.
func (m measure) compare(samples []sample, paired bool) *Comparison {
	var before, after []float64
	var meanBefore, meanAfter float64
	for _, s := range samples {
		before, after = append(before, s.A...), append(after, s.B...)
		meanBefore += stats.Mean(s.A) / float64(len(samples))
		meanAfter += stats.Mean(s.B) / float64(len(samples))
	}
	c := &Comparison{
		Measure: m.name, Baseline: trace.Reading(math.Exp(meanBefore)), Candidate: trace.Reading(math.Exp(meanAfter)), Runs: [2]int{len(before), len(after)},
	}
	if paired {
		c.test = stats.SignedRank(before, after)
	} else {
		c.test = stats.StratifiedRankSum(samples)
	}
	change := meanAfter - meanBefore
	if c.Change = fmt.Sprintf("%+.1f%%", 100*math.Expm1(change)); math.Abs(change) > math.Ln2 {
		c.Change = fmt.Sprintf("×%.3g", math.Exp(change))
	}
	c.matters = matters(change, math.Log(m.leastRatio), c.test.Direction)
	return c
}

func compareSuccesses(before, after trace.Cell) *Comparison {
	a, n, b, m := before.CountWithin(trace.SuccessLevel), len(before), after.CountWithin(trace.SuccessLevel), len(after)
	gain := float64(b)/float64(max(m, 1)) - float64(a)/float64(max(n, 1))
	test := stats.Fisher(a, n, b, m)
	return &Comparison{
		Measure: successes.name, Baseline: trace.Reading(a), Candidate: trace.Reading(b), Runs: [2]int{n, m},
		Change: fmt.Sprintf("%+.0f points", 100*gain), test: test, matters: matters(-gain, leastSuccessDrop, -test.Direction),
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
