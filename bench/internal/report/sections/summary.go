package sections

import (
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Summary is summary.csv: every figure of each cell, at full precision.
func Summary(v *numbers.View) table.Table {
	t := table.Table{Header: table.Texts("problem", "method", "runs", "failed", "successes")}
	for _, m := range measures {
		for _, figure := range []string{"mean", "mean_low", "mean_high", "q1", "median", "q3"} {
			t.Header = append(t.Header, table.Text(m.column+"_"+figure))
		}
	}
	t.Header = append(t.Header, table.Texts("expected_steps_to_1e-2", "expected_steps_to_1e-6", "expected_steps_to_1e-10", "problem_label", "method_label")...)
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
			interval, quartiles := stats.MeanInterval(values), stats.QuartilesOf(values)
			figures = append(figures, stats.Mean(values), interval.Low, interval.High, quartiles.Lower, quartiles.Median, quartiles.Upper)
		}
		row = exact(row, append(figures, expectedSteps(cell)...)...)
		if row = append(row, table.Text(v.StoredLabel(key.Problem)), table.Text(v.StoredLabel(key.Method))); constrained {
			row = exact(row, float64(countFeasible(cell)))
		}
		t.Add(row...)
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
