package legacy

import (
	"fmt"
	"maps"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Tables are a folder's runs.csv and timing.csv, as the source of what its records lack.
// That also serves a later folder whose records were lost.
type Tables struct {
	Format int
	Study  *study.Study
	// Runs has those of the records, and is added to.
	Runs map[trace.Key]*trace.Run
	// Origin is what the manifest says of a run.
	Origin func(trace.Key) trace.Origin
}

// ReadRows takes no row of a file that has a fault.
func (t Tables) ReadRows(path string) error {
	// Format 2 gave a run without curves a record that is nothing without its row.
	defer maps.DeleteFunc(t.Runs, func(_ trace.Key, run *trace.Run) bool { return run.Curves == nil && run.Steps == 0 && !run.Failed() })
	rows, held := map[trace.Key]*trace.Run{}, map[string]bool{}
	err := readTable(path, []string{"steps", "regret", "stop"}, func(c *cells) {
		run, _ := parseRow(c)
		held[run.Method] = true
		switch have := t.Runs[run.Key]; {
		case rows[run.Key] != nil:
			c.err = fmt.Errorf("%v is there twice", run.Key)
		case have == nil && t.Study.Has(run.Key) && !t.Study.Imported(run.Method):
			run.Origin, rows[run.Key] = Origin(t.Origin(run.Key)), &run
			if Is(t.Format) {
				run.Origin.Batch = 0
			}
		case have != nil && have.Curves == nil && Is(t.Format):
			run.Origin, rows[run.Key] = have.Origin, &run
		}
	})
	if err != nil {
		return err
	}
	maps.Copy(t.Runs, rows)
	if len(held) > 0 && Is(t.Format) { // a shard of a merged study named its imports, and had none of their runs
		*t.Study = t.Study.KeepingImports(func(method string) bool { return held[method] })
	}
	return nil
}

// ReadTimes gives them to the runs that have none.
func (t Tables) ReadTimes(path string) error {
	columns := []string{"method_seconds", "objective_seconds", "calibration_seconds"}
	return readTable(path, columns, func(c *cells) {
		if run := t.Runs[c.key()]; run != nil && run.Timing == (trace.Timing{}) {
			run.Timing = trace.Timing{Method: c.number(columns[0]), Objective: c.number(columns[1]), Calibration: c.number(columns[2])}
		}
	})
}
