package sections

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study"
)

var ecdfSection = Section{Parts: []Part{{Name: "ecdf", Figures: ecdfFigures, Scope: EachMethod, OfOneProblem: true}, ecdfTablePart}}

var ecdfTablePart = Part{Name: "ecdf", Table: ecdfTable, Scope: EachMethod}

// tabledBudgets are multiples of the dimension.
var tabledBudgets = []int{10, 20, 50, 100, 200}

func ecdfMeaning(v *numbers.View) string {
	return "The fraction of the targets that the best point evaluated reaches within a budget. Each problem counts alike." +
		v.Targets.Meaning(v.Problems)
}

const (
	ecdfIntervals = " 95% intervals over the runs, and are left out if fewer than six runs differ."
	ecdfBand      = " No run is restarted. Bands are" + ecdfIntervals
)

// ECDFFile is ecdf.csv. Formats 1 and 2 defined it with each method on all its own problems, COCO's
// targets and Student's band, and it stays so in their folders.
func ECDFFile(v *numbers.View, earlierFormat bool) table.Table {
	t := table.Table{Header: table.Texts("method", "dim", "budget_per_dim", "fraction", "low", "high")}
	ecdf := v.Targets.ECDF
	if earlierFormat {
		ecdf = runtimes.TargetsOf(study.Study{Problems: v.Problems, ChosenTargets: "absolute"}, nil).StudentECDF
	}
	for _, s := range v.Suites() {
		if earlierFormat {
			s.Methods, s.Problems = v.Methods, s.All
		}
		for _, e := range v.Entrants(s) {
			for _, multiple := range tabledBudgets {
				if multiple*s.Dim <= e.Budget {
					estimate := ecdf(e.Cells, multiple*s.Dim)
					t.Add(exact(table.Texts(e.Method), float64(s.Dim), float64(multiple), estimate.Fraction, estimate.Low, estimate.High)...)
				}
			}
		}
	}
	return t
}

func ecdfTable(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Targets reached", Header: table.Texts("Method"),
		Note: ecdfMeaning(v) + " d is the dimension. The margins are" + ecdfIntervals + leftOutOfSuites(v),
	}
	suites, longest := v.Suites(), 0.0
	for _, s := range suites {
		for _, e := range v.Entrants(s) {
			longest = max(longest, float64(e.Budget)/float64(s.Dim))
		}
	}
	multiples := slices.DeleteFunc(slices.Clone(tabledBudgets), func(multiple int) bool { return float64(multiple) > longest })
	for _, multiple := range multiples {
		t.Header = append(t.Header, table.Text(fmt.Sprint(multiple, "d")))
	}
	if slices.ContainsFunc(suites, func(s numbers.Suite) bool { return s.Budget%s.Dim != 0 || !slices.Contains(multiples, s.Budget/s.Dim) }) {
		heading := "Whole budget"
		if v.Ground.Notes != nil {
			heading = "Common budget"
		}
		multiples, t.Header = append(multiples, 0), append(t.Header, table.Text(heading))
	}
	for _, s := range suites {
		t.Begin(suiteTitle(s))
		for _, row := range ecdfRows(v, s, multiples) {
			t.Add(row...)
		}
	}
	return t
}

