// Package gate decides whether one set of runs is a regression from another.
package gate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Side is a study and its runs, in the order of runs.csv.
type Side struct {
	Study study.Study
	Runs  []trace.Run
}

// Options widen or narrow what counts as a regression.
type Options struct {
	// Time also judges the method's seconds, as a ratio to the calibration workload.
	Time bool
	// Exact makes any run that differs a regression.
	Exact bool
	// Floor is the regret under which all are equal. Zero means the rounding level.
	Floor float64
	// Skip holds the cells, by problem and method, that are not to be judged.
	Skip map[[2]string]bool

	targets runtimes.Targets
}

// floorOn lowers the usual floor for a user's problem in small units, which it would swallow whole. It leaves room for nine digits.
func (o Options) floorOn(problem string) float64 {
	if ladder, has := o.targets[problem]; has && o.Floor == trace.RoundingLevel {
		return min(o.Floor, 1000*ladder.Rounding)
	}
	return o.Floor
}

// Compare judges every cell of the baseline's study, and each method over all its problems.
func Compare(baseline, candidate Side, options Options) Verdict {
	options.Floor = cmp.Or(options.Floor, trace.RoundingLevel)
	v := Verdict{Floor: options.Floor, Missing: []MissingRuns{}, Comparisons: []*Comparison{}}
	var ofCells, ofMethods []*Comparison
	// Both sides need one minimum, or a worse method would bring a worse best value with it.
	both := slices.Concat(baseline.Runs, candidate.Runs)
	candidate.Study.Rescore(both)
	before, after := trace.Cells(both[:len(baseline.Runs)]), trace.Cells(both[len(baseline.Runs):])
	options.targets = runtimes.TargetsOf(baseline.Study, both)
	paired := baseline.Study.Seed == candidate.Study.Seed
	measures := measuresOf(baseline.Runs, options)
	for _, method := range baseline.Study.Runnable() {
		samples := map[string][]sample{}
		for _, problem := range baseline.Study.Problems {
			key := [2]string{problem, method}
			wanted := min(baseline.Study.RepsOf(problem, method), candidate.Study.Reps)
			if options.Skip[key] {
				continue
			}
			if held := countBelow(before[key], wanted); held < wanted {
				v.Missing = append(v.Missing, MissingRuns{problem, method, wanted - held})
			}
			if len(before[key]) == 0 {
				continue
			}
			cell := cellPair{problem, method, before[key], after[key], paired}
			certain, needed := cell.triage(wanted, measures, options)
			if certain != nil {
				v.Comparisons = append(v.Comparisons, certain)
			}
			tested := cell.test(needed, samples, options.Floor)
			v.Comparisons, ofCells = append(v.Comparisons, tested...), append(ofCells, tested...)
		}
		pooled := pool(method, measures, samples, paired)
		v.Comparisons, ofMethods = append(v.Comparisons, pooled...), append(ofMethods, pooled...)
	}
	if options.Time {
		v.Contention = max(contention(baseline.Runs), contention(candidate.Runs))
	}
	v.decide(ofCells, ofMethods, paired)
	return v
}

func countBelow(cell trace.Cell, rep int) int {
	count, _ := slices.BinarySearchFunc(cell, rep, func(run trace.Run, rep int) int { return run.Rep - rep })
	return count
}

type cellPair struct {
	problem, method string
	before, after   trace.Cell
	// paired is set if the runs share their seeds, which gives a test more power.
	paired bool
}

// triage returns what is certain about a cell, if anything, and the measures that need a test.
func (c cellPair) triage(wanted int, measures []measure, options Options) (certain *Comparison, needed []measure) {
	a, b := trace.Paired(c.before, c.after)
	certain = &Comparison{
		Problem: c.problem, Method: c.method, Measure: "runs", Verdict: Worse, Runs: [2]int{len(a), len(b)},
		Baseline: trace.Reading(len(c.before)), Candidate: trace.Reading(len(c.after.Finished())),
	}
	failed, missing := len(c.after)-len(c.after.Finished()), wanted-countBelow(c.after, wanted)
	switch {
	case failed > 0:
		certain.Change = fmt.Sprint(failed, " failed")
		return certain, nil
	case missing > 0:
		certain.Change = fmt.Sprint(missing, " missing")
		return certain, nil
	case len(a) > 0 && slices.EqualFunc(a, b, options.same):
		certain.Verdict = Same
	case options.Exact:
		certain.Change = "not identical"
		return certain, nil
	default:
		certain = nil
	}
	retimed := len(a) == 0 || !slices.Equal(a.Values(relativeTime), b.Values(relativeTime))
	return certain, slices.DeleteFunc(slices.Clone(measures), func(m measure) bool {
		if m.name == Time {
			return !retimed
		}
		return certain != nil
	})
}

// same allows, unless it is to be exact, for a row that a spreadsheet has cut to 15 digits.
func (o Options) same(a, b trace.Run) bool {
	return a.SameOutcome(b) || !o.Exact && (a.Curves == nil || b.Curves == nil) && a.SameRow(b, 1e-14)
}

// test compares the cell by each measure, and adds to the method's samples.
func (c cellPair) test(measures []measure, samples map[string][]sample, floor float64) (tested []*Comparison) {
	before, after := c.before.Finished(), c.after
	if c.paired {
		before, after = trace.Paired(before, after)
	}
	for _, m := range measures {
		var comparison *Comparison
		if m.name == Successes {
			comparison = compareSuccesses(before, after, max(floor, trace.SuccessLevel))
		} else if s, measurable := m.sample(c.before.Finished(), before, after); measurable {
			comparison, samples[m.name] = m.compare([]sample{s}, c.paired), append(samples[m.name], s)
		} else {
			continue
		}
		comparison.Problem, comparison.Method = c.problem, c.method
		tested = append(tested, comparison)
	}
	return tested
}

// pool tests a method on all the problems where it differs, so that small cells can convict together.
func pool(method string, measures []measure, samples map[string][]sample, paired bool) (pooled []*Comparison) {
	for _, m := range measures {
		if len(samples[m.name]) > 1 {
			comparison := m.compare(samples[m.name], paired)
			comparison.Method, comparison.Pooled = method, len(samples[m.name])
			pooled = append(pooled, comparison)
		}
	}
	return pooled
}
