package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// recover looks in the tables and the traces for what the records lack. It is also how formats 1 and 2 are migrated:
// the first had no records, and the second wrote them last, and without times.
func (f *Folder) recover() error {
	if !f.untidy {
		return nil
	}
	unread := f.recoverRows()
	// Format 2 gave a run without curves a record that is nothing without its row.
	maps.DeleteFunc(f.stored, func(_ trace.Key, run *trace.Run) bool { return run.Curves == nil && run.Steps == 0 && !run.Failed() })
	if err := f.readTable(timingName, timingHeader, f.recoverTimes); err != nil {
		f.warn("%v; those times are left out", err)
	}
	if err := f.recoverTraces(); err != nil {
		return err
	}
	for key := range f.Study.Keys() {
		if unread != nil && f.stored[key] == nil {
			return fmt.Errorf("%w; mend it or delete it", unread)
		}
	}
	return nil
}

// recoverRows takes no row of a file that has a fault.
func (f *Folder) recoverRows() error {
	rows, held := map[trace.Key]*trace.Run{}, map[string]bool{}
	err := f.readTable(runsName, runsHeader[:6], func(c *cells) {
		run, _ := parseRow(c)
		held[run.Method] = true
		switch have := f.stored[run.Key]; {
		case rows[run.Key] != nil:
			c.err = fmt.Errorf("%v is there twice", run.Key)
		case have == nil && f.Study.Has(run.Key) && !f.Study.Imported(run.Method):
			run.Origin, rows[run.Key] = f.originOfRow(run.Key), &run
		case have != nil && have.Curves == nil && f.Format < 3:
			run.Origin, rows[run.Key] = have.Origin, &run
		}
	})
	if err == nil {
		maps.Copy(f.stored, rows)
	}
	if err == nil && len(held) > 0 && f.Format < 3 { // a shard of a merged study named its imports, and had none of their runs
		f.Study = f.Study.KeepingImports(func(method string) bool { return held[method] })
	}
	return err
}

// eitherCode joins the digests of a row that may have come from any of them.
const eitherCode = " or "

// originOfRow is all that can be known of a row that has no record.
func (m Manifest) originOfRow(key trace.Key) trace.Origin {
	origin := m.origin(key)
	origin.Revisions, origin.Code = trace.Revisions{}, strings.Join(m.Code, eitherCode)
	if m.Format < 3 {
		origin.Batch = 0
	}
	return origin.Migrated()
}

func (f *Folder) recoverTimes(c *cells) {
	if run := f.stored[c.key()]; run != nil && run.Timing == (trace.Timing{}) {
		run.Timing = trace.Timing{Method: c.number(timingHeader[3]), Objective: c.number(timingHeader[4]), Calibration: c.number(timingHeader[5])}
	}
}

// recoverTraces never prefers a trace to a record of format 3. It may be left from before a pull, since git ignores traces.
func (f *Folder) recoverTraces() error {
	for key := range f.Study.Keys() {
		have := f.stored[key]
		if have != nil && (f.Format >= 3 && have.Curves != nil || f.worth(have) == greatestWorth) {
			continue
		}
		switch t, err := f.readTrace(key); {
		case errors.Is(err, fs.ErrNotExist):
		case errors.Is(err, trace.ErrNewer):
			return err
		case err != nil:
			f.warn("damaged trace %v", err)
		case have == nil || f.worth(&t.Run) > f.worth(have):
			run := t.Run // a copy, which does not keep the steps in memory
			run.Origin.CPU, run.Timing, f.stored[key], f.untidy = cmp.Or(run.Origin.CPU, f.machine.CPU), run.Timing.Rounded(), &run, true
		}
	}
	return nil
}

const greatestWorth = 1<<5 - 1

// worth ranks the candidates for one run.
func (f *Folder) worth(run *trace.Run) (rank int) {
	for _, merit := range []bool{f.conflict(*run) == "", !run.Failed(), !f.outdated(*run), run.Curves != nil, run.Timing != trace.Timing{}} {
		if rank *= 2; merit {
			rank++
		}
	}
	return rank
}
