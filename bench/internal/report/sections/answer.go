package sections

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/analysis/verdict"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/page"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/internal/words"
)

// Answer says who leads, how surely, and where it loses, at the end and at some smaller budgets. The note gives the rule.
func Answer(v *numbers.View) (a page.Answer) {
	c := contestOf(v, 0)
	a.Lines = slices.Concat(claimsInBrief(v), c.lines(v.Ground.DescribeBudget()), c.fewestSteps(), c.failures())
	a.Note = v.Targets.ScoreMeaning(c.Problems) + " The table of the verdict gives the tests. On single problems, the runs are tested, " +
		"and the share of false findings is held to 5%." + c.Note("Here")
	suites := v.Suites()
	for _, multiple := range tabledBudgets {
		if suites != nil && !slices.ContainsFunc(suites, func(s numbers.Suite) bool { return multiple*s.Dim >= s.Budget }) {
			budget := fmt.Sprintf("Within %d × dimension evaluations", multiple)
			a.Sooner = append(a.Sooner, page.Sooner{Budget: budget, Lines: contestOf(v, multiple).lines(budget)})
		}
	}
	return a
}

func (c contest) lines(when string) []string {
	if c.Ranked == nil {
		return []string{"There is no verdict, since there are no runs."}
	}
	if len(c.Problems) < len(c.v.Problems) {
		when += fmt.Sprintf(", on the %d of %d problems that all the methods ran", len(c.Problems), len(c.v.Problems))
	}
	lines := []string{when + ", " + c.leaders() + "."}
	duels := c.duels()
	if duels == nil {
		return lines
	}
	subject, next := c.v.Label(c.subject), duels[0]
	gap := fmt.Sprintf("Against %s, %s wins on %s, loses on %d and ties on %d. Its lead is %s points",
		c.v.Label(next.Method), subject, words.Counted(next.Losses, "problem"), next.Wins, next.Ties, points(-next.Lead))
	if !math.IsNaN(next.Low) {
		gap += fmt.Sprintf(", with a 95%% interval from %s to %s", points(-next.High), points(-next.Low))
	}
	if next.Finding != verdict.Tied {
		lines = append(lines, gap+".")
	}
	lines = append(lines, c.findings(duels))
	if len(c.Problems) > 1 {
		lines = append(lines, c.singleProblems()...)
	}
	return lines
}

// leaders gives no fraction without a minimum, since the best run would then seem to have found it.
func (c contest) leaders() string {
	best := c.Mean(c.Ranked[0], c.Problems...)
	tied := slices.DeleteFunc(slices.Clone(c.Ranked), func(method string) bool { return c.Mean(method, c.Problems...) < best })
	verb := " leads with "
	switch {
	case len(tied) > 1:
		verb = " tie at "
	case len(c.Ranked) == 1:
		verb = " reaches "
	}
	if c.v.Targets.LackMinima(c.Problems) {
		return words.List(c.v.LabelsOf(tied)) + verb +
			"the most targets. With no stated minimum, the best value found stands in for it, which swells every lead"
	}
	return words.List(c.v.LabelsOf(tied)) + verb + points(best) + "% of the targets"
}

// findings are those of the tests over all the problems. A duel's is the rival's, so it is turned about.
func (c contest) findings(duels []verdict.Duel) string {
	evidence := "problems"
	if len(c.Problems) == 1 {
		evidence = "distinct runs"
	}
	rivals := map[verdict.Finding][]string{}
	for _, d := range duels {
		rivals[d.Finding] = append(rivals[d.Finding], c.v.Label(d.Method))
	}
	var sentences []string
	say := func(finding verdict.Finding, format string) {
		if rivals[finding] != nil {
			sentences = append(sentences, fmt.Sprintf(format, c.v.Label(c.subject), words.ShortList(rivals[finding])))
		}
	}
	say(verdict.Behind, "%s is clearly ahead of %s.")
	say(verdict.Ahead, "%s is clearly behind %s.")
	say(verdict.Chance, "The gap from %s to %s could be chance.")
	say(verdict.TooFew, "Too few "+evidence+" differ for a test to tell %s from %s.")
	say(verdict.Tied, "%s ties throughout with %s.")
	return strings.Join(sentences, " ")
}

// singleProblems sets the subject against the best of the others on each, and names only the clear losses.
func (c contest) singleProblems() (lines []string) {
	best, lost, won := c.BestRivals(c.subject), map[string][]string{}, 0
	for _, problem := range c.Problems {
		switch d := best[problem]; d.Finding {
		case verdict.Ahead:
			lost[d.Method] = append(lost[d.Method], c.v.Label(problem))
		case verdict.Behind:
			won++
		}
	}
	if won > 0 {
		lines = append(lines, fmt.Sprintf("Taking the problems singly, it is clearly ahead of the next best method on %d of them.", won))
	}
	for _, rival := range c.Ranked {
		if lost[rival] != nil {
			lines = append(lines, fmt.Sprintf("It clearly loses to %s on %s.", c.v.Label(rival), words.ShortList(lost[rival])))
		}
	}
	return lines
}

func (c contest) runsOf(method string) (runs trace.Cell) {
	for _, problem := range c.Problems {
		runs = append(runs, c.v.Cell(problem, method)...)
	}
	return runs
}

// fewestSteps is there because the targets give a method nothing for stopping sooner.
func (c contest) fewestSteps() []string {
	steps := func(method string) float64 { return table.Printed(stats.Mean(c.runsOf(method).Values(verdict.Steps))) }
	soonest := c.subject
	for _, method := range c.Ranked {
		if steps(method) < steps(soonest) {
			soonest = method
		}
	}
	if soonest == c.subject || c.v.Imports != nil { // COCO ends a run at its final target
		return nil
	}
	return []string{fmt.Sprintf("%s stops soonest, after %s steps on average, against %s for %s.",
		c.v.Label(soonest), table.Format(steps(soonest)), table.Format(steps(c.subject)), c.v.Label(c.subject))}
}

func (c contest) failures() (lines []string) {
	for _, method := range c.Methods {
		runs := c.runsOf(method)
		if failed := len(runs) - len(runs.Finished()); failed > 0 {
			lines = append(lines, fmt.Sprintf("%s failed in %d of its runs, which count with what they had reached.", c.v.Label(method), failed))
		}
	}
	return lines
}
