// Package archive packs a study for reviewers: its runs, the user's sources, the versions, and how to replay it elsewhere.
package archive

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// The folders of an archive.
const (
	sourcesFolder = "sources"
	resultsFolder = "results"
)

// Options are what the folder does not say.
type Options struct {
	// Include are patterns for more files.
	Include []string
	// Release names this program.
	Release string
}

// Write makes the zip file. It refuses a study that this program would not replay.
func Write(folder *store.Folder, out string, o Options, c console.Console) error {
	today := plan.Today(folder.Manifest)
	if err := cmp.Or(folder.CheckWhole(), checkCurrent(folder, today, c.Warn)); err != nil {
		return err
	}
	tree, err := findSources(folder, today, o.Include)
	if err != nil {
		return err
	}
	stage, err := os.MkdirTemp("", "bench-archive-")
	if err != nil {
		return console.Failed(err)
	}
	defer func() { _ = os.RemoveAll(stage) }() // it is among the system's temporary files
	if err := assemble(stage, folder, tree, o); err != nil {
		return console.Failed(err)
	}
	packed, err := pack(stage, spec.SafeName(folder.Study.Name))
	if err == nil {
		err = store.WriteAtomically(out, packed, true)
	}
	if err != nil {
		return console.Failed(err)
	}
	for _, need := range needs(folder) {
		c.Warn("%s", need)
	}
	fmt.Fprintf(c.Out, "%s has the study's %d runs, and %d of your files. Its README.md says how to replay them.\n",
		out, len(folder.Runs()), len(tree.files))
	for _, file := range tree.files {
		fmt.Fprintln(c.Out, " ", path.Join(sourcesFolder, filepath.ToSlash(tree.within(file))))
	}
	return nil
}

func checkCurrent(folder *store.Folder, today store.Manifest, warn store.Warn) error {
	stale := folder.Stale(today)
	for _, cell := range stale {
		if cell.Outdated {
			return fmt.Errorf("%s on %s was %s, so an archive would not replay it; restore that, or run the study again with --redo",
				cell.Method, cell.Problem, cell.Why)
		}
	}
	if missing := folder.Study.Size() - len(folder.Runs()); missing > 0 {
		return fmt.Errorf("%s lacks %d of its runs; finish the study first", folder.Dir, missing)
	}
	if len(stale) > 0 {
		warn("%s on %s %s", stale[0].Method, stale[0].Problem, stale[0].Why)
	}
	return nil
}

// assemble lays the archive out in a folder.
func assemble(stage string, folder *store.Folder, tree sourceTree, o Options) error {
	moved, err := tree.copyTo(filepath.Join(stage, sourcesFolder), folder.Study)
	if err != nil {
		return err
	}
	studyFile, err := writeStudyFile(stage, moved)
	if err != nil {
		return err
	}
	moved.Sources = nil
	if studyFile != "" {
		moved.Sources = []study.Source{{Path: filepath.Join(stage, studyFile)}}
	}
	if err := copyRuns(filepath.Join(stage, resultsFolder), folder, moved); err != nil {
		return err
	}
	for name, text := range instructions(folder, studyFile, o.Release) {
		if err := os.WriteFile(filepath.Join(stage, name), []byte(text), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// copyRuns makes a folder of the same runs for the study as it was moved, with a new report.
func copyRuns(dir string, folder *store.Folder, moved study.Study) error {
	manifest := folder.Provenance()
	manifest.Study, manifest.MergedFrom = moved, nil
	today := plan.Today(manifest)
	today.Code = manifest.Code
	// A path that was made relative changes a digest, but not the program.
	for text, inputs := range manifest.Inputs {
		today.FormerInputs[inputs] = today.Inputs[text]
	}
	copied, err := store.Open(dir, store.Running, func(string, ...any) {})
	if err != nil {
		return err
	}
	defer copied.Close()
	if err := copied.Adopt(today, store.Reuse{}); err != nil {
		return err
	}
	copied.AbsorbRecords(folder, false)
	copied.FormerInputs = nil
	if len(copied.Runs()) < len(folder.Runs()) {
		return fmt.Errorf("a file of the study changed while it was copied from %s; try again", folder.Study.Dir)
	}
	if err := copied.Flush(); err != nil {
		return err
	}
	return report.Write(copied, plan.Traits(copied.Manifest), report.View{}, console.Console{Out: io.Discard, Err: io.Discard})
}

// pack zips a folder under a name. It gives every file one date, so equal studies give equal archives.
func pack(dir, name string) ([]byte, error) {
	var out bytes.Buffer
	zipped, files := zip.NewWriter(&out), os.DirFS(dir)
	err := fs.WalkDir(files, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || file == resultsFolder+"/.lock" {
			return err
		}
		header := &zip.FileHeader{Name: path.Join(name, file), Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		if entry.IsDir() {
			header.Name += "/"
			header.SetMode(fs.ModeDir | 0o755)
			_, err = zipped.CreateHeader(header)
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		header.SetMode(0o644 | info.Mode()&0o111)
		content, err := fs.ReadFile(files, file)
		if err != nil {
			return err
		}
		writer, err := zipped.CreateHeader(header)
		if err == nil {
			_, err = writer.Write(content)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	err = zipped.Close()
	return out.Bytes(), err
}
