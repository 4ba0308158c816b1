// Package store keeps a study's folder: its manifest, its runs, and the files
// derived from those. It never replaces a file that it did not write.
//
// A run is kept three times over. Its trace has every step, and is too large to
// commit. Its record has its origin and its course. Its row is derived from the record.
// A folder serves with any of them, as far as they go.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/filelock"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Warn takes one line for the user.
type Warn func(format string, args ...any)

// Folder is a study on disk. Save may be called concurrently.
type Folder struct {
	Dir string
	Manifest
	// Confirmed and Contradicted count the runs that were made again at the same revisions,
	// by whether they came out as they were stored.
	Confirmed, Contradicted int

	warn   Warn
	unlock func()
	reuse  Reuse
	// earlier is the manifest that Open found, if any. fresh is set once a run has been made here.
	earlier *Manifest
	fresh   bool

	mutex  sync.Mutex
	stored map[trace.Key]entry
}

// entry is a stored run.
type entry struct {
	trace.Run
	traced bool
	// damaged is set if its trace is unreadable, and disputed if its row contradicts its record.
	damaged, disputed bool
}

func find(dir string, warn Warn) (*Folder, error) {
	if filepath.Base(dir) == ManifestName {
		dir = filepath.Dir(dir)
	}
	manifest, err := ReadManifest(filepath.Join(dir, ManifestName))
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%s is not a study's folder: it has no %s", dir, ManifestName)
	}
	return &Folder{Dir: dir, Manifest: manifest, warn: warn}, err
}

// ReadRows loads the runs that a folder's runs.csv lists, with the records that agree with it.
func ReadRows(dir string, warn Warn) (*Folder, error) {
	f, err := find(dir, warn)
	if err != nil {
		return nil, err
	}
	rows, err := f.readRows()
	if err != nil {
		return nil, err
	}
	f.stored = withRecords(rows, f.readRecords())
	maps.DeleteFunc(f.stored, func(key trace.Key, _ entry) bool { return !f.Study.Has(key) })
	return f, f.readTimings()
}

// Read loads all of a folder without locking or changing it.
func Read(dir string, warn Warn) (*Folder, error) {
	f, err := find(dir, warn)
	if err == nil {
		err = f.readUntraced()
	}
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(f.stored, func(key trace.Key, _ entry) bool { return !f.Study.Has(key) })
	if err := f.addTraces(func(run trace.Run) (bool, error) { return f.conflict(run) == "", nil }); err != nil {
		return nil, err
	}
	for _, key := range slices.SortedFunc(maps.Keys(f.stored), trace.Key.Compare) {
		if f.stored[key].disputed {
			return nil, fmt.Errorf("%s and %s hold different results for %v; restore or delete the one that was changed", f.Path(runsName), recordsName, key)
		}
	}
	return f, nil
}

// readUntraced loads the rows and the records. It fails only if that would lose runs.
func (f *Folder) readUntraced() error {
	rows, err := f.readRows()
	records := f.readRecords()
	f.stored = withRecords(rows, records)
	rowless := false // a record without a course needs its row
	for key, run := range records {
		if _, listed := f.stored[key]; !listed && run.Course != nil {
			f.stored[key] = entry{Run: run}
		}
		rowless = rowless || run.Course == nil
	}
	if err != nil {
		if _, untraced := os.Stat(f.Path("traces")); untraced != nil && (len(records) == 0 || rowless) {
			return err
		}
		f.warn("%v; the runs are read from their records and traces", err)
	}
	if err := f.readTimings(); err != nil {
		f.warn("%v; those times are left out", err)
	}
	return nil
}

// Edit is Read for a caller that will write. The caller must Close the folder.
func Edit(dir string, warn Warn) (*Folder, error) {
	f, err := find(dir, warn) // before locking, which would leave a file in a stranger's folder
	if err != nil {
		return nil, err
	}
	unlock, err := lockFolder(f.Dir, warn)
	if err != nil {
		return nil, err
	}
	if f, err = Read(dir, warn); err != nil {
		unlock()
		return nil, err
	}
	f.unlock = unlock
	return f, nil
}

func lockFolder(dir string, warn Warn) (unlock func(), err error) {
	if err = os.MkdirAll(dir, 0o777); err == nil {
		unlock, err = filelock.Take(filepath.Join(dir, ".lock"), warn)
	}
	switch {
	case errors.Is(err, filelock.ErrBusy):
		return nil, fmt.Errorf("another process is using %s; wait for it, or give each its own --out and merge them", dir)
	case err != nil:
		return nil, fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	return unlock, nil
}

// Close lets other processes use the folder.
func (f *Folder) Close() {
	if f.unlock != nil {
		f.unlock()
	}
}

// Path is that of a file in the folder, named with forward slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Runs returns the stored runs in the order of runs.csv.
func (f *Folder) Runs() []trace.Run {
	runs := make([]trace.Run, 0, len(f.stored))
	for _, e := range f.stored {
		runs = append(runs, e.Run)
	}
	slices.SortFunc(runs, func(a, b trace.Run) int { return a.Compare(b.Key) })
	f.Study.Rescore(runs)
	return runs
}

// WriteRows writes the records, runs.csv and timing.csv.
func (f *Folder) WriteRows() error {
	runs := f.Runs()
	records, err := f.encodeRecords(runs)
	if err != nil {
		return err
	}
	rows := encodeRows(runs, runsHeader, row)
	timed := slices.DeleteFunc(runs, func(run trace.Run) bool { return f.Study.Imported(run.Method) })
	return f.Publish(map[string][]byte{recordsName: records, runsName: rows, timingName: encodeRows(timed, timingHeader, timingRow)})
}
