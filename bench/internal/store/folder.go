// Package store keeps a study's folder: its manifest, its runs, and the files
// derived from those. It never replaces a file that it did not write.
//
// A run is its record. The tables are derived from the records, and a trace only adds each step's point. They
// are read only to recover a run that has no record, as in a folder of format 1.
package store

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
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

	// earlier is nil unless a report sets another version of a method beside the study's.
	earlier *earlierVersion

	warn   Warn
	unlock func()
	reuse  Reuse
	// machine is the one that made the latest run.
	machine Machine

	mutex sync.Mutex
	// stored also holds runs that the study does not have or cannot use. They stay until a run of the same key replaces them.
	stored map[trace.Key]*trace.Run
	// untidy is set while the records' file is not simply the stored runs in order, and damage if it could not be read to its end.
	untidy bool
	damage error
	packer *gzip.Writer
}

// Access is what a caller will do with a folder.
type Access int

// The kinds of access. Only Running lets a caller change runs, once the folder has adopted a manifest.
const (
	Reading   Access = iota // nothing is locked or written
	Reporting               // derived files are written
	Running                 // the folder may be new
)

// Open loads a folder of any format, named by its path or its manifest's, and changes nothing. The caller must Close it.
func Open(dir string, access Access, warn Warn) (*Folder, error) {
	if filepath.Base(dir) == ManifestName {
		dir = filepath.Dir(dir)
	}
	f := &Folder{Dir: dir, warn: warn, unlock: func() {}, stored: map[trace.Key]*trace.Run{}}
	err := f.readManifest(access) // before locking, which would leave a file in a stranger's folder
	if err == nil && access != Reading {
		err = f.lock()
		if err == nil {
			err = f.readManifest(access)
		}
	}
	if err == nil && f.Format > 0 {
		f.machine = f.Machine
		err = f.readRecords()
		if err == nil {
			err = f.recover()
		}
	}
	if err == nil && access != Running {
		err = f.CheckImports()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// reserved are the names that a study writes at the top of its folder.
var reserved = []string{runsName, timingName, recordsName, "summary.csv", "tables.md", "tables.tex", "report.html", "traces"}

// readManifest leaves the manifest of a new folder at zero.
func (f *Folder) readManifest(access Access) (err error) {
	f.Manifest, err = ReadManifest(f.Path(ManifestName))
	if info, absent := os.Stat(f.Dir); absent == nil && info.IsDir() && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if access != Running {
		return fmt.Errorf("%s is not a study's folder: it has no %s", f.Dir, ManifestName)
	}
	for _, name := range reserved {
		if _, err := os.Lstat(f.Path(name)); err == nil {
			return fmt.Errorf("%s has a %s but no %s, so it is not a study's folder; choose another --out", f.Dir, name, ManifestName)
		}
	}
	return nil
}

func (f *Folder) lock() error {
	err := os.MkdirAll(f.Dir, 0o777)
	if err == nil {
		var unlock func()
		unlock, err = filelock.Take(f.Path(".lock"), f.warn)
		if err == nil {
			f.unlock = unlock
			return nil
		}
	}
	if errors.Is(err, filelock.ErrBusy) {
		return fmt.Errorf("another process is using %s; wait for it, or give each its own --out and merge them", f.Dir)
	}
	return fmt.Errorf("cannot write to %s: %w", f.Dir, err)
}

// CheckImports fails if an import lacks records, since nothing here can make them again.
func (f *Folder) CheckImports() error {
	for method, imported := range f.Study.Imports {
		for problem, count := range imported.Runs {
			for rep := range count {
				if run := f.stored[trace.Key{Problem: problem, Method: method, Rep: rep}]; run == nil || run.Curves == nil {
					return fmt.Errorf("%s lacks runs of %s; restore it, or import %s again and merge that in",
						f.Path(recordsName), method, imported.Source)
				}
			}
		}
	}
	return nil
}

// Close lets other processes use the folder.
func (f *Folder) Close() { f.unlock() }

// Path is that of a file in the folder, named with forward slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Runs returns the runs of the study that were made with its settings, in the order of runs.csv.
func (f *Folder) Runs() []trace.Run {
	runs := f.asStored()
	f.Study.Rescore(runs)
	return runs
}

// asStored is Runs, each against the minimum that was stated when it was made.
func (f *Folder) asStored() []trace.Run {
	runs := make([]trace.Run, 0, len(f.stored))
	for key, run := range f.stored {
		if f.Study.Has(key) && f.conflict(*run) == "" {
			runs = append(runs, *run)
		}
	}
	slices.SortFunc(runs, func(a, b trace.Run) int { return a.Compare(b.Key) })
	return runs
}
