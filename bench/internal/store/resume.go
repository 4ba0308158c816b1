package store

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Reuse says what to do with stored runs. The zero value keeps those that are current, and
// refuses a folder that has runs of other settings, or the traces of other code.
type Reuse struct {
	// Redo replaces runs that came from other code, data or settings.
	Redo bool
	// MixCode keeps runs that came from other code, and the report says so.
	MixCode bool
	// Recompute makes a run again if it has no trace, though its record is current.
	Recompute bool
}

// ignored is the folder's .gitignore. It leaves the manifest, the records and the report to be committed.
const ignored = "/traces/\n/view/\n/slurm/\n/*.damaged\n.lock\n.*.part\n"

// Adopt makes the folder that of the manifest's study, and of the imports that it holds. It loses no run, and refuses before it writes.
func (f *Folder) Adopt(m Manifest, reuse Reuse) error {
	for _, method := range slices.DeleteFunc(slices.Clone(f.Study.Methods), m.Study.Imported) {
		if f.Study.Imported(method) && slices.Contains(m.Study.Methods, method) {
			return fmt.Errorf("%s holds an import named %s; give the method another name, or choose another --out", f.Dir, method)
		} else if f.Study.Imported(method) {
			m.Study.TakeMethods(study.Study{Imports: f.Study.Imports, Labels: f.Study.Labels}, []string{method})
		}
	}
	former := f.Manifest
	m.Files, m.Code = former.Files, study.Union(m.Code, former.Code)
	f.Manifest, f.reuse = m, reuse
	if err := f.recoverTraces(); err != nil { // format 2 kept a run that had left its study in its trace alone
		return err
	}
	replacing, err := f.admit()
	if err != nil {
		return err
	}
	if err := f.handOver(former, replacing); err != nil {
		return fmt.Errorf("cannot write to %s: %w", f.Dir, err)
	}
	f.packer, _ = gzip.NewWriterLevel(nil, gzip.NoCompression) // the level is a valid one
	return nil
}

// admit judges the stored runs, and reports whether some were made with other settings.
func (f *Folder) admit() (replacing bool, err error) {
	others := 0
	for _, key := range slices.SortedFunc(maps.Keys(f.stored), trace.Key.Compare) {
		run := *f.stored[key]
		disposable := f.reuse.Redo || run.Failed() || f.Study.Unversioned(key.Method) || f.Study.Unversioned(key.Problem)
		const remedy = "%s holds runs made %s; choose another --out, or add --redo to replace them%s"
		switch conflict := f.conflict(run); {
		case !f.Study.Has(key):
			others++
		case conflict != "" && !disposable:
			return false, fmt.Errorf(remedy, f.Dir, "with "+conflict, "")
		case conflict != "":
			replacing = true
		case f.outdated(run) && !disposable && !f.reuse.MixCode && f.Trace(key) != nil: // without traces it is a clone, which git can restore
			return false, fmt.Errorf(remedy, f.Dir, "by "+f.describeCode(run), ", or --mix-code to keep them")
		}
	}
	if others > 0 {
		f.warn("%d earlier runs are not part of this study; they stay in %s, out of the tables", others, f.Path(recordsName))
	}
	return replacing, nil
}

// handOver gives every run a record before it replaces the manifest, beside which a bare row would pass for one of the new study.
func (f *Folder) handOver(former Manifest, replacing bool) error {
	if f.untidy && former.Format > 0 {
		former.Format = trace.Format // first, so that an earlier release never reads these records
		if err := former.write(f.Dir); err != nil {
			return err
		}
		if err := f.tidyRecords(); err != nil {
			return err
		}
	}
	f.untidy = former.Format == 0
	for _, run := range f.stored {
		if inputs := f.upgraded(run.Origin.Inputs); inputs != run.Origin.Inputs {
			run.Origin.Inputs, f.untidy = inputs, true
		}
	}
	if err := f.Prune(func(string) bool { return replacing }); err != nil {
		return err
	}
	if _, err := os.Lstat(f.Path(".gitignore")); err != nil {
		if err := WriteAtomically(f.Path(".gitignore"), []byte(ignored), false); err != nil {
			return err
		}
	}
	return f.tidyRecords()
}

// Done reports whether a run need not be made.
func (f *Folder) Done(key trace.Key) bool { return f.Serves(f.Manifest, f.reuse, key) }

// Serves reports whether the folder holds the run that a manifest asks for. One that failed never serves.
func (f *Folder) Serves(wanted Manifest, reuse Reuse, key trace.Key) bool {
	run := f.stored[key]
	switch {
	case run == nil || run.Failed() || wanted.conflict(*run) != "":
		return false
	case reuse.MixCode && run.Origin.Code != wanted.Code[0]:
		return true
	}
	return !wanted.outdated(*run) && run.Curves != nil && (run.Illustrated() || !wanted.Study.Illustrates(key)) &&
		(run.Curves.Diagnostics != nil || wanted.Study.Diagnostics() == nil) && (!reuse.Recompute || f.Trace(key) != nil)
}

// ErrEdited marks a run that is refused because one of the user's files is not as it was.
var ErrEdited = errors.New("changed while the study ran")

// Save stores a new run. One that only confirms its record leaves that as it is, so that
// checking a committed folder changes none of its files.
func (f *Folder) Save(t *trace.Trace) error {
	origin := f.origin(t.Key)
	origin.Modules, origin.Versions = t.Origin.Modules, t.Origin.Versions
	t.Origin = origin
	if conflict := f.conflict(t.Run); conflict != "" {
		return fmt.Errorf("%v, was made with %s, which %w", t.Key, conflict, ErrEdited)
	}
	if err := f.writeTrace(t); err != nil {
		return err
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.Serves(f.Manifest, Reuse{}, t.Key) && !f.stored[t.Key].SameOutcome(t.Run) {
		f.Contradicted++
	} else if f.Serves(f.Manifest, Reuse{}, t.Key) && !f.reuse.Redo && f.stored[t.Key].Timing != (trace.Timing{}) {
		f.Confirmed++
		return nil
	}
	run := t.Run // a copy, which does not keep the steps in memory
	if err := f.appendRecord(&run); err != nil {
		return err
	}
	f.stored[t.Key], f.machine = &run, f.Machine
	return nil
}

// Flush puts the records in order, and brings the manifest and the rows up to date.
func (f *Folder) Flush() error { return cmp.Or(f.tidyRecords(), f.WriteRows()) }
