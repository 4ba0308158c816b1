package runtimes

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Ladder is one problem's targets.
type Ladder struct {
	study.Targets
	// Unit is the regret of which the range gives multiples. It is 1 for absolute targets.
	Unit float64
	// Regrets are the targets themselves, rising.
	Regrets []float64
	// Rounding is the regret under which all are equal.
	Rounding float64
	// ByBestPoint is set where COCO's custom holds, which scores a run by its best point and not by its answer.
	// That would be unfair to a method that recommends a point which it has not evaluated, and would flatter any under noise.
	ByBestPoint bool
	// NoMinimum is set if the problem states none, so that regrets are from the best value found.
	NoMinimum bool
}

// Targets has the ladder of each problem.
type Targets map[string]Ladder

// TargetsOf takes all the runs of a whole study, so that a problem has the same targets in every view of it.
func TargetsOf(s study.Study, runs []trace.Run) Targets {
	byProblem := map[string][]*trace.Run{}
	for i, run := range runs {
		byProblem[run.Problem] = append(byProblem[run.Problem], &runs[i])
	}
	targets := Targets{}
	for _, problem := range s.Problems {
		l := Ladder{Targets: s.TargetsOn(problem), Unit: 1, Rounding: trace.RoundingLevel}
		if l.Relative && !slices.ContainsFunc(byProblem[problem], hasCurves) && byProblem[problem] != nil { // a row has no first value
			l.Targets = study.Absolute
		}
		if l.Relative {
			l.Unit = referenceRegret(byProblem[problem])
		}
		if _, own := s.Objectives[spec.Name(problem)]; own { // we know the units of no other
			l.Rounding *= l.Unit
		}
		l.Regrets = levels(l.Targets, l.Unit)
		l.ByBestPoint = study.IsCOCOs(problem) && spec.Of(problem).Keys["noise"] == ""
		l.NoMinimum = slices.ContainsFunc(byProblem[problem], func(run *trace.Run) bool { return s.LacksMinimum(*run) })
		targets[problem] = l
	}
	return targets
}

func hasCurves(run *trace.Run) bool { return run.Curves != nil }

// referenceRegret stands for f(x₀) - f_L in the test of Moré and Wild (2009, equation 2.2). Our runs start at different points,
// so it is the lower median of their first regrets. A start that nothing improved on, such as a minimum at the centre, gives no scale.
func referenceRegret(runs []*trace.Run) float64 {
	var firsts []float64
	lowest := math.Inf(1)
	for _, run := range runs {
		if run.Feasible() {
			firsts = append(firsts, run.Curves.FirstRegret())
			lowest = min(lowest, run.Curves.Best.RegretAt(run.Steps, run.Curves.Minimum))
		}
	}
	firsts = slices.DeleteFunc(firsts, func(first float64) bool { return first <= lowest })
	switch {
	case len(firsts) > 0:
		slices.Sort(firsts)
		return firsts[(len(firsts)-1)/2]
	case 0 < lowest && lowest < math.Inf(1): // every run stayed at its start
		return lowest
	}
	return 1
}

// levels are five to a decade, like COCO's. Twelve digits make each power of ten exact.
func levels(t study.Targets, unit float64) (regrets []float64) {
	gaps := math.Ceil(5*math.Log10(t.Easiest/t.Hardest) - 1e-9)
	for k := range int(gaps) + 1 {
		level := t.Hardest * math.Pow(t.Easiest/t.Hardest, float64(k)/max(gaps, 1))
		level, _ = strconv.ParseFloat(strconv.FormatFloat(level, 'g', 12, 64), 64)
		regrets = append(regrets, level*unit)
	}
	return regrets
}

// Fraction is that of the targets which a regret reaches.
func (l Ladder) Fraction(regret float64) float64 {
	missed, _ := slices.BinarySearch(l.Regrets, regret)
	return float64(len(l.Regrets)-missed) / float64(len(l.Regrets))
}

// Reached is the fraction of its problem's targets that a run's best point has reached within a budget.
func (t Targets) Reached(run trace.Run, budget int) float64 {
	return t[run.Problem].Fraction(run.Curves.Best.RegretAt(budget, run.Curves.Minimum))
}

