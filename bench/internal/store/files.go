package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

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
	err = write(file)
	if err == nil && sync {
		err = filelock.Sync(file)
	}
	if closing := file.Close(); err == nil {
		err = closing
	}
	if err == nil {
		err = explainWrite(path, os.Rename(temporary, path), runtime.GOOS)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}

// explainWrite words the errors with which Windows refuses to replace a file that another program has open.
func explainWrite(path string, err error, system string) error {
	const accessDenied, sharingViolation = 5, 32
	if code, _ := errors.AsType[syscall.Errno](err); system == "windows" && (code == accessDenied || code == sharingViolation) {
		return fmt.Errorf("cannot replace %s; close it in any program that has it open, such as a spreadsheet, and try again (%w)", path, err)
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
	if err := f.Provenance().write(f.Dir); err != nil {
		return err
	}
	for _, name := range names {
		if err := WriteAtomically(f.Path(name), files[name], name == runsName); err != nil { // in format 1 it may be all that there is of a run
			return err
		}
	}
	return nil
}

// Prune removes the derived files that are stale.
func (f *Folder) Prune(stale func(name string) bool) error {
	var kept []string
	for _, name := range f.Files {
		if name == recordsName || !stale(name) { // format 2 listed it
			kept = append(kept, name)
		} else if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return explainWrite(f.Path(name), err, runtime.GOOS)
		}
	}
	f.Files = kept
	return f.Provenance().write(f.Dir)
}
