package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// answer says who wins, where and how surely, in a few lines. The note gives the rule.
func (r *results) answer() (lines []string, note string) {
	if r.aggregated() {
		for _, s := range r.suites() {
			lines = append(lines, r.suiteLeader(s))
		}
		return lines, r.noted("Methods are compared by the fraction of COCO's targets reached, with 95% intervals over the runs." + r.uneven())
	}
	if len(r.Methods) == 1 {
		return []string{r.successLine()}, r.noted("")
	}
	return append(r.leaders(), r.successLine()), r.noted("A method leads if it has the lowest mean regret as it is printed, and then the fewest mean steps. " +
		"Regrets under 1e-12 tie. It is ahead of another if a rank test on regret, or on steps where the regrets tie, gives p < 0.05 after Holm's correction for all pairs. " +
		r.tooFewRuns(r.pairs()))
}

func (r *results) pairs() int { return len(r.Methods) * (len(r.Methods) - 1) / 2 }

// standing orders the methods on a problem: by regret, and then by steps.
func (r *results) standing(problem, method string) []float64 {
	cell := r.cell(problem, method)
	if len(cell) == 0 || len(cell.Finished()) < len(cell) {
		return []float64{math.Inf(1), math.Inf(1)}
	}
	return []float64{measures[0].score(cell), measures[1].score(cell)}
}

// leaders gives a line to each method that leads somewhere, or each set of them that tie.
func (r *results) leaders() (lines []string) {
	var names []string
	places, sureness := map[string][]string{}, map[string]string{}
	for _, problem := range r.Problems {
		compare := func(a, b string) int { return slices.Compare(r.standing(problem, a), r.standing(problem, b)) }
		first := slices.MinFunc(r.Methods, compare)
		if math.IsInf(r.standing(problem, first)[1], 1) {
			continue
		}
		var tied []string
		for _, method := range r.Methods {
			if compare(method, first) == 0 {
				tied = append(tied, r.Label(method))
			}
		}
		name := list(tied) + map[bool]string{true: " leads", false: " tie for the lead"}[len(tied) == 1]
		sureness[problem] = r.sureness(problem, first)
		if places[name] = append(places[name], problem); len(places[name]) == 1 {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(len(places[b]), len(places[a])) })
	for _, name := range names {
		bySureness := map[string][]string{}
		for _, problem := range places[name] {
			bySureness[sureness[problem]] = append(bySureness[sureness[problem]], r.Label(problem))
		}
		var clauses []string
		for _, words := range slices.Sorted(maps.Keys(bySureness)) {
			clauses = append(clauses, words+": "+list(bySureness[words])+".")
		}
		lines = append(lines, fmt.Sprintf("%s on %d of %s. %s", name, len(places[name]), counted(len(r.Problems)), strings.Join(clauses, " ")))
	}
	return lines
}

// sureness counts the methods that the leader is ahead of. It was picked by its results, so every pair counts as a test.
func (r *results) sureness(problem, leader string) string {
	k, by := len(r.Methods), ""
	p := slices.Repeat([]float64{1}, r.pairs())
	others := slices.DeleteFunc(slices.Clone(r.Methods), func(method string) bool { return method == leader })
	for i, method := range others {
		m := testedMeasures[0]
		if r.standing(problem, leader)[0] == r.standing(problem, method)[0] {
			m, by = testedMeasures[1], ", by steps where the regrets tie"
		}
		if test := r.test(m, problem, leader, method); test.Direction > 0 {
			p[i] = test.P
		}
	}
	switch beaten := len(slices.DeleteFunc(stats.Holm(p), func(p float64) bool { return p >= significance })); beaten {
	case 0:
		return "Within chance"
	case k - 1:
		return "Ahead of every other" + by
	default:
		return fmt.Sprintf("Ahead of %d of the %d others%s", beaten, k-1, by)
	}
}

func (r *results) successLine() string {
	const mostNamed = 8
	found, runs := map[string]int{}, map[string]int{}
	r.eachCell(func(_, method string, cell trace.Cell) {
		found[method] += cell.CountWithin(trace.SuccessLevel)
		runs[method] += len(cell)
	})
	var counts []string
	for _, method := range slices.SortedStableFunc(slices.Values(r.Methods), func(a, b string) int { return found[b]*max(runs[a], 1) - found[a]*max(runs[b], 1) }) {
		counts = append(counts, fmt.Sprintf("%s, %d of %d", r.Label(method), found[method], runs[method]))
	}
	if len(counts) > mostNamed {
		counts = slices.Replace(counts, mostNamed-1, len(counts)-1, "…")
	}
	return "Runs that end within 1e-6 of the minimum: " + strings.Join(counts, "; ") + "."
}

// suiteLeader compares the methods at the greatest budget that all of them had.
func (r *results) suiteLeader(s suite) string {
	entrants := r.entrants(s)
	budget := slices.MinFunc(entrants, func(a, b entrant) int { return a.budget - b.budget }).budget
	reached := map[string]runtimes.Estimate{}
	for _, e := range entrants {
		reached[e.method] = runtimes.ECDF(e.cells, budget)
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int { return cmp.Compare(reached[b.method].Fraction, reached[a.method].Fraction) })
	first := reached[entrants[0].method]
	line := fmt.Sprintf("In %d-D, within %d evaluations, %s reaches %.1f%% of the targets", s.dim, budget, r.Label(entrants[0].method), 100*first.Fraction)
	if len(entrants) == 1 {
		return line + "."
	}
	second, ahead := reached[entrants[1].method], 0
	for _, problem := range s.problems {
		on := func(e entrant) float64 {
			if cell := r.drawable(problem, e.method); len(cell) > 0 {
				return runtimes.ECDF([]trace.Cell{cell}, budget).Fraction
			}
			return 0
		}
		if !slices.ContainsFunc(entrants[1:], func(e entrant) bool { return on(e) > on(entrants[0])+1e-9 }) { // equal fractions can differ in their rounding
			ahead++
		}
	}
	return line + fmt.Sprintf(", and %s comes next with %.1f%%; their intervals %s. It leads or ties on %d of %s.", r.Label(entrants[1].method),
		100*second.Fraction, map[bool]string{true: "are apart", false: "overlap"}[first.Low > second.High], ahead, counted(len(s.problems)))
}

func list(items []string) string {
	last := len(items) - 1
	if last < 1 || strings.Contains(strings.Join(items, ""), ",") {
		return strings.Join(items, "; ")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
