package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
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
		return lines, r.noted("Methods are compared by the fraction of COCO's targets reached, with 95% intervals over the runs." + r.leftOutOfSuites())
	}
	shared := r.ground.Across(r.Problems, ground.Rows)
	if len(shared.Methods) <= 1 {
		return []string{r.successLine(shared)}, r.noted(shared.Note("Here"))
	}
	return append(r.leaders(shared), r.successLine(shared)), r.noted("A method leads if it has the lowest mean regret as it is printed, and then the fewest mean steps. " +
		"Regrets under " + targetName(r.leastRegret()) + " tie. It is ahead of another if a rank test on regret, or on steps where the regrets tie, gives p < 0.05 after Holm's correction for all pairs. " +
		r.tooFewRuns(pairs(shared)) + shared.Note("Here"))
}

// leastRegret is the lowest that was recorded of every method.
func (r *results) leastRegret() float64 {
	if r.Imports != nil {
		return runtimes.Targets[0]
	}
	return trace.RoundingLevel
}

func pairs(s ground.Shared) int { return len(s.Methods) * (len(s.Methods) - 1) / 2 }

// standing orders the methods on a problem: by regret, and then by steps.
func (r *results) standing(problem, method string) []float64 {
	cell := r.cell(problem, method)
	if len(cell) == 0 || len(cell.Finished()) < len(cell) {
		return []float64{math.Inf(1), math.Inf(1)}
	}
	return []float64{max(measures[0].score(cell), r.leastRegret()), measures[1].score(cell)}
}

// leaders gives a line to each method that leads somewhere, or each set of them that tie.
func (r *results) leaders(shared ground.Shared) (lines []string) {
	var names []string
	places, sureness := map[string][]string{}, map[string]string{}
	for _, problem := range shared.Problems {
		compare := func(a, b string) int { return slices.Compare(r.standing(problem, a), r.standing(problem, b)) }
		first := slices.MinFunc(shared.Methods, compare)
		if math.IsInf(r.standing(problem, first)[1], 1) {
			continue
		}
		var tied []string
		for _, method := range shared.Methods {
			if compare(method, first) == 0 {
				tied = append(tied, r.Label(method))
			}
		}
		name := list(tied) + map[bool]string{true: " leads", false: " tie for the lead"}[len(tied) == 1]
		sureness[problem] = r.sureness(shared, problem, first)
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
		lines = append(lines, fmt.Sprintf("%s on %d of %s. %s", name, len(places[name]), countedOf(shared, len(r.Problems)), strings.Join(clauses, " ")))
	}
	return lines
}

// sureness counts the methods that the leader is ahead of. It was picked by its results, so every pair counts as a test.
func (r *results) sureness(shared ground.Shared, problem, leader string) string {
	k, by := len(shared.Methods), ""
	p := slices.Repeat([]float64{1}, pairs(shared))
	others := slices.DeleteFunc(slices.Clone(shared.Methods), func(method string) bool { return method == leader })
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

func (r *results) successLine(shared ground.Shared) string {
	const mostNamed = 8
	found, runs := map[string]int{}, map[string]int{}
	for _, method := range shared.Methods {
		for _, problem := range shared.Problems {
			found[method] += r.cell(problem, method).CountWithin(trace.SuccessLevel)
			runs[method] += len(r.cell(problem, method))
		}
	}
	var counts []string
	for _, method := range slices.SortedStableFunc(slices.Values(shared.Methods), func(a, b string) int { return found[b]*max(runs[a], 1) - found[a]*max(runs[b], 1) }) {
		counts = append(counts, fmt.Sprintf("%s, %d of %d", r.Label(method), found[method], runs[method]))
	}
	if len(counts) > mostNamed {
		counts = slices.Replace(counts, mostNamed-1, len(counts)-1, "…")
	}
	return "Runs that end within 1e-6 of the minimum: " + strings.Join(counts, "; ") + "."
}

// countedOf says that the problems are only those in common, if they are.
func countedOf(shared ground.Shared, all int) string {
	if len(shared.Problems) < all {
		return "the " + counted(len(shared.Problems)) + " that all of them ran"
	}
	return counted(all)
}

// suiteLeader compares the methods on their common ground in one dimension.
func (r *results) suiteLeader(s suite) string {
	const rounding = 1e-9 // equal fractions can differ by the order of their sums
	entrants, budget := r.entrants(s), s.Budget
	reached := map[string]runtimes.Estimate{}
	for _, e := range entrants {
		reached[e.method] = runtimes.ECDF(e.cells, budget)
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int {
		return cmp.Compare(math.Round(reached[b.method].Fraction/rounding), math.Round(reached[a.method].Fraction/rounding))
	})
	first, where := reached[entrants[0].method], fmt.Sprintf("In %d-D", s.dim)
	if len(s.Problems) < len(s.all) {
		where += fmt.Sprintf(", on the %d of %d problems that all the methods ran", len(s.Problems), len(s.all))
	}
	var tied []string
	for _, e := range entrants {
		if first.Fraction-reached[e.method].Fraction < rounding {
			tied = append(tied, r.Label(e.method))
		}
	}
	if len(tied) > 1 {
		return fmt.Sprintf("%s, within %d evaluations, %s tie at %.1f%% of the targets.", where, budget, list(tied), 100*first.Fraction)
	}
	line := fmt.Sprintf("%s, within %d evaluations, %s reaches %.1f%% of the targets", where, budget, tied[0], 100*first.Fraction)
	if len(entrants) == 1 {
		return line + "."
	}
	second, ahead := reached[entrants[1].method], 0
	for i := range s.Problems {
		on := func(e entrant) float64 { return runtimes.ECDF(e.cells[i:i+1], budget).Fraction }
		if !slices.ContainsFunc(entrants[1:], func(e entrant) bool { return on(e) > on(entrants[0])+rounding }) {
			ahead++
		}
	}
	return line + fmt.Sprintf(", and %s comes next with %.1f%%; their intervals %s. It leads or ties on %d of %s.", r.Label(entrants[1].method),
		100*second.Fraction, map[bool]string{true: "are apart", false: "overlap"}[first.Low > second.High], ahead, counted(len(s.Problems)))
}

func list(items []string) string {
	last := len(items) - 1
	if last < 1 || strings.Contains(strings.Join(items, ""), ",") {
		return strings.Join(items, "; ")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
