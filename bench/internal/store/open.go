package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Reuse says what to do with stored runs. The zero value keeps those that are
// current, and refuses a folder that has traces of any other.
type Reuse struct {
	// Redo replaces runs that came from other code, data or settings.
	Redo bool
	// MixCode keeps runs that came from other code, and the report says so.
	MixCode bool
	// Recompute makes a run again if it has no trace, though its record is current.
	Recompute bool
}

// reserved are the names that a study writes at the top of its folder.
var reserved = []string{runsName, timingName, recordsName, "summary.csv", "tables.md", "tables.tex", "report.html", "traces"}

// Open locks a new or existing folder for the manifest's study, and finds the
// runs that it already holds. The caller must Close it.
func Open(dir string, manifest Manifest, reuse Reuse, warn Warn) (*Folder, error) {
	f := &Folder{Dir: dir, Manifest: manifest, reuse: reuse, warn: warn, stored: map[trace.Key]entry{}}
	if _, err := f.previous(); err != nil { // before locking, which would leave a file in a stranger's folder
		return nil, err
	}
	var err error
	if f.unlock, err = lockFolder(dir, warn); err != nil {
		return nil, err
	}
	if err := f.reconcile(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// previous returns the folder as its stored manifest describes it, or nil if it is new.
func (f *Folder) previous() (*Folder, error) {
	if info, err := os.Stat(f.Dir); err != nil || !info.IsDir() {
		return nil, nil // making the folder will say what is wrong with its path
	}
	manifest, err := ReadManifest(f.Path(ManifestName))
	if !errors.Is(err, fs.ErrNotExist) {
		return &Folder{Dir: f.Dir, Manifest: manifest, warn: f.warn}, err
	}
	for _, name := range reserved {
		if _, err := os.Lstat(f.Path(name)); err == nil {
			return nil, fmt.Errorf("%s has a %s but no %s, so it is not a study's folder; choose another --out", f.Dir, name, ManifestName)
		}
	}
	return nil, nil
}

// reconcile decides on every stored run before it changes any file. An outdated run
// stays, under its own origin, until the run that replaces it has been made.
func (f *Folder) reconcile() error {
	old, err := f.previous()
	if err != nil {
		return err
	}
	if old != nil {
		dropped, err := f.takeUntraced(old)
		if err == nil {
			err = f.addTraces(f.admit)
		}
		if err != nil {
			return err
		}
		if err := old.handOver(dropped); err != nil {
			return fmt.Errorf("cannot write to %s: %w", f.Dir, err)
		}
		f.Files = old.Files
	}
	if err := f.writeManifest(); err != nil {
		return fmt.Errorf("cannot write to %s: %w", f.Dir, err)
	}
	return nil
}

func (f *Folder) refusal(holds, alternative string) error {
	return fmt.Errorf("%s holds runs %s; choose another --out, or add --redo to replace them%s", f.Dir, holds, alternative)
}

// takeUntraced takes over the rows and records of the study. It returns those that were made with other settings.
func (f *Folder) takeUntraced(old *Folder) (dropped []trace.Key, err error) {
	f.earlier = &old.Manifest
	if err := old.readUntraced(); err != nil && !f.reuse.Redo {
		return nil, fmt.Errorf("%w; mend it, or add --redo to replace it", err)
	}
	others := 0
	for _, key := range slices.SortedFunc(maps.Keys(old.stored), trace.Key.Compare) {
		e := old.stored[key]
		disposable := f.reuse.Redo || e.Failed()
		if conflict := f.conflict(e.Run); f.Study.Has(key) && conflict == "" {
			f.stored[key] = e
		} else if f.Study.Has(key) {
			if dropped = append(dropped, key); !disposable {
				return nil, f.refusal("made with "+conflict, "")
			}
		} else if _, untraced := os.Stat(f.tracePath(key)); untraced == nil {
			others++
		} else if !disposable {
			return nil, f.refusal(fmt.Sprintf("of another study, such as %v", key), "")
		}
	}
	if others > 0 {
		f.warn("%d earlier runs are not part of this study; they stay in %s, out of the tables", others, f.Path("traces"))
	}
	return dropped, nil
}

// admit decides on a trace.
func (f *Folder) admit(run trace.Run) (bool, error) {
	disposable := f.reuse.Redo || run.Failed()
	switch conflict := f.conflict(run); {
	case conflict != "" && !disposable:
		return false, f.refusal("made with "+conflict, "")
	case conflict == "" && f.outdated(run) && !disposable && !f.reuse.MixCode:
		return false, f.refusal("made by "+f.describeCode(run), ", or --mix-code to keep them")
	default:
		return conflict == "", nil
	}
}

// handOver prepares the files for a new manifest, beside which a row without a record would pass for its own.
func (f *Folder) handOver(dropped []trace.Key) error {
	for _, key := range dropped {
		delete(f.stored, key)
	}
	if len(dropped) > 0 {
		f.warn("replacing the tables in %s, which came from other settings", f.Dir)
		if err := f.Prune(func(string) bool { return true }); err != nil {
			return err
		}
	}
	if _, unrecorded := os.Stat(f.Path(recordsName)); len(dropped) > 0 || unrecorded != nil && len(f.stored) > 0 {
		return f.WriteRows()
	}
	return nil
}

// Done reports whether a run need not be made.
func (f *Folder) Done(key trace.Key) bool { return f.Serves(f.Manifest, f.reuse, key) }

// Serves reports whether the folder holds the run that a manifest asks for. One that failed never serves.
func (f *Folder) Serves(wanted Manifest, reuse Reuse, key trace.Key) bool {
	e, found := f.stored[key]
	switch {
	case !found || e.Failed() || e.damaged || wanted.conflict(e.Run) != "":
		return false
	case reuse.MixCode && e.Origin.Code != wanted.Code[0]:
		return true
	}
	return !wanted.outdated(e.Run) && (e.Illustrated() || !wanted.Study.Illustrates(key)) && (e.traced || e.Course != nil && !reuse.Recompute)
}
