package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// tabledBudgets are multiples of the dimension.
var tabledBudgets = []int{10, 20, 50, 100, 200}

const (
	ecdfMeaning = "The fraction of COCO's 51 targets, regrets from 100 down to 1e-8, that the best point evaluated reaches within a budget. Each problem counts alike."
	ecdfBand    = " Bands are 95% intervals over the runs, and no run is restarted."
)

// ecdfFile is ecdf.csv. In a folder of an earlier format it stays as that format defined it, with each method on all its own problems.
func (r *results) ecdfFile() table.Table {
	t := table.Table{Header: table.Texts("method", "dim", "budget_per_dim", "fraction", "low", "high")}
	for _, s := range r.suites() {
		if r.inPlace && r.folder.Format < 3 {
			s.Methods, s.Problems = r.Methods, s.all
		}
		for _, e := range r.entrants(s) {
			for _, multiple := range tabledBudgets {
				if multiple*s.dim <= e.budget {
					estimate := runtimes.ECDF(e.cells, multiple*s.dim)
					t.Add(exact(table.Texts(e.method), float64(s.dim), float64(multiple), estimate.Fraction, estimate.Low, estimate.High)...)
				}
			}
		}
	}
	return t
}

// exact appends numbers at full precision.
func exact(row []table.Cell, values ...float64) []table.Cell {
	for _, value := range values {
		row = append(row, table.Cell{Text: trace.Number(value)})
	}
	return row
}

func (r *results) ecdfTables() []table.Table {
	t := table.Table{Title: "Targets reached", Header: table.Texts("Method"), Note: ecdfMeaning + " d is the dimension, and ± gives a 95% interval over the runs." + r.leftOutOfSuites()}
	suites, longest := r.suites(), 0.0
	for _, s := range suites {
		for _, e := range r.entrants(s) {
			longest = max(longest, float64(e.budget)/float64(s.dim))
		}
	}
	multiples := slices.DeleteFunc(slices.Clone(tabledBudgets), func(multiple int) bool { return float64(multiple) > longest })
	for _, multiple := range multiples {
		t.Header = append(t.Header, table.Text(fmt.Sprint(multiple, "d")))
	}
	if slices.ContainsFunc(suites, func(s suite) bool { return s.Budget%s.dim != 0 || !slices.Contains(multiples, s.Budget/s.dim) }) {
		multiples, t.Header = append(multiples, 0), append(t.Header, table.Text(map[bool]string{true: "Whole budget", false: "Common budget"}[r.ground.Notes == nil]))
	}
	for _, s := range suites {
		t.Begin(s.title())
		for _, row := range r.ecdfRows(s, multiples) {
			t.Add(row...)
		}
	}
	return []table.Table{t}
}

func counted(problems int) string {
	if problems == 1 {
		return "1 problem"
	}
	return fmt.Sprint(problems, " problems")
}

// ecdfRows takes a multiple of 0 for the common budget. It marks the best of each column, as it is printed.
func (r *results) ecdfRows(s suite, multiples []int) (rows [][]table.Cell) {
	entrants := r.entrants(s)
	for _, e := range entrants {
		rows = append(rows, []table.Cell{r.methodCell(e.method)})
	}
	for _, multiple := range multiples {
		column, scores := make([]table.Cell, len(entrants)), make([]float64, len(entrants))
		for i, e := range entrants {
			column[i], scores[i] = table.Number(math.NaN()), math.NaN()
			if budget := cmp.Or(multiple*s.dim, s.Budget); budget <= e.budget {
				estimate := runtimes.ECDF(e.cells, budget)
				text := strconv.FormatFloat(estimate.Fraction, 'f', 3, 64)
				printed, _ := strconv.ParseFloat(text, 64)
				column[i].Text, scores[i] = fmt.Sprintf("%s ± %.3f", text, max(estimate.High-estimate.Fraction, estimate.Fraction-estimate.Low)), 1-printed
			}
		}
		if len(entrants) > 1 {
			markBest(column, scores)
		}
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}

// logBudgets are about 30 to a decade, from the first to the last.
func logBudgets(first, last int) (budgets []int) {
	for budget := first; budget < last; budget += max(1, budget/12) {
		budgets = append(budgets, budget)
	}
	return append(budgets, last)
}

// ecdfPanel draws each entrant's curve, which gives the estimate at each budget up to its last.
func (r *results) ecdfPanel(title string, s suite, curve func(entrant) (last int, at func(budget int) runtimes.Estimate)) figure.Panel {
	p := figure.Panel{
		Title: title, X: figure.Axis{Label: "Evaluations / dimension", Log: true, Min: 1, Max: 2},
		Y: figure.Axis{Label: "Fraction of targets reached"},
	}
	if len(s.Problems) == 1 {
		p.Problems = r.labels(s.Problems)
	}
	for _, e := range r.entrants(s) {
		last, at := curve(e)
		series := figure.Series{Style: r.styles[e.method]}
		for _, budget := range logBudgets(min(s.dim, last), last) {
			estimate := at(budget)
			series.X, series.Y = append(series.X, float64(budget)/float64(s.dim)), append(series.Y, estimate.Fraction)
			series.Low, series.High = append(series.Low, estimate.Low), append(series.High, estimate.High)
		}
		p.Series, p.X.Max = append(p.Series, series), max(p.X.Max, float64(last)/float64(s.dim))
	}
	return p
}

func singleRuns(e entrant) (int, func(int) runtimes.Estimate) {
	return e.budget, func(budget int) runtimes.Estimate { return runtimes.ECDF(e.cells, budget) }
}

func (r *results) ecdfFigures() []figure.Figure {
	figures := []figure.Figure{{Name: "ecdf", Title: "Targets reached against budget", Caption: ecdfMeaning + ecdfBand + r.leftOutOfSuites()}}
	for _, s := range r.suites() {
		figures[0].Panels = append(figures[0].Panels, r.ecdfPanel(s.title(), s, singleRuns))
		var groups []string
		members := map[string][]string{}
		for _, problem := range s.Problems {
			if group := r.traits[problem].Group; group != "" {
				if members[group] = append(members[group], problem); len(members[group]) == 1 {
					groups = append(groups, group)
				}
			}
		}
		f := figure.Figure{
			Name: fmt.Sprintf("ecdf-groups-%dd", s.dim), Title: fmt.Sprintf("Groups of functions in %d-D", s.dim),
			Caption: fmt.Sprintf("The targets reached in %d-D, for each group of functions.", s.dim) + ecdfBand + s.Note("Here"),
		}
		for _, group := range groups {
			part := s
			part.Problems = members[group]
			f.Panels = append(f.Panels, r.ecdfPanel(fmt.Sprintf("%d-D: %s", s.dim, group), part, singleRuns))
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
