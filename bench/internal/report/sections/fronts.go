package sections

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/pareto"
)

var frontsSection = Section{
	Parts: []Part{{Name: "fronts", Figures: frontsFigure, Scope: EachCell}}, File: frontsFile, Needs: "a problem with several objectives",
}

// maxFronts is the number of problems whose fronts are drawn.
const maxFronts = 12

func withFronts(cell trace.Cell) trace.Cell {
	return slices.DeleteFunc(slices.Clone(cell), func(run trace.Run) bool { return !run.HasFront() || run.Failed() })
}

func frontsFigure(v *numbers.View) []figure.Figure {
	f := figure.Figure{
		Name: "fronts", Title: "The fronts",
		Caption: "The front of each method's median run, as far as it lies inside the reference. " +
			"Of more than two objectives, the first two are shown.",
	}
	f.Panels = perProblem(v, func(problem string) figure.Panel {
		p := figure.Panel{X: figure.Axis{Label: "Objective 1", Digits: 7}, Y: figure.Axis{Label: "Objective 2", Digits: 7}}
		for _, method := range v.Ran(problem) {
			runs := withFronts(v.Cell(problem, method))
			if len(runs) == 0 {
				continue
			}
			slices.SortStableFunc(runs, func(a, b trace.Run) int { return cmp.Compare(a.Regret, b.Regret) })
			front := runs[len(runs)/2].Curves.Front
			s := figure.Series{Style: v.Styles[method], Mark: figure.Scatter}
			for _, point := range front.Points {
				if pareto.Inside(point, front.Reference) {
					s.X, s.Y, s.Shares = append(s.X, point[0]), append(s.Y, point[1]), append(s.Shares, 0.3)
				}
			}
			if s.X != nil {
				p.Series = append(p.Series, s)
			}
		}
		return p
	})
	if len(f.Panels) > maxFronts {
		f.Panels = f.Panels[:maxFronts]
		f.Caption += fmt.Sprintf(" These are the first %d problems.", maxFronts)
	}
	if f.Panels == nil {
		return nil
	}
	return []figure.Figure{f}
}

// frontsFile has a row for each objective of each point, so that problems may differ in their number.
func frontsFile(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("problem", "method", "rep", "point", "objective", "value")}
	for _, problem := range v.Problems {
		for _, method := range v.Ran(problem) {
			for _, run := range withFronts(v.Cell(problem, method)) {
				for i, point := range run.Curves.Front.Points {
					for k, y := range point {
						row := append(table.Texts(problem, method), table.Cell{Text: strconv.Itoa(run.Rep)}, table.Cell{Text: strconv.Itoa(i + 1)})
						t.Add(append(row, table.Cell{Text: strconv.Itoa(k + 1)}, table.Cell{Text: trace.Number(y)})...)
					}
				}
			}
		}
	}
	return t
}
