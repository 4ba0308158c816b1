package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func (f *Folder) tracePath(key trace.Key) string {
	return filepath.Join(f.Dir, "traces", spec.FileName(key.Problem), spec.FileName(key.Method), strconv.Itoa(key.Rep)+".csv")
}

// Traced reports whether a stored run has its trace.
func (f *Folder) Traced(key trace.Key) bool { return f.stored[key].traced }

// Trace reads all the steps of a run.
func (f *Folder) Trace(key trace.Key) (*trace.Trace, error) {
	file, err := os.Open(f.tracePath(key))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	t, err := trace.Decode(file)
	if err == nil && t.Key != key {
		err = fmt.Errorf("it holds another run, %v", t.Key)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	t.Key = key // shares its strings with the study
	if stated, own := f.Study.StatedMinimum(key.Problem); own && !math.IsInf(stated, 1) {
		t.Minimum = stated // it may have been corrected
	}
	t.Summarise(f.Study.Diagnostics()...)
	return t, nil
}

// addTraces takes in each trace that admit accepts, and names each damaged file.
func (f *Folder) addTraces(admit func(trace.Run) (bool, error)) error {
	for key := range f.Study.Keys() {
		have, found := f.stored[key]
		t, err := f.Trace(key)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case errors.Is(err, trace.ErrNewer):
			return err
		case err != nil:
			f.warn("damaged record %v; its run must be done again", err)
			if have.damaged = true; found {
				f.stored[key] = have
			}
		case found && f.outdated(t.Run) && !f.outdated(have.Run):
			// A pull brings new records, and leaves the old traces, which git ignores.
		default:
			admitted, err := admit(t.Run)
			if err != nil {
				return err
			}
			if t.Origin.CPU = cmp.Or(t.Origin.CPU, f.firstMachine().CPU); admitted {
				f.keep(t.Run, true)
			}
		}
	}
	return nil
}

// confirms reports whether a run only repeats a stored one.
func (e entry) confirms(run trace.Run) bool {
	return e.Steps > 0 && e.Origin.SameCode(run.Origin) && e.Origin.Seed == run.Origin.Seed && e.SameOutcome(run)
}

// keep stores a run. One that confirms the stored run leaves it its times and its
// provenance, so that checking a committed folder changes none of its files.
func (f *Folder) keep(run trace.Run, traced bool) {
	if have := f.stored[run.Key]; have.confirms(run) && have.Course != nil && have.Timing != (trace.Timing{}) {
		run.Timing, run.Origin.Code, run.Origin.CPU = have.Timing, have.Origin.Code, have.Origin.CPU
	}
	f.stored[run.Key] = entry{Run: run, traced: traced}
}

// Save stores a new run.
func (f *Folder) Save(t *trace.Trace) error {
	t.Origin = f.origin(t.Key)
	if err := f.writeTrace(t); err != nil {
		return err
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	switch have, found := f.stored[t.Key]; {
	case have.confirms(t.Run) && have.Course != nil && !have.Failed() && !f.reuse.Redo:
		f.Confirmed++
	case found && !have.Failed() && !f.outdated(have.Run) && !have.confirms(t.Run):
		f.Contradicted++
		fallthrough
	default:
		delete(f.stored, t.Key)
		f.fresh = true
	}
	f.keep(t.Run, true)
	return nil
}

// writeTrace does not sync. That would cost more than a cheap run, and the checksum exposes what a power cut spoils.
func (f *Folder) writeTrace(t *trace.Trace) error {
	return writeAtomically(f.tracePath(t.Key), t.Encode, false)
}
