package sections

import (
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// fewestResampled runs give limits of the mean. On our own studies, those from five held it little more than half the time.
const fewestResampled = 16

// Summary is summary.csv: every figure of each cell, at full precision.
func Summary(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("problem", "method", "runs", "failed", "successes")}
	for _, m := range measures {
		for _, figure := range []string{"mean", "mean_low", "mean_high", "q1", "median", "q3"} {
			t.Header = append(t.Header, table.Text(m.column+"_"+figure))
		}
	}
	t.Header = append(t.Header, table.Texts("expected_steps_to_1e-2",
		"expected_steps_to_1e-6", "expected_steps_to_1e-10", "problem_label", "method_label")...)
	constrained := len(v.ProblemsWhere(isConstrained)) > 0
	if constrained {
		t.Header = append(t.Header, table.Text("feasible"))
	}
	for key, cell := range v.Cells() {
		row := table.Texts(key.Problem, key.Method)
		for _, count := range []int{len(cell), len(cell) - len(cell.Finished()), cell.CountWithin(trace.SuccessLevel)} {
			row = append(row, table.Cell{Text: strconv.Itoa(count)})
		}
		var figures []float64
		for _, m := range measures {
			values := cell.Finished().Values(m.of)
			interval, quartiles := stats.NoInterval, stats.QuartilesOf(values)
			if len(values) >= fewestResampled || len(values) == 1 || cell[0].Origin.Batch == 0 { // the last two are as earlier formats defined them
				interval = stats.Bootstrap(values)
			}
			figures = append(figures, stats.Mean(values), interval.Low, interval.High, quartiles.Lower, quartiles.Median, quartiles.Upper)
		}
		row = exact(row, append(figures, expectedSteps(cell)...)...)
		row = append(row, table.Text(v.StoredLabel(key.Problem)), table.Text(v.StoredLabel(key.Method)))
		if constrained {
			row = exact(row, float64(countFeasible(cell)))
		}
		t.Add(row...)
	}
	return t
}

// CellsFile is cells.csv, in which each key has a column, so that a result can be plotted against it.
func CellsFile(v *numbers.View) table.Table {
	names := []string{"problem", "method", "problem_name", "method_name"}
	figures := []string{"runs", "targets", "regret_median", "regret_mean", "value_mean", "steps_mean"}
	keys := v.KeyColumns(v.Traits, slices.Concat(names, figures))
	for _, column := range keys {
		names = append(names, column.Heading)
	}
	t, c := table.Table{Header: table.Texts(append(names, figures...)...)}, contestOf(v, 0)
	for key, cell := range v.Cells() {
		row := table.Texts(key.Problem, key.Method, spec.Name(key.Problem), spec.Name(key.Method))
		for _, column := range keys {
			row = append(row, table.Value(column.Values[key.Problem]+column.Values[key.Method]))
		}
		runs := cell.Finished()
		t.Add(exact(row, float64(len(cell)), c.Mean(key.Method, key.Problem), medianRegret(runs),
			measures[0].mean(runs), stats.Mean(runs.Values(valueOf)), measures[1].mean(runs))...)
	}
	return t
}

// expectedSteps gives the expected evaluations to each of trace.Targets.
func expectedSteps(cell trace.Cell) []float64 {
	var expected []float64
	for i := range trace.Targets {
		reached := cell.Values(func(run trace.Run) float64 { return float64(run.StepsTo[i]) })
		expected = append(expected, stats.ERT(reached, cell.Values(trace.Steps)))
	}
	return expected
}
