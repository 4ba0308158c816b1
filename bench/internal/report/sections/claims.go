package sections

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/methods"
)

var claimsPart = Part{Name: "claims", Table: claimsTable, Opens: true}

// The verdicts.
const (
	holds         = "holds"
	holdsInPart   = "holds in part"
	notReproduced = "not reproduced"
)

func judgement(wholly, partly bool) string {
	if wholly {
		return holds
	} else if partly {
		return holdsInPart
	}
	return notReproduced
}

// claim is a statement of the BLOSSOM paper. It is judged from the runs, in any view that has all its cells.
type claim struct {
	says              string
	problems, methods []string
	judge             func(v *numbers.View, c claim) (evidence, verdict string)
	// departures are those of our set-up that could explain why it does not hold.
	departures string
}

const (
	fewerSamples = "we take 8 samples of the hyperparameters, where the authors took 16 + 6d, and fewer support points"
	otherRivals  = "our EI shares BLOSSOM's priors and allows for jitter, and our PES conditions on its minimisers exactly, not softly"
	otherJitter  = "our jitter is relative to the prior variance; " +
		"our PES conditions on its minimisers exactly, where the authors allowed a variance of 1e-9; and " + fewerSamples
)

var (
	sixProblems = []string{
		"branin:box=authors:transform=log", "camel3:box=authors:transform=log", "camel6:transform=log",
		"hartmann3:transform=log", "hartmann4:transform=log", "hartmann6:transform=log",
	}
	// Each list of methods has BLOSSOM first, from the loosest target to the strictest.
	threeTargets = []string{"blossom:model=paper:target=1e-2", "blossom:model=paper:target=1e-4", "blossom:model=paper:target=1e-6"}
	twoTargets   = threeTargets[:2]
	sixMethods   = slices.Concat(twoTargets, []string{
		"pes:model=paper:noise=1e-9:stop=gain:tol=1e-2", "pes:model=paper:noise=1e-9:stop=gain:tol=1e-4",
		"ei:model=paper:stop=pi:tol=1e-10", "ei:model=paper:stop=pi:tol=1e-12",
	})
)

var claims = []claim{
	{"BLOSSOM converges to rounding error, and stops by itself", sixProblems, twoTargets, convergesAndStops, fewerSamples},
	{"It stops within 230 steps on average", sixProblems, twoTargets, takesFewSteps, fewerSamples},
	{"It has the lowest mean regret on five of the six problems", sixProblems, sixMethods, lowestOnFive(measures[0]), otherRivals},
	{"It has the lowest steps × regret on five of the six problems", sixProblems, sixMethods, lowestOnFive(measures[2]), otherRivals},
	{"It ends orders of magnitude below EI and PES", sixProblems, sixMethods, endsFarBelow, otherRivals},
	{"A target of 1e-4 is much more reliable than 1e-2", sixProblems, twoTargets, missesFall(globalBasinLevel), fewerSamples},
	{"On draws from the kernel, a stricter target means fewer misses",
		[]string{"gpdraw"}, threeTargets, missesFall(trace.SuccessLevel), fewerSamples},
	{"On draws from the kernel, the mean regret is roughly the target", []string{"gpdraw"}, threeTargets, meetsTargets, fewerSamples},
	{"Jitter stalls PES at about its square root", []string{"hartmann4:transform=log"},
		[]string{"pes:model=paper"}, jitterStalls, otherJitter},
	{"On the demand data, BLOSSOM ends orders of magnitude below EI and PES", []string{"demand"}, sixMethods, endsFarBelow, otherRivals},
}

// cells lists the claim's, by problem and then by method.
func (c claim) cells(v *numbers.View) (cells []trace.Cell) {
	for _, problem := range c.problems {
		for _, method := range c.methods {
			cells = append(cells, v.Cell(problem, method))
		}
	}
	return cells
}

func claimsTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "The paper's claims", Header: table.Texts("The paper says", "These runs give", "Verdict"),
		Note: "Each verdict is worked out from the runs of this report.",
	}
	for _, c := range claims {
		if slices.ContainsFunc(c.cells(v), func(cell trace.Cell) bool { return len(cell) == 0 || len(cell.Finished()) < len(cell) }) {
			continue
		}
		evidence, finding := c.judge(v, c)
		if evidence == "" {
			continue
		}
		if finding != holds {
			evidence += " These departures from the paper could explain it: " + c.departures + "."
		}
		t.Add(table.Texts(c.says, evidence, finding)...)
	}
	return t
}

// claimsInBrief is empty unless the view bears on some.
func claimsInBrief(v *numbers.View) []string {
	t := claimsTable(v)
	if t.Blocks == nil {
		return nil
	}
	rows, said := t.Blocks[0].Rows, map[string][]string{}
	for _, row := range rows {
		said[row[2].Text] = append(said[row[2].Text], "“"+row[0].Text+"”")
	}
	line := "This study tests " + words.Counted(len(rows), "claim") + " of the paper."
	for _, group := range [][2]string{{holds, "What holds"}, {holdsInPart, "What holds in part"}, {notReproduced, "What is not reproduced"}} {
		if said[group[0]] != nil {
			line += " " + group[1] + ": " + strings.Join(said[group[0]], "; ") + "."
		}
	}
	if len(said[holds]) < len(rows) {
		line += " The table of claims names the departures of our set-up that could explain the difference."
	}
	return []string{line}
}

func medianRegret(cell trace.Cell) float64 { return stats.Median(cell.Values(trace.Regret)) }