// ecdfRows takes a multiple of 0 for the common budget. It marks the best of each column, as it is printed.
func ecdfRows(v *numbers.View, s numbers.Suite, multiples []int) (rows [][]table.Cell) {
	entrants := v.Entrants(s)
	for _, e := range entrants {
		rows = append(rows, []table.Cell{methodCell(v, e.Method)})
	}
	for _, multiple := range multiples {
		column, scores := make([]table.Cell, len(entrants)), make([]float64, len(entrants))
		for i, e := range entrants {
			column[i], scores[i] = table.Number(math.NaN()), math.NaN()
			if budget := cmp.Or(multiple*s.Dim, s.Budget); budget <= e.Budget {
				estimate := v.Targets.ECDF(e.Cells, budget)
				column[i] = fractionCell(estimate.Fraction)
				printed, _ := strconv.ParseFloat(column[i].Text, 64)
				scores[i] = 1 - printed
				if margin := max(estimate.High-estimate.Fraction, estimate.Fraction-estimate.Low); !math.IsNaN(margin) {
					column[i] = table.PlusMinus(column[i].Text, fractionCell(margin).Text)
				}
			}
		}
		table.Rank(column, scores)
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}

// logBudgets are about 30 to a decade, from the dimension to the last, with those at which the axis has its ticks.
func logBudgets(dim, last int) (budgets []int) {
	for budget := dim; budget < last; budget += max(1, budget/12) {
		budgets = append(budgets, budget)
	}
	for decade := dim; decade < last; decade *= 10 {
		budgets = append(budgets, decade, min(2*decade, last), min(5*decade, last))
	}
	return slices.Compact(slices.Sorted(slices.Values(append(budgets, last))))
}

// ecdfPanel draws each entrant's curve, which gives the estimate at each budget up to its last.
func ecdfPanel(v *numbers.View, title string, s numbers.Suite,
	curve func(numbers.Entrant) (last int, at func(budget int) runtimes.Estimate)) figure.Panel {
	p := figure.Panel{
		Title: title, X: figure.Axis{Label: "Evaluations / dimension", Log: true, Min: 1, Max: 2},
		Y: figure.Axis{Label: "Fraction of targets reached"},
	}
	for _, e := range v.Entrants(s) {
		last, at := curve(e)
		series := figure.Series{Style: v.Styles[e.Method]}
		for _, budget := range logBudgets(s.Dim, last) {
			estimate := at(budget)
			series.X = append(series.X, float64(budget)/float64(s.Dim))
			series.Y = append(series.Y, estimate.Fraction)
			series.Low, series.High = append(series.Low, estimate.Low), append(series.High, estimate.High)
		}
		p.Series, p.X.Max = append(p.Series, series), max(p.X.Max, float64(last)/float64(s.Dim))
	}
	return p
}

func ecdfFigures(v *numbers.View) []figure.Figure {
	singleRuns := func(e numbers.Entrant) (int, func(int) runtimes.Estimate) {
		return e.Budget, func(budget int) runtimes.Estimate { return v.Targets.ECDF(e.Cells, budget) }
	}
	figures := []figure.Figure{
		{Name: "ecdf", Title: "Targets reached against budget", Caption: ecdfMeaning(v) + ecdfBand + leftOutOfSuites(v)},
	}
	for _, s := range v.Suites() {
		title := suiteTitle(s)
		if len(s.Problems) == 1 {
			title = v.Label(s.Problems[0])
		}
		figures[0].Panels = append(figures[0].Panels, ecdfPanel(v, title, s, singleRuns))
		var groups []string
		members := map[string][]string{}
		for _, problem := range s.Problems {
			if group := v.Traits[problem].Group; group != "" {
				members[group] = append(members[group], problem)
				if len(members[group]) == 1 {
					groups = append(groups, group)
				}
			}
		}
		f := figure.Figure{
			Name: fmt.Sprintf("ecdf-groups-%dd", s.Dim), Title: fmt.Sprintf("Groups of functions in %d-D", s.Dim),
			Caption: fmt.Sprintf("The targets reached in %d-D, for each group of functions.", s.Dim) + ecdfBand + s.Note("Here"),
		}
		for _, group := range groups {
			part := s
			part.Problems = members[group]
			f.Panels = append(f.Panels, ecdfPanel(v, fmt.Sprintf("%d-D: %s", s.Dim, group), part, singleRuns))
		}
		if len(groups) > 1 {
			figures = append(figures, f)
		}
	}
	for _, f := range figures {
		shareHeight(f.Panels)
	}
	return figures
}

// shareHeight gives the panels one axis, from 0 to the tenth above their highest curve.
func shareHeight(panels []figure.Panel) {
	top := 0.0
	for _, p := range panels {
		for _, series := range p.Series {
			top = max(top, slices.Max(series.Y))
		}
	}
	for i := range panels {
		panels[i].Y.Max = min(math.Floor(10*top+1.2)/10, 1.02)
	}
}
