package sections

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
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Answer says who leads, where, how surely, and where it loses. The note gives the rule.
func Answer(v *numbers.View, byTargets bool) (lines []string, note string) {
	if byTargets {
		return answerByTargets(v)
	}
	shared := v.Ground.Across(v.Problems, ground.Rows)
	lines = claimsInBrief(v)
	if len(shared.Methods) <= 1 {
		return append(lines, successLine(v, shared, "")), shared.Note("Here")
	}
	leads, leader := leaders(v, shared)
	return slices.Concat(lines, leads, losses(v, shared, leader), []string{successLine(v, shared, leader)}),
		"A method leads if it has the lowest mean regret as it is printed, and then the fewest mean steps. Regrets under " + targetName(leastRegret(v)) +
			" tie. It is clearly ahead of another if a rank test on regret, or on steps where the regrets tie, gives p < 0.05 after Holm's correction for all pairs. " +
			TooFewRuns(v) + shared.Note("Here")
}

// leastRegret is the lowest that was recorded of every method.
func leastRegret(v *numbers.View) float64 {
	if v.Imports != nil {
		return runtimes.Targets[0]
	}
	return trace.RoundingLevel
}

// standing orders the methods on a problem: by regret, and then by steps.
func standing(v *numbers.View, problem, method string) []float64 {
	cell := v.Cell(problem, method)
	if len(cell) == 0 || len(cell.Finished()) < len(cell) {
		return []float64{math.Inf(1), math.Inf(1)}
	}
	return []float64{max(measures[0].score(cell), leastRegret(v)), measures[1].score(cell)}
}

// firsts are the methods that lead on a problem. There are none if each has a run that failed, or that found no feasible point.
func firsts(v *numbers.View, shared ground.Shared, problem string) []string {
	compare := func(a, b string) int { return slices.Compare(standing(v, problem, a), standing(v, problem, b)) }
	first := slices.MinFunc(shared.Methods, compare)
	if math.IsInf(standing(v, problem, first)[0], 1) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(shared.Methods), func(method string) bool { return compare(method, first) != 0 })
}

// leaders gives a line to each method that leads somewhere, or each set of them that tie. It also returns the one that leads most often.
func leaders(v *numbers.View, shared ground.Shared) (lines []string, leader string) {
	var names []string
	places, sure, leads := map[string][]string{}, map[string]string{}, map[string]int{}
	for _, problem := range shared.Problems {
		tied := firsts(v, shared, problem)
		if tied == nil {
			continue
		}
		for _, method := range tied {
			leads[method]++
		}
		name := List(v.LabelsOf(tied)) + map[bool]string{true: " leads", false: " tie for the lead"}[len(tied) == 1]
		sure[problem] = sureness(v, shared, problem, tied[0])
		if places[name] = append(places[name], problem); len(places[name]) == 1 {
			names = append(names, name)
		}
	}
	if names == nil {
		return []string{"No method leads, since on each problem every one has a run that failed or found no feasible point."}, ""
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(len(places[b]), len(places[a])) })
	for _, name := range names {
		bySureness := map[string][]string{}
		for _, problem := range places[name] {
			bySureness[sure[problem]] = append(bySureness[sure[problem]], v.Label(problem))
		}
		line := fmt.Sprintf("%s on %d of %s.", name, len(places[name]), countedOf(shared, len(v.Problems)))
		if len(v.Problems) == 1 {
			line = name + "."
		}
		for _, words := range slices.Sorted(maps.Keys(bySureness)) {
			if line += " " + words; len(v.Problems) > 1 {
				line += " on " + shortList(bySureness[words])
			}
			line = strings.TrimSuffix(line, ",") + "."
		}
		lines = append(lines, line)
	}
	return lines, slices.MaxFunc(shared.Methods, func(a, b string) int { return leads[a] - leads[b] })
}

// sureness counts the methods that the leader is ahead of. It was picked by its results, so every pair counts as a test.
func sureness(v *numbers.View, shared ground.Shared, problem, leader string) string {
	k, by := len(shared.Methods), ""
	p := slices.Repeat([]float64{1}, pairs(shared.Methods))
	others := slices.DeleteFunc(slices.Clone(shared.Methods), func(method string) bool { return method == leader })
	for i, method := range others {
		m := testedMeasures[0]
		if standing(v, problem, leader)[0] == standing(v, problem, method)[0] {
			m, by = testedMeasures[1], ", in steps where the regrets tie,"
		}
		if test := rankTest(v, m, problem, leader, method); test.Direction > 0 {
			p[i] = test.P
		}
	}
	switch beaten := len(slices.DeleteFunc(stats.Holm(p), func(p float64) bool { return p >= significance })); beaten {
	case 0:
		return "The lead could be chance"
	case k - 1:
		return "It is clearly ahead of every other method" + by
	default:
		return fmt.Sprintf("It is clearly ahead of %d of the %d others%s", beaten, k-1, by)
	}
}

// losses says where the method that leads most often does not, and to whom.
func losses(v *numbers.View, shared ground.Shared, leader string) []string {
	var lost []string
	for _, problem := range shared.Problems {
		tied := firsts(v, shared, problem)
		if tied == nil || slices.Contains(tied, leader) {
			continue
		}
		own, best := v.Cell(problem, leader), v.Cell(problem, tied[0])
		m, what := measures[0], "mean regret"
		if standing(v, problem, leader)[0] == standing(v, problem, tied[0])[0] {
			m, what = measures[1], "mean steps"
		}
		why := fmt.Sprintf("%s %s against %s", what, table.Format(stats.Mean(own.Values(m.of))), table.Format(stats.Mean(best.Values(m.of))))
		if len(own.Finished()) < len(own) {
			why = shortfall(v, own)
		}
		lost = append(lost, fmt.Sprintf("on %s to %s (%s)", v.Label(problem), v.Label(tied[0]), why))
	}
	if lost == nil {
		return nil
	}
	return []string{v.Label(leader) + " loses " + shortList(lost) + "."}
}

// successLine warns if the leader is not the most reliable.
func successLine(v *numbers.View, shared ground.Shared, leader string) string {
	const mostNamed = 8
	found, runs := map[string]int{}, map[string]int{}
	for _, method := range shared.Methods {
		for _, problem := range shared.Problems {
			found[method] += v.Cell(problem, method).CountWithin(trace.SuccessLevel)
			runs[method] += len(v.Cell(problem, method))
		}
	}
	moreOften := func(a, b string) int { return found[b]*max(runs[a], 1) - found[a]*max(runs[b], 1) }
	ordered := slices.SortedStableFunc(slices.Values(shared.Methods), moreOften)
	var counts []string
	for _, method := range ordered {
		counts = append(counts, fmt.Sprintf("%s, %d of %d", v.Label(method), found[method], runs[method]))
	}
	if len(counts) > mostNamed {
		counts = slices.Replace(counts, mostNamed-1, len(counts)-1, "…")
	}
	line := "Runs that end within 1e-6 of the minimum: " + strings.Join(counts, "; ") + "."
	if leader != "" && moreOften(ordered[0], leader) < 0 {
		line += fmt.Sprintf(" So %s succeeds more often than %s. The measures can disagree, since a success does not count the steps or any further digits.", v.Label(ordered[0]), v.Label(leader))
	}
	return line
}

// countedOf says that the problems are only those in common, if they are.
func countedOf(shared ground.Shared, all int) string {
	if len(shared.Problems) < all {
		return "the " + counted(len(shared.Problems), "problem") + " that all of them ran"
	}
	return counted(all, "problem")
}
