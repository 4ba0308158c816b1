package gate

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Outcome is the verdict in a word.
type Outcome string

// The outcomes. The first that applies is given.
const (
	Regression Outcome = "regression"
	Incomplete Outcome = "incomplete" // the baseline lacks runs of its own study
	Undecided  Outcome = "undecided"  // runs differ, and are too few to judge, or were timed on a busy machine
	Pass       Outcome = "pass"       // runs differ, and no regression was found
	Identical  Outcome = "identical"
	Empty      Outcome = "empty" // every cell was skipped
)

// Verdict is the outcome of a check, with its reasons.
type Verdict struct {
	Outcome       Outcome `json:"verdict"`
	Regressions   int     `json:"regressions"`
	Improvements  int     `json:"improvements"`
	IdenticalRuns int     `json:"identical_runs"`
	// Floor is the regret under which all counted as equal.
	Floor float64 `json:"floor"`
	// Detectable is set for a pass.
	// It has, for each measure, the ratio by which a rise in the least sensitive cell would have been caught about four times in five.
	Detectable map[string]float64 `json:"detectable,omitempty"`
	// Contention is set if time was judged. It is how many times slower than its best the calibration ran, on the busier side.
	Contention float64 `json:"contention,omitempty"`
	// RepetitionsNeeded is set if some cell has too few for any change in it to be significant.
	RepetitionsNeeded int           `json:"repetitions_needed,omitempty"`
	Missing           []MissingRuns `json:"missing"`
	Comparisons       []*Comparison `json:"comparisons"`
}

// MissingRuns is a cell of which the baseline lacks some runs.
type MissingRuns struct {
	Problem string `json:"problem"`
	Method  string `json:"method"`
	Runs    int    `json:"runs"`
}

// Judgement is what one comparison found.
type Judgement string

// The judgements.
const (
	Worse    Judgement = "regression"
	Better   Judgement = "better"
	Alike    Judgement = "alike" // not significant, or too small to matter
	TooFew   Judgement = "too few"
	Unsteady Judgement = "unsteady" // a time that a busy machine may explain, or hide a change in
	Same     Judgement = "identical"
)

// Comparison is one measure of one cell, or of one method over several problems.
type Comparison struct {
	Problem string `json:"problem,omitempty"`
	// Pooled is the number of problems, if there are several.
	Pooled    int           `json:"pooled_problems,omitempty"`
	Method    string        `json:"method"`
	Measure   string        `json:"measure"`
	Unit      string        `json:"unit,omitempty"`
	Baseline  trace.Reading `json:"baseline"`
	Candidate trace.Reading `json:"candidate"`
	Change    string        `json:"change,omitempty"`
	Runs      [2]int        `json:"runs"`
	// P is corrected for all the tests. It is nil if there was no test.
	P       *float64  `json:"p,omitempty"`
	Verdict Judgement `json:"verdict"`

	test    stats.Test
	matters Judgement // if the test is significant
	// These are logarithms of ratios: the change, the least that matters, and the standard error in one cell.
	change, least, standardError float64
}

// significance holds for all the tests together. They are two-sided, so the
// chance of a false alarm is at most half of it.
const significance = 0.05

// methodsShare of the significance goes to the pooled tests, and the rest to the cells'.
// It is a heuristic: the pooled ones are few and strong.
const methodsShare = 0.25

// maxContention is about what a core loses to another that shares its hardware. Beyond it, other work is taking turns with ours.
const maxContention = 1.5

func (v *Verdict) decide(ofCells, ofMethods []*Comparison, paired bool) {
	cellsShare := 1.0
	if len(ofMethods) > 0 {
		cellsShare -= methodsShare
	}
	correct(ofCells, cellsShare)
	correct(ofMethods, methodsShare)
	// A fault that touches one problem can be found only in its cell, so each cell must be able to show one.
	hopeless := func(runs [2]int) bool {
		return cleanSweep(runs, paired)*float64(len(ofCells))/cellsShare >= significance
	}
	for _, c := range ofCells {
		if c.Verdict == Alike && hopeless(c.Runs) {
			c.Verdict = TooFew
			for v.RepetitionsNeeded = 2; hopeless([2]int{v.RepetitionsNeeded, v.RepetitionsNeeded}); {
				v.RepetitionsNeeded++
			}
		}
	}
	unsteady := false
	for _, c := range v.Comparisons {
		// A busy machine slows runs unevenly, so only a change far beyond its contention stands. The square is a heuristic margin.
		if c.Measure == Time && v.Contention > maxContention && math.Abs(c.change) < c.least+2*math.Log(v.Contention) {
			c.Verdict, unsteady = Unsteady, true
		}
		switch c.Verdict {
		case Worse:
			v.Regressions++
		case Better:
			v.Improvements++
		case Same:
			v.IdenticalRuns += c.Runs[0]
		}
	}
	switch {
	case v.Regressions > 0:
		v.Outcome = Regression
	case len(v.Missing) > 0:
		v.Outcome = Incomplete
	case v.RepetitionsNeeded > 0 || unsteady:
		v.Outcome = Undecided
	case len(ofCells) > 0:
		v.Outcome, v.Detectable = Pass, map[string]float64{}
		for _, c := range ofCells {
			if c.Measure != Successes && min(c.Runs[0], c.Runs[1]) > 1 {
				v.Detectable[c.Measure] = max(v.Detectable[c.Measure], c.detectable(significance*cellsShare/float64(len(ofCells))))
			}
		}
	case v.IdenticalRuns > 0:
		v.Outcome = Identical
	default:
		v.Outcome = Empty
	}
}

// correct applies Holm's correction. It leaves out values so tied that no arrangement of
// them could be significant, which would only dilute the others (Tarone, "A modified Bonferroni
// method for discrete data", Biometrics 46, 1990).
func correct(family []*Comparison, share float64) {
	var tested []*Comparison
	var p []float64
	for _, c := range family {
		c.Verdict = Alike
		if c.test.MinP/share < significance {
			tested, p = append(tested, c), append(p, min(1, c.test.P/share))
		}
	}
	for i, adjusted := range stats.Holm(p) {
		tested[i].P = &adjusted
		if adjusted < significance {
			tested[i].Verdict = tested[i].matters
		}
	}
}

// cleanSweep is the p of a rank test in which every run is worse.
func cleanSweep(runs [2]int, paired bool) float64 {
	if paired {
		return math.Ldexp(2, -runs[0])
	}
	return 2 / combin.GeneralizedBinomial(float64(runs[0]+runs[1]), float64(runs[0]))
}
