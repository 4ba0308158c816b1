package store

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Import stores runs that another tool made, and returns their folder open. It must be new, or hold the same import.
func Import(dir string, manifest Manifest, runs []trace.Run, warn Warn) (*Folder, error) {
	if held, err := ReadManifest(filepath.Join(dir, ManifestName)); err == nil &&
		(!slices.Equal(held.Study.Methods, manifest.Study.Methods) || held.otherSettings(manifest) != "") {
		return nil, fmt.Errorf("%s holds another study; import into a new folder, and join the two with \"bench merge\"", dir)
	}
	f, err := Open(dir, manifest, Reuse{}, warn)
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		run.Origin = f.origin(run.Key)
		f.stored[run.Key] = entry{Run: run}
	}
	return f, nil
}
