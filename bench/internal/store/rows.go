package store

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

const (
	runsName   = "runs.csv"
	timingName = "timing.csv"
)

var (
	runsHeader = []string{
		"problem", "method", "rep", "steps", "regret", "stop", "value", "best_regret",
		"steps_to_1e-2", "steps_to_1e-6", "steps_to_1e-10", "detail", "rounds",
	}
	timingHeader = []string{"problem", "method", "rep", "method_seconds", "objective_seconds", "calibration_seconds"}
)

func row(run trace.Run) []string {
	row := []string{
		run.Problem, run.Method, strconv.Itoa(run.Rep), strconv.Itoa(run.Steps), trace.Number(run.Regret), string(run.Stop),
		trace.Number(run.Value), trace.Number(run.BestRegret),
	}
	for _, steps := range run.StepsTo {
		row = append(row, strings.TrimPrefix(strconv.Itoa(steps), "0")) // never is an empty cell
	}
	return append(row, textfile.SpreadsheetText(study.OneLine(run.Detail)), strconv.Itoa(run.Rounds))
}

func clockCell(run trace.Run, step int) string {
	if !run.Timed() || step == 0 {
		return ""
	}
	return trace.Number(run.ClockAt(step))
}

func timingRow(run trace.Run) []string {
	seconds := func(value float64) string { return strconv.FormatFloat(value, 'g', 4, 64) }
	return []string{
		run.Problem, run.Method, strconv.Itoa(run.Rep), seconds(run.Timing.Method),
		seconds(run.Timing.Objective), seconds(run.Timing.Calibration),
	}
}

func (f *Folder) rows() map[string][]byte {
	var rows, times bytes.Buffer
	rowWriter, timeWriter := csv.NewWriter(&rows), csv.NewWriter(&times)
	runs, columns := f.Runs(), len(runsHeader)
	if legacy.WithoutRounds(runs) {
		columns--
	}
	header, timed := runsHeader[:columns:columns], slices.ContainsFunc(runs, trace.Run.Timed)
	if timed {
		header = append(header, "clock", "clock_to_1e-6")
	}
	_, _ = rowWriter.Write(header), timeWriter.Write(timingHeader) // a buffer takes every write
	for _, run := range runs {
		cells := row(run)[:columns]
		if timed {
			cells = append(cells, clockCell(run, run.Steps), clockCell(run, run.StepsTo[1]))
		}
		_ = rowWriter.Write(cells)
		if !f.Study.Imported(run.Method) {
			_ = timeWriter.Write(timingRow(run))
		}
	}
	rowWriter.Flush()
	timeWriter.Flush()
	return map[string][]byte{runsName: rows.Bytes(), timingName: times.Bytes()}
}

// Rows is the text of runs.csv, as the records give it.
func (f *Folder) Rows() []byte { return f.rows()[runsName] }

// WriteRows derives runs.csv and timing.csv.
func (f *Folder) WriteRows() error { return f.Publish(f.rows()) }

// WarnOfEditedRows is for a user who may expect an edit to those files to count.
func (f *Folder) WarnOfEditedRows() {
	for name, derived := range f.rows() {
		if text, err := textfile.Read(f.Path(name), legacy.LargestRows); err == nil && !f.untidy && text != string(derived) {
			f.warn("%s is not as the records give it; the records count, and \"bench report\" writes it again", f.Path(name))
		}
	}
}

// IsRows reports whether a derived file is one that WriteRows writes.
func IsRows(name string) bool { return name == runsName || name == timingName }
