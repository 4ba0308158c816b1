// Package store keeps a study's folder: its manifest, a file for each run, and
// the files derived from those. It never replaces a file that it did not write.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

	"github.com/gofrs/flock"

	"github.com/blossombench/blossombench/internal/spec"
	"github.com/blossombench/blossombench/internal/trace"
)

// Warn takes one line for the user.
type Warn func(format string, args ...any)

// Folder is a study on disk. Save may be called concurrently.
type Folder struct {
	Dir string
	Manifest

	warn   Warn
	lock   *flock.Flock
	mutex  sync.Mutex
	stored map[trace.Key]entry
}

// entry is a stored run. A folder that was committed has rows but no traces.
type entry struct {
	trace.Run
	origin trace.Origin
	traced bool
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

// ReadRows loads a folder from its runs.csv alone, as it would be once committed.
func ReadRows(dir string) (*Folder, error) {
	f, err := find(dir, nil)
	if err == nil {
		f.stored, err = f.readRows()
	}
	return f, err
}

// Read loads a folder without locking or changing it. A trace outranks its row.
func Read(dir string, warn Warn) (*Folder, error) {
	f, err := find(dir, warn)
	if err != nil {
		return nil, err
	}
	if f.stored, err = f.readRows(); err != nil {
		if _, untraced := os.Stat(f.Path("traces")); untraced != nil {
			return nil, err
		}
		warn("%v; only the traces are used", err)
	}
	traced, err := f.readTraces()
	maps.DeleteFunc(traced, func(key trace.Key, e entry) bool { return !f.accepts(key, e.origin) })
	maps.Copy(f.stored, traced)
	maps.DeleteFunc(f.stored, func(key trace.Key, _ entry) bool { return !f.Study.Has(key) })
	return f, err
}

// Edit is Read for a caller that will write. The caller must Close the folder.
func Edit(dir string, warn Warn) (*Folder, error) {
	f, err := find(dir, warn) // before locking, which would leave a file in a stranger's folder
	if err != nil {
		return nil, err
	}
	lock, err := lockFolder(f.Dir)
	if err != nil {
		return nil, err
	}
	if f, err = Read(dir, warn); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	f.lock = lock
	return f, nil
}

// Path is that of a file in the folder, named with forward slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

func (f *Folder) tracePath(key trace.Key) string {
	return filepath.Join(f.Dir, "traces", spec.FileName(key.Problem), spec.FileName(key.Method), strconv.Itoa(key.Rep)+".csv")
}

// Trace reads all the steps of a run.
func (f *Folder) Trace(key trace.Key) (*trace.Trace, error) {
	path := f.tracePath(key)
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t, err := trace.Decode(raw)
	if err == nil && t.Key != key {
		err = fmt.Errorf("it holds another run, %v", t.Key)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

// readTraces names each damaged file, and leaves its run out.
func (f *Folder) readTraces() (map[trace.Key]entry, error) {
	entries := map[trace.Key]entry{}
	for key := range f.Study.Keys() {
		switch t, err := f.Trace(key); {
		case err == nil:
			t.Key = key // shares its strings with the study
			entries[key] = entry{t.Run, t.Origin, true}
		case errors.Is(err, trace.ErrNewer):
			return entries, err
		case !errors.Is(err, fs.ErrNotExist):
			f.warn("damaged record %v; its run must be done again", err)
		}
	}
	return entries, nil
}

// Save stores a new run.
func (f *Folder) Save(t *trace.Trace) error {
	t.Origin = f.Origin(t.Key)
	return f.put(t)
}

func (f *Folder) put(t *trace.Trace) error {
	raw, err := t.Encode()
	if err == nil {
		// No sync: it would cost more than a cheap run, and the checksum exposes what a power cut spoils.
		err = WriteAtomically(f.tracePath(t.Key), raw, false)
	}
	if err != nil {
		return err
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.stored[t.Key] = entry{t.Run, t.Origin, true}
	return nil
}

// Done reports whether a run need not be made again. One that failed is tried again.
func (f *Folder) Done(key trace.Key) bool { return f.stored[key].traced && !f.stored[key].Failed() }

// DoneFor is Done, if the run is also one that the other manifest asks for.
func (f *Folder) DoneFor(other Manifest, key trace.Key) bool {
	return f.Done(key) && other.accepts(key, f.stored[key].origin)
}

// Traced reports whether every stored run has its trace.
func (f *Folder) Traced() bool {
	for _, e := range f.stored {
		if !e.traced {
			return false
		}
	}
	return true
}

// Runs returns the stored runs in the order of runs.csv.
func (f *Folder) Runs() []trace.Run {
	runs := make([]trace.Run, 0, len(f.stored))
	for _, e := range f.stored {
		runs = append(runs, e.Run)
	}
	slices.SortFunc(runs, func(a, b trace.Run) int { return a.Compare(b.Key) })
	return runs
}
