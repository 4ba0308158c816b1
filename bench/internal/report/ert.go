package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/analysis/runtimes"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// tabledTargets are those of COCO's tables, and its final one.
var tabledTargets = []float64{1e1, 1, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-8}

const ertMeaning = "The expected running time (ERT) is the evaluations of all runs, each until its best point reaches the target, divided by the runs that do. Each instance has the same weight."

func targetName(target float64) string {
	return fmt.Sprintf("1e%.0f", math.Round(math.Log10(target))+0)
}

func (r *results) trialsOn(problem, method string) trace.Cell {
	return r.withCourses(r.ground.Trials(problem, method))
}

// ertFile is ert.csv.
func (r *results) ertFile() table.Table {
	t := table.Table{Header: table.Texts("problem", "method", "dim", "target", "ert", "successes", "runs")}
	r.eachCell(func(problem, method string, _ trace.Cell) {
		cell := r.trialsOn(problem, method)
		for i := 0; i < len(tabledTargets) && len(cell) > 0; i++ {
			ert, successes := runtimes.ERT(cell, tabledTargets[i])
			t.Add(exact(table.Texts(problem, method), float64(cell.Dim()), tabledTargets[i], ert, float64(successes), float64(len(cell)))...)
		}
	})
	return t
}

func (r *results) ertTables() []table.Table {
	t := table.Table{
		Title: "Expected running times", Header: table.Texts("Problem", "Method"),
		Note: ertMeaning + " Each column is a target of regret, and the lowest for a problem is marked.",
	}
	for _, target := range tabledTargets {
		t.Header = append(t.Header, table.Text(targetName(target)))
	}
	t.Header = append(t.Header, table.Text("Runs at 1e-8"))
	for _, s := range r.suites() {
		t.Begin(fmt.Sprintf("%d-D, %s", s.dim, counted(len(s.all))))
		for _, problem := range s.all {
			for _, row := range r.ertRows(problem) {
				t.Add(row...)
			}
		}
	}
	return []table.Table{t}
}

func (r *results) ertRows(problem string) (rows [][]table.Cell) {
	ran := r.ran(problem)
	for _, method := range ran {
		rows = append(rows, []table.Cell{r.problemCell(problem), r.methodCell(method)})
	}
	successes := make([]int, len(ran))
	for _, target := range tabledTargets {
		column, erts := make([]table.Cell, len(ran)), make([]float64, len(ran))
		for i, method := range ran {
			erts[i], successes[i] = runtimes.ERT(r.trialsOn(problem, method), target)
			column[i], erts[i] = table.Number(erts[i]), table.Printed(erts[i])
		}
		if len(ran) > 1 {
			markBest(column, erts)
		}
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	for i, method := range ran {
		rows[i] = append(rows[i], outOf(successes[i], r.trialsOn(problem, method)))
	}
	return rows
}

func (r *results) scalingFigure() []figure.Figure {
	f := figure.Figure{Name: "scaling", Title: "Scaling with dimension", Caption: "ERT / dimension against dimension. Each function has the hardest target that some method " +
		"reaches in every dimension, and a method has no point where none of its runs does. " + ertMeaning}
	var functions []string
	members := map[string][]suite{}
	for _, s := range r.suites() {
		for _, problem := range s.all {
			function := r.traits[problem].Function
			if members[function] = append(members[function], suite{dim: s.dim, all: []string{problem}}); len(members[function]) == 2 {
				functions = append(functions, function)
			}
		}
	}
	for _, function := range functions {
		f.Panels = append(f.Panels, r.scalingPanel(cmp.Or(r.traits[members[function][0].all[0]].Title, function), members[function]))
	}
	return []figure.Figure{f}
}

// scalingPanel takes a suite of one problem for each dimension.
func (r *results) scalingPanel(title string, dims []suite) figure.Panel {
	ertOf := func(s suite, method string, target float64) float64 {
		ert, _ := runtimes.ERT(r.trialsOn(s.all[0], method), target)
		return ert
	}
	target := 100.0
	for _, harder := range tabledTargets {
		if !slices.ContainsFunc(dims, func(s suite) bool {
			return !slices.ContainsFunc(r.Methods, func(method string) bool { return ertOf(s, method, harder) < math.Inf(1) })
		}) {
			target = harder
		}
	}
	p := figure.Panel{
		Title: title + ", to " + targetName(target), Y: figure.Axis{Label: "ERT / dimension", Log: true},
		X: figure.Axis{Label: "Dimension", Log: true, Min: float64(dims[0].dim) / 1.2, Max: float64(dims[len(dims)-1].dim) * 1.2, Names: map[float64]string{}},
	}
	for _, s := range dims {
		p.Problems = append(p.Problems, r.Label(s.all[0]))
	}
	for _, method := range r.Methods {
		series := figure.Series{Style: r.styles[method], Mark: figure.Joined}
		for _, s := range dims {
			p.X.Names[float64(s.dim)] = fmt.Sprint(s.dim)
			if ert := ertOf(s, method, target); ert < math.Inf(1) {
				series.X, series.Y = append(series.X, float64(s.dim)), append(series.Y, ert/float64(s.dim))
			}
		}
		if series.X != nil {
			p.Series = append(p.Series, series)
		}
	}
	return p
}