// Score is the fraction of its problem's targets that a run's answer reaches, if it is cut at a budget.
// Without its curves, it cannot be cut.
func (t Targets) Score(run trace.Run, budget int) float64 {
	l := t[run.Problem]
	switch {
	case run.Curves == nil && run.Failed():
		return 0
	case run.Curves == nil:
		return l.Fraction(run.Regret)
	case l.ByBestPoint:
		return t.Reached(run, budget)
	}
	return l.Fraction(run.Curves.RegretAt(budget))
}

// ScoreMeaning says in sentences what Score measures on some problems.
func (t Targets) ScoreMeaning(problems []string) string {
	point := "the point that it recommends"
	if !slices.ContainsFunc(problems, func(problem string) bool { return !t[problem].ByBestPoint }) {
		point = "its best point"
	} else if slices.ContainsFunc(problems, func(problem string) bool { return t[problem].ByBestPoint }) {
		point += ", or on COCO's problems its best point"
	}
	return "A run is scored by the fraction of the targets that are reached by " + point + "." + t.Meaning(problems)
}

// EverRecommended gives the fraction of the pairs of a run and a target that some recommendation has reached, at each of the rising steps.
func (l Ladder) EverRecommended(cell trace.Cell, steps []float64) []float64 {
	fractions := make([]float64, len(steps))
	for _, run := range cell {
		lowest, seen, curve := math.Inf(1), 0, run.Curves.Recommended
		for i, step := range steps {
			for ; seen < len(curve.Steps) && curve.Steps[seen] <= int(step); seen++ {
				lowest = min(lowest, curve.RegretAt(curve.Steps[seen], run.Curves.Minimum))
			}
			fractions[i] += l.Fraction(lowest) / float64(len(cell))
		}
	}
	return fractions
}

// COCOTabled are the targets of COCO's tables, and its final one.
var COCOTabled = []float64{1e1, 1, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-8}

// Tabled are a few multiples of each problem's unit, from the easiest, for the columns of a table.
func (t Targets) Tabled() []float64 {
	kinds := t.kinds()
	switch only := kinds[0]; only {
	case study.Absolute:
		return COCOTabled
	case study.Relative:
		return COCOTabled[2:]
	default:
		all := levels(only, 1)
		slices.Reverse(all)
		var tabled []float64
		for i := 0; i < len(all)-1; i += 5 * (1 + len(all)/40) {
			tabled = append(tabled, all[i])
		}
		return append(tabled, only.Hardest)
	}
}

// kinds has the absolute targets first.
func (t Targets) kinds() (kinds []study.Targets) {
	for _, l := range t {
		if !slices.Contains(kinds, l.Targets) {
			kinds = append(kinds, l.Targets)
		}
	}
	if kinds[0].Relative {
		slices.Reverse(kinds)
	}
	return kinds
}

// Meaning says in sentences which targets are used on some problems.
func (t Targets) Meaning(problems []string) string {
	var phrases []string
	for _, kind := range t.kinds() {
		easiest := Spell(kind.Easiest)
		if kind.Easiest >= 1 && kind.Easiest < 1000 {
			easiest = fmt.Sprintf("%.3g", kind.Easiest)
		}
		count, span := len(levels(kind, 1)), "from "+easiest+" down to "+Spell(kind.Hardest)
		switch {
		case kind == study.Absolute:
			phrases = append(phrases, fmt.Sprintf("absolute, as COCO's: %d regrets %s", count, span))
		case kind.Relative:
			phrases = append(phrases, fmt.Sprintf("relative, as Moré and Wild's: %d regrets %s times the problem's median first regret",
				count, span))
		default:
			phrases = append(phrases, fmt.Sprintf("absolute: %d regrets %s", count, span))
		}
	}
	text := " The targets are " + phrases[0] + "."
	if len(phrases) > 1 {
		text = " On COCO's problems, and on any whose curves were not kept, the targets are " +
			strings.Join(phrases, ". On the others they are ") + "."
	}
	if t.LackMinima(problems) {
		text += " Where no minimum is stated, they lead down to the best value found. " +
			"That raises the fractions, which then only compare the methods."
	}
	return text
}

// LackMinima reports whether some of the problems state none.
func (t Targets) LackMinima(problems []string) bool {
	return slices.ContainsFunc(problems, func(problem string) bool { return t[problem].NoMinimum })
}

// Spell writes a target with up to three digits and a short exponent, as in 1e-8.
func Spell(target float64) string {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(target, 'e', 2, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return fmt.Sprint(strings.TrimRight(strings.TrimRight(digits, "0"), "."), "e", power)
}
