package sections

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/analysis/verdict"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

var (
	againstPart = Part{Name: "against", Table: againstTable, Opens: true}
	winsPart    = Part{Name: "wins", Table: winsTable}
)

// contest sets the methods in view against its subject: the one that was asked for, or else the leader.
type contest struct {
	verdict.Contest
	v       *numbers.View
	subject string
}

// contestOf scores the runs within so many evaluations for each dimension, or with 0, at their end.
func contestOf(v *numbers.View, perDim int) contest {
	c := contest{v: v, subject: v.Against}
	usable := ground.Rows
	if perDim > 0 {
		usable = ground.Curves
	}
	c.Contest = verdict.Of(v.Ground, v.Problems, usable, func(run trace.Run) float64 {
		return v.Targets.Score(run, ground.Limit{PerDim: perDim}.Of(run))
	})
	if c.Ranked != nil && !slices.Contains(c.Ranked, c.subject) {
		c.subject = c.Ranked[0]
	}
	return c
}

func (c contest) duels() []verdict.Duel { return c.Against(c.subject, c.subject != c.v.Against) }

// points are hundredths of the targets.
func points(fraction float64) string { return fmt.Sprintf("%.1f", math.Round(1000*fraction)/10+0) }

func againstTable(v *numbers.View) table.Table {
	c := contestOf(v, 0)
	t := table.Table{
		Title:  "The verdict, against " + v.Label(c.subject),
		Header: table.Texts("Method", "Lead, in points", "Wins", "Losses", "Ties", "p", "It is"),
		Note: v.Targets.ScoreMeaning(c.Problems) +
			" Wins and losses are the row's, and count problems. The lead is the mean difference in that fraction, " +
			"with a 95% interval unless the differences are too few. p is that of Wilcoxon's signed-rank test over the problems, " +
			"or over the runs if there is only one, with Holm's correction for ",
	}
	if c.subject == v.Against {
		t.Note += "the rivals."
	} else {
		t.Note += "all pairs, since the leader was picked by its results."
	}
	t.Note += c.Note("Here")
	for _, d := range c.duels() {
		row := []table.Cell{methodCell(v, d.Method), table.Spelt(points, d.Lead, d.Low, d.High)}
		row = exact(row, float64(d.Wins), float64(d.Losses), float64(d.Ties))
		t.Add(append(row, pCell(d.P), table.Text(string(d.Finding)))...)
	}
	return t
}

func pCell(p float64) table.Cell { return table.Cell{Text: fmt.Sprintf("%.2g", p)} }

// AgainstFile is against.csv.
func AgainstFile(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("method", "wins", "losses", "ties", "p", "lead", "lead_low", "lead_high")}
	for _, d := range contestOf(v, 0).duels() {
		t.Add(exact(table.Texts(d.Method), float64(d.Wins), float64(d.Losses), float64(d.Ties), d.P, d.Lead, d.Low, d.High)...)
	}
	return t
}

func winsTable(v *numbers.View) table.Table {
	c := contestOf(v, 0)
	t := table.Table{
		Title: "Where the leader wins and loses", Header: table.Texts("Problem",
			"Leader's targets", "Best rival", "Rival's targets", "The leader"),
		Note: "The fraction of the targets that is reached on each problem, by " + v.Label(c.subject) + " and by the best of the others.",
	}
	if !v.Large() || len(c.Methods) < 2 {
		return t
	}
	best := c.BestRivals(c.subject)
	for _, s := range v.Suites() {
		t.Begin(fmt.Sprintf("%d-D", s.Dim))
		for _, problem := range s.All {
			if d, shared := best[problem]; shared {
				t.Add(problemCell(v, problem), fractionCell(c.Mean(c.subject, problem)),
					table.Text(v.Label(d.Method)), fractionCell(c.Mean(d.Method, problem)), table.Text(outcomeOf(d)))
			}
		}
	}
	return t
}

func fractionCell(fraction float64) table.Cell {
	return table.Cell{Text: fmt.Sprintf("%.3f", fraction)}
}

func outcomeOf(rival verdict.Duel) string {
	word := []string{"wins", "ties", "loses"}[1+rival.Wins-rival.Losses]
	if rival.P >= verdict.Significance && rival.Ties == 0 {
		word += ", within chance"
	}
	return word
}
