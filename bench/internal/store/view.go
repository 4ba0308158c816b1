package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// viewList names the files that a view wrote, which are the only ones that the next may replace.
const viewList = ".view"

// CheckView refuses a place that cannot take a view.
func CheckView(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file, not a folder", dir)
	}
	if _, err := ReadManifest(filepath.Join(dir, ManifestName)); err == nil {
		return fmt.Errorf("%s is a study's folder; give the view another with --out", dir)
	}
	return nil
}

// WriteView puts derived files in a folder that holds no study, in place of the last view there.
func WriteView(dir string, files map[string][]byte) error {
	path := func(name string) string { return filepath.Join(dir, filepath.FromSlash(name)) }
	list := func(names []string) error {
		return WriteAtomically(path(viewList), []byte(strings.Join(names, "\n")+"\n"), false)
	}
	listed, _ := os.ReadFile(path(viewList)) // with no list, every file there is a stranger's
	earlier, names := strings.Fields(string(listed)), slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if _, err := os.Lstat(path(name)); err == nil && !slices.Contains(earlier, name) {
			return fmt.Errorf("%s was not written by this program; move it, or choose another folder", path(name))
		}
	}
	// The list goes first, or a crash would leave files that look like a stranger's.
	if err := list(slices.Concat(earlier, names)); err != nil {
		return err
	}
	for _, name := range names {
		if err := WriteAtomically(path(name), files[name], false); err != nil {
			return err
		}
	}
	for _, name := range earlier {
		if files[name] == nil && filepath.IsLocal(name) {
			if err := os.Remove(path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return list(names)
}
