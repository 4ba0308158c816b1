// Package verdict says whether one method is ahead of another on a suite. The problem is the unit of evidence, as in
// Demšar, "Statistical comparisons of classifiers over multiple data sets", Journal of Machine Learning Research 7, 2006.
package verdict

import (
	"cmp"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Significance is the chance that any test of a family calls equal methods different.
const Significance = 0.05

// Contest is some methods on the problems that they share. A higher score is better.
type Contest struct {
	ground.Shared
	// Ranked has the methods from the highest mean score down.
	Ranked []string

	ground *ground.Ground
	usable ground.Needs
	score  func(trace.Run) float64
}

// Of takes the runs that the score can use.
func Of(g *ground.Ground, problems []string, usable ground.Needs, score func(trace.Run) float64) Contest {
	c := Contest{Shared: g.Across(problems, usable), ground: g, usable: usable, score: score}
	means := map[string]float64{}
	for _, method := range c.Methods {
		means[method] = c.Mean(method, c.Problems...)
	}
	c.Ranked = slices.SortedStableFunc(slices.Values(c.Methods), func(a, b string) int { return cmp.Compare(means[b], means[a]) })
	return c
}

func (c Contest) runs(problem, method string) trace.Cell {
	cell := c.ground.Cell(problem, method)
	unusable := func(run trace.Run) bool { return !c.usable(run) }
	if slices.ContainsFunc(cell, unusable) {
		return slices.DeleteFunc(slices.Clone(cell), unusable)
	}
	return cell
}

// Mean is a method's score on some problems, each of which counts alike.
func (c Contest) Mean(method string, problems ...string) float64 {
	var means []float64
	for _, problem := range problems {
		means = append(means, stats.Mean(c.runs(problem, method).Values(c.score)))
	}
	return rounded(stats.Mean(means))
}

// rounded lets equal means tie, whatever the order of their sums.
func rounded(score float64) float64 { return math.Round(score*1e12) / 1e12 }

// Finding is what a test shows of a method, against another.
type Finding string

// The findings.
const (
	Ahead  Finding = "ahead"
	Behind Finding = "behind"
	Chance Finding = "within chance"
	// TooFew is that of a test which no result could have made significant.
	TooFew Finding = "too few to tell"
	Tied   Finding = "tied"
)

// Duel is a method against the reference.
type Duel struct {
	Method string
	// Problem is empty for a duel on them all.
	Problem string
	// Wins, Losses and Ties count problems, by the mean difference of the runs.
	Wins, Losses, Ties int
	// Lead is the mean of those differences. Its interval is NaN if they are too few.
	Lead float64
	stats.Interval
	// P is corrected for all the tests of its family.
	stats.Test
	Finding Finding
}

// Rivals are the other methods, the best first.
func (c Contest) Rivals(reference string) []string {
	return slices.DeleteFunc(slices.Clone(c.Ranked), func(method string) bool { return method == reference })
}

// Against sets each rival against the reference, with Wilcoxon's test over the problems, or over the runs if there is only one.
// A reference that was picked for its results could have been any method, so every pair then counts as a test.
func (c Contest) Against(reference string, picked bool) (duels []Duel) {
	for _, rival := range c.Rivals(reference) {
		if len(c.Problems) == 1 {
			duels = append(duels, c.onProblem(c.Problems[0], reference, rival))
			continue
		}
		var leads []float64
		for _, problem := range c.Problems {
			a, b, _ := c.samples(problem, reference, rival)
			leads = append(leads, rounded(stats.Mean(b)-stats.Mean(a)))
		}
		d := paired(leads)
		d.Method = rival
		d.count(leads...)
		duels = append(duels, d)
	}
	family := len(duels)
	if picked {
		family = len(c.Methods) * len(duels) / 2
	}
	return judged(duels, family, stats.Holm)
}

// OnEachProblem has a duel for each problem and each rival, tested over the runs.
// They are one family, in which false findings are held to a share.
func (c Contest) OnEachProblem(reference string) (duels []Duel) {
	for _, problem := range c.Problems {
		for _, rival := range c.Rivals(reference) {
			duels = append(duels, c.onProblem(problem, reference, rival))
		}
	}
	return judged(duels, len(duels), stats.BenjaminiHochberg)
}

// BestRivals keeps, of those duels, the one on each problem whose rival does best.
func (c Contest) BestRivals(reference string) map[string]Duel {
	best := map[string]Duel{}
	for _, d := range c.OnEachProblem(reference) {
		if earlier, has := best[d.Problem]; !has || d.Lead > earlier.Lead {
			best[d.Problem] = d
		}
	}
	return best
}

func (c Contest) samples(problem, reference, rival string) (a, b []float64, arePaired bool) {
	first, second, arePaired := trace.Evidence(c.runs(problem, reference), c.runs(problem, rival))
	return first.Values(c.score), second.Values(c.score), arePaired
}

func (c Contest) onProblem(problem, reference, rival string) (d Duel) {
	a, b, arePaired := c.samples(problem, reference, rival)
	if arePaired {
		leads := make([]float64, len(a))
		for i := range leads {
			leads[i] = rounded(b[i] - a[i])
		}
		d = paired(leads)
	} else {
		d.Test, d.Interval = stats.StratifiedRankSum([]stats.Stratum{{A: a, B: b}}), stats.NoInterval
	}
	d.Method, d.Problem, d.Lead = rival, problem, rounded(stats.Mean(b)-stats.Mean(a))
	d.count(d.Lead)
	return d
}

// fewestLeads that are not ties can make Wilcoxon's test significant. An interval from fewer would rest on a guess at their spread.
const fewestLeads = 6

func paired(leads []float64) Duel {
	d := Duel{Lead: rounded(stats.Mean(leads)), Interval: stats.NoInterval, Test: stats.SignedRank(make([]float64, len(leads)), leads)}
	untied := slices.DeleteFunc(slices.Clone(leads), func(lead float64) bool { return lead == 0 })
	if len(untied) >= fewestLeads && slices.Min(leads) < slices.Max(leads) { // equal leads give no spread either
		d.Interval = stats.StudentInterval(leads)
	}
	return d
}

func (d *Duel) count(leads ...float64) {
	for _, lead := range leads {
		switch {
		case lead > 0:
			d.Wins++
		case lead < 0:
			d.Losses++
		default:
			d.Ties++
		}
	}
}

// judged corrects a family of tests. Those of it that were not made count as if they had shown nothing.
func judged(duels []Duel, family int, correct func(p []float64) []float64) []Duel {
	p := slices.Repeat([]float64{1}, family)
	for i, d := range duels {
		p[i] = d.P
	}
	for i, adjusted := range correct(p)[:len(duels)] {
		d := &duels[i]
		d.P = adjusted
		switch {
		case adjusted < Significance && d.Direction > 0:
			d.Finding = Ahead
		case adjusted < Significance:
			d.Finding = Behind
		case d.Wins+d.Losses == 0:
			d.Finding = Tied
		case d.MinP*float64(family) >= Significance:
			d.Finding = TooFew
		default:
			d.Finding = Chance
		}
	}
	return duels
}
