package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/filelock"
)

// WriteAtomically leaves either the old file or the whole new one.
func WriteAtomically(path string, content []byte, sync bool) error {
	return writeAtomically(path, func(file io.Writer) error { _, err := file.Write(content); return err }, sync)
}

// writeAtomically fixes the temporary name, so that the next try reuses what a killed process left.
func writeAtomically(path string, write func(io.Writer) error, sync bool) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	temporary := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".part")
	file, err := os.Create(temporary)
	if err != nil {
		return err
	}
	if err = write(file); err == nil && sync {
		err = filelock.Sync(file)
	}
	if closing := file.Close(); err == nil {
		err = closing
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}

// Publish writes derived files, named with forward slashes. It leaves alone, with
// a warning, any file of the same name that the manifest does not list.
func (f *Folder) Publish(files map[string][]byte) error {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if !slices.Contains(f.Files, name) {
			if _, err := os.Lstat(f.Path(name)); err == nil {
				f.warn("%s was not written by this program, and is left as it is", f.Path(name))
				continue
			}
			f.Files = append(f.Files, name)
		}
		names = append(names, name)
	}
	slices.Sort(f.Files)
	// The manifest goes first, or a crash would leave files that look like a stranger's.
	if err := f.writeManifest(); err != nil {
		return err
	}
	for _, name := range names {
		if err := WriteAtomically(f.Path(name), files[name], holdsRuns(name)); err != nil {
			return err
		}
	}
	return nil
}

func holdsRuns(name string) bool {
	return name == recordsName || name == runsName || name == timingName
}

// Prune removes the tables and figures that are stale.
func (f *Folder) Prune(stale func(name string) bool) error {
	var kept []string
	for _, name := range f.Files {
		if holdsRuns(name) || !stale(name) {
			kept = append(kept, name)
		} else if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot write to %s: %w", f.Dir, err)
		}
	}
	f.Files = kept
	return f.writeManifest()
}
