package sections

import (
	_ "embed"
	"encoding/csv"
	"math"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

//go:embed published.csv
var publishedFile string

// published returns the paper's figure in a column of published.csv, or NaN if it gives none.
func published(problem, method, column string) float64 {
	reader := csv.NewReader(strings.NewReader(publishedFile))
	reader.Comment = '#'
	rows, _ := reader.ReadAll()
	for _, row := range rows {
		for i, text := range row {
			if value, err := strconv.ParseFloat(text, 64); err == nil && row[0] == problem && row[1] == method && rows[0][i] == column {
				return value
			}
		}
	}
	return math.NaN()
}

// globalBasinLevel is below every other local minimum of the six problems. The
// nearest is on Hartmann 6D, at a transformed regret of 0.113.
const globalBasinLevel = 0.1

var (
	publishedSection = Section{
		Parts: []Part{{Name: "published", Table: besidePublished, Scope: EachCell, Headline: true, Opens: true}}, File: besidePublished,
	}
	missesSection = Section{Parts: []Part{{Name: "misses", Table: misses, Scope: EachCell, Headline: true}}, File: misses}
)

func besidePublished(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Beside the published table",
		Note: "Means, published and measured here." + noMeanIntervals +
			" A run found the global basin if its regret is under 0.1, which no other basin of these problems reaches.",
		Header: table.Texts("Problem", "Method", "Published regret", "Regret", "Published steps", "Steps",
			"Published steps × regret", "Steps × regret", "Median regret", "Global basin"),
	}
	for key, cell := range v.Cells() {
		row := []table.Cell{problemCell(v, key.Problem), methodCell(v, key.Method)}
		for _, m := range measures {
			row = append(row, table.Number(published(key.Problem, key.Method, m.column)), flagged(v, meanCell(cell.Finished().Values(m.of)), cell))
		}
		t.Add(append(row, table.Number(medianRegret(cell.Finished())), outOf(cell.CountWithin(globalBasinLevel), cell))...)
	}
	return t
}

func misses(v *numbers.View) table.Table {
	t := table.Table{
		Title: "Runs that end above 1e-6", Note: "The published counts are of 35 runs." + noMeanIntervals,
		Header: table.Texts("Problem", "Method", "Published misses", "Misses", "Mean regret", "Mean steps"),
	}
	for key, cell := range v.Cells() {
		t.Add(problemCell(v, key.Problem), methodCell(v, key.Method), table.Number(published(key.Problem, key.Method, "misses")),
			outOf(len(cell)-cell.CountWithin(trace.SuccessLevel), cell),
			meanCell(cell.Finished().Values(trace.Regret)), meanCell(cell.Finished().Values(trace.Steps)))
	}
	return t
}
