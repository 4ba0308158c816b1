package sections

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
)

var winsPart = Part{Name: "wins", Table: winsTable}

// reach is the fraction of the targets that an entrant reaches.
type reach struct {
	numbers.Entrant
	runtimes.Estimate
}

// lead is positive if a has reached more than b. Equal fractions can differ by the order of their sums.
func (a reach) lead(b reach) int {
	return cmp.Compare(math.Round(1e9*a.Fraction), math.Round(1e9*b.Fraction))
}

func (a reach) percent() string { return fmt.Sprintf("%.1f%%", 100*a.Fraction) }

// byReach orders entrants, the best first, on a range of the suite's problems.
func byReach(entrants []numbers.Entrant, from, to, budget int) (ordered []reach) {
	for _, e := range entrants {
		ordered = append(ordered, reach{e, runtimes.ECDF(e.Cells[from:to], budget)})
	}
	slices.SortStableFunc(ordered, func(a, b reach) int { return b.lead(a) })
	return ordered
}

// duel is a suite's leader against the best of the others on one problem.
type duel struct {
	problem       string
	leader, rival reach
}

// contest orders a suite's methods on their common ground, and sets the first against the rest on each problem.
func contest(v *numbers.View, s numbers.Suite) (ordered []reach, duels []duel) {
	entrants := v.Entrants(s)
	ordered = byReach(entrants, 0, len(s.Problems), s.Budget)
	for i := 0; i < len(s.Problems) && len(entrants) > 1; i++ {
		here := byReach(entrants, i, i+1, s.Budget)
		own := slices.IndexFunc(here, func(r reach) bool { return r.Method == ordered[0].Method })
		duels = append(duels, duel{s.Problems[i], here[own], here[map[bool]int{true: 1}[own == 0]]})
	}
	return ordered, duels
}

func (d duel) outcome() string {
	switch {
	case d.leader.lead(d.rival) == 0:
		return "ties"
	case d.leader.Low > d.rival.High:
		return "wins"
	case d.leader.High < d.rival.Low:
		return "loses"
	case d.leader.lead(d.rival) > 0:
		return "wins, within chance"
	}
	return "loses, within chance"
}

func winsTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Where the leader wins and loses", Header: table.Texts("Problem", "Leader's targets", "Best rival", "Rival's targets", "The leader"),
		Note: "The fraction of the targets reached on each problem, within the common budget. A difference is within chance if the 95% intervals overlap.",
	}
	for _, s := range v.Suites() {
		if ordered, duels := contest(v, s); duels != nil && v.Large() {
			t.Begin(fmt.Sprintf("%d-D, led by %s", s.Dim, v.Label(ordered[0].Method)))
			for _, d := range duels {
				fraction := func(r reach) table.Cell { return table.Cell{Text: fmt.Sprintf("%.3f", r.Fraction)} }
				t.Add(problemCell(v, d.problem), fraction(d.leader), table.Text(v.Label(d.rival.Method)), fraction(d.rival), table.Text(d.outcome()))
			}
		}
	}
	return t
}

// answerByTargets has a line for each dimension.
func answerByTargets(v *numbers.View) (lines []string, note string) {
	all, byTargets, byMean := 0, 0, 0
	for _, s := range v.Suites() {
		ordered, duels := contest(v, s)
		lines = append(lines, suiteLine(v, s, ordered, duels))
		for _, d := range duels {
			if all++; d.leader.lead(d.rival) >= 0 {
				byTargets++
			}
			if !slices.ContainsFunc(s.Methods, func(other string) bool {
				return standing(v, d.problem, other)[0] < standing(v, d.problem, d.leader.Method)[0]
			}) {
				byMean++
			}
		}
	}
	if byMean != byTargets {
		lines = append(lines, fmt.Sprintf("By mean regret, as in the table of means, the leader is first or tied on %d of the %d problems, not %d. "+
			"The measures disagree because a mean is set by the worst runs, while the targets give each run credit for how near it came.", byMean, all, byTargets))
	}
	return lines, "Methods are compared by the fraction of COCO's targets reached, with 95% intervals over the runs." + leftOutOfSuites(v)
}

func suiteLine(v *numbers.View, s numbers.Suite, ordered []reach, duels []duel) string {
	first, where := ordered[0], fmt.Sprintf("In %d-D", s.Dim)
	if len(s.Problems) < len(s.All) {
		where += fmt.Sprintf(", on the %d of %d problems that all the methods ran", len(s.Problems), len(s.All))
	}
	var tied []string
	for _, r := range ordered {
		if first.lead(r) == 0 {
			tied = append(tied, v.Label(r.Method))
		}
	}
	if len(tied) > 1 {
		return fmt.Sprintf("%s, within %d evaluations, %s tie at %s of the targets.", where, s.Budget, List(tied), first.percent())
	}
	line := fmt.Sprintf("%s, within %d evaluations, %s reaches %s of the targets", where, s.Budget, tied[0], first.percent())
	if duels == nil {
		return line + "."
	}
	lost, rivals, behind := map[string][]string{}, []string{}, 0
	for _, d := range duels {
		if rival := d.rival.Method; d.leader.lead(d.rival) < 0 {
			if lost[rival], behind = append(lost[rival], cmp.Or(titleOf(v, d.problem), v.Label(d.problem))), behind+1; len(lost[rival]) == 1 {
				rivals = append(rivals, rival)
			}
		}
	}
	line += fmt.Sprintf(", and %s comes next with %s; the gap %s. It leads or ties on %d of %s.", v.Label(ordered[1].Method), ordered[1].percent(),
		map[bool]string{true: "is clear", false: "could be chance"}[first.Low > ordered[1].High], len(duels)-behind, counted(len(duels), "problem"))
	slices.SortStableFunc(rivals, func(a, b string) int { return len(lost[b]) - len(lost[a]) })
	for _, rival := range rivals {
		line += fmt.Sprintf(" It loses to %s on %s.", v.Label(rival), shortList(lost[rival]))
	}
	return line
}

// titleOf is a suite's name for a problem, without its dimension, if the label adds nothing else to that.
func titleOf(v *numbers.View, problem string) string {
	if title := v.Traits[problem].Title; v.Label(problem) == fmt.Sprintf("%s (%d-D)", title, v.Drawable(problem, v.Ran(problem)[0]).Dim()) {
		return title
	}
	return ""
}