func convergesAndStops(v *numbers.View, c claim) (string, string) {
	runs, stopped, worst := 0, 0, 0.0
	for _, cell := range c.cells(v) {
		runs, worst = runs+len(cell), max(worst, medianRegret(cell))
		stopped += len(slices.DeleteFunc(slices.Clone(cell), func(run trace.Run) bool { return run.Stop != methods.Converged }))
	}
	converged := worst <= trace.RoundingLevel
	return fmt.Sprintf("%d of %d runs stop by themselves. The highest median regret on any problem is %s.",
			stopped, runs, table.Format(worst)),
		judgement(converged && stopped == runs, converged || stopped == runs)
}

func takesFewSteps(v *numbers.View, c claim) (string, string) {
	var means []float64
	most := 0.0
	for _, problem := range c.problems {
		for _, method := range c.methods {
			means = append(means, measures[1].mean(v.Cell(problem, method)))
			most = max(most, published(problem, method, "steps"))
		}
	}
	_, stopping := convergesAndStops(v, c) // a small budget must not pass for speed
	return fmt.Sprintf("The means are from %s to %s.", table.Format(slices.Min(means)), table.Format(slices.Max(means))),
		judgement(slices.Max(means) <= most && stopping == holds, false)
}

func lowestOnFive(m measure) func(*numbers.View, claim) (string, string) {
	return func(v *numbers.View, c claim) (string, string) {
		alone, tied, lost := 0, 0, ""
		for _, problem := range c.problems {
			score := func(method string) float64 {
				return max(table.Printed(m.mean(v.Cell(problem, method))), m.roundings*trace.RoundingLevel)
			}
			byScore := func(a, b string) int { return cmp.Compare(score(a), score(b)) }
			switch rival := slices.MinFunc(c.methods[len(twoTargets):], byScore); byScore(slices.MinFunc(twoTargets, byScore), rival) {
			case -1:
				alone++
			case 0:
				tied++
			default:
				lost += fmt.Sprintf(" %s is lower on %s.", v.Label(rival), v.Label(problem))
			}
		}
		return fmt.Sprintf("It is alone in the lead on %d, and ties for it on %d.%s", alone, tied, lost), judgement(alone >= 5, alone+tied >= 5)
	}
}

// endsFarBelow asks for a factor of 100 on most of the problems.
func endsFarBelow(v *numbers.View, c claim) (string, string) {
	var counts []string
	beaten, rivals := 0, c.methods[len(twoTargets):]
	for _, rival := range rivals {
		below := len(slices.DeleteFunc(slices.Clone(c.problems), func(problem string) bool {
			return medianRegret(v.Cell(problem, rival)) <= 100*medianRegret(v.Cell(problem, twoTargets[1]))
		}))
		counts = append(counts, fmt.Sprintf("%s on %d of %d", v.Label(rival), below, len(c.problems)))
		if 2*below > len(c.problems) {
			beaten++
		}
	}
	return fmt.Sprintf("The median regret of %s is over 100 times lower than that of %s.", v.Label(twoTargets[1]), words.List(counts)),
		judgement(beaten == len(rivals), beaten > 0)
}

// missesFall asks that the strictest target at least halve the runs that end above a level.
func missesFall(level float64) func(*numbers.View, claim) (string, string) {
	return func(v *numbers.View, c claim) (string, string) {
		misses, runs := make([]int, len(c.methods)), make([]int, len(c.methods))
		for i, cell := range c.cells(v) {
			misses[i%len(misses)] += len(cell) - cell.CountWithin(level)
			runs[i%len(misses)] += len(cell)
		}
		var counts []string
		for i, method := range c.methods {
			counts = append(counts, fmt.Sprintf("%d of %d at %s", misses[i], runs[i], thresholdText(method)))
		}
		loose, strict := misses[0], misses[len(misses)-1]
		return fmt.Sprintf("The runs that end above a regret of %s are %s.", runtimes.Spell(level), words.List(counts)),
			judgement(loose > 0 && 2*strict <= loose, strict < loose)
	}
}

// meetsTargets takes "roughly" for a factor of 10. A mean that is lower still keeps the promise, but does not match it.
func meetsTargets(v *numbers.View, c claim) (string, string) {
	var means []string
	near, under := true, true
	for i, cell := range c.cells(v) {
		mean, target := measures[0].mean(cell), threshold(c.methods[i])
		means = append(means, table.Format(mean)+" at "+thresholdText(c.methods[i]))
		near = near && mean >= target/10
		under = under && mean <= 10*target
	}
	return "The mean regret is " + words.List(means) + ".", judgement(near && under, under)
}

// jitterStalls calls it a stall if the second half of the run gains less than half of the orders of magnitude that the first did.
func jitterStalls(v *numbers.View, c claim) (string, string) {
	cell := c.cells(v)[0]
	if !cell.HasCurves() || len(cell[0].Curves.Diagnostics) == 0 {
		return "", ""
	}
	end := slices.Max(cell.Values(trace.Steps))
	regrets := regretsAt(cell, []float64{1, math.Ceil(end / 2), end})
	jitter := diagnostic(cell, "jitter", []float64{end})[0].Median
	first, halfway, last := regrets[0].Median, regrets[1].Median, regrets[2].Median
	stalled := halfway/last < math.Sqrt(first/halfway) && last > trace.RoundingLevel
	return fmt.Sprintf("The median regret is %s halfway and %s at the end, where the square root of the median jitter is %s.",
			table.Format(halfway), table.Format(last), table.Format(math.Sqrt(jitter))),
		judgement(stalled && math.Abs(math.Log10(last/math.Sqrt(jitter))) <= 1, stalled)
}
