package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// recover looks in the tables and the traces for what the records lack.
func (f *Folder) recover() error {
	if !f.untidy {
		return nil
	}
	tables := legacy.Tables{Format: f.Format, Study: &f.Study, Runs: f.stored, Origin: f.originOfRow}
	unread := tables.ReadRows(f.Path(runsName))
	if err := tables.ReadTimes(f.Path(timingName)); err != nil {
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

// eitherCode joins the digests of a row that may have come from any of them.
const eitherCode = " or "

// originOfRow is all that can be known of a row that has no record.
func (m Manifest) originOfRow(key trace.Key) trace.Origin {
	origin := m.origin(key)
	origin.Revisions, origin.Code = trace.Revisions{}, strings.Join(m.Code, eitherCode)
	return origin
}

// recoverTraces never prefers a trace to a whole record. It may be left from before a pull, since git ignores traces.
func (f *Folder) recoverTraces() error {
	for key := range f.Study.Keys() {
		have := f.stored[key]
		if have != nil && (!legacy.Is(f.Format) && have.Curves != nil || f.worth(have) == greatestWorth) {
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
		rank *= 2
		if merit {
			rank++
		}
	}
	return rank
}
