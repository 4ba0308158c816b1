package archive

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/outside/sources"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// sourceTree is the user's files and the folders in which programs run, by their absolute paths.
// The archive keeps them as they lie under their root.
type sourceTree struct {
	root           string
	files, folders []string
}

func findSources(folder *store.Folder, today store.Manifest, include []string) (t sourceTree, err error) {
	s := folder.Study
	for key := range study.Merged(folder.Provenance().Sources, today.Sources) {
		name, file, _ := strings.Cut(key, "/")
		p, _ := s.Program(name)
		file = sources.Path(s.DirOf(p), file)
		if s.Uses(name) && !isInstalled(file) && sources.Digest(file) != sources.Missing {
			t.files = append(t.files, file)
		}
	}
	for _, text := range slices.Concat(s.Runnable(), s.Problems) {
		if p, own := s.Program(text); own && p.Go == nil {
			t.folders = study.Union(t.folders, []string{s.DirOf(p)})
		}
	}
	here := store.RealPath(".") // as the study's own folder is
	more, err := sources.Find(here, nil, include)
	if err != nil {
		return t, fmt.Errorf("--include: %s", strings.Replace(err.Error(), "its sources have", "it has", 1))
	}
	for _, file := range more.Files {
		t.files = append(t.files, sources.Path(here, file))
	}
	slices.Sort(t.files)
	t.files = slices.Compact(t.files)
	return t, t.findRoot(s.Dir)
}

func (t *sourceTree) findRoot(studyDir string) error {
	dirs := slices.Clone(t.folders)
	if t.folders != nil {
		dirs = append(dirs, studyDir)
	}
	for _, file := range t.files {
		dirs = append(dirs, filepath.Dir(file))
	}
	for i, dir := range dirs {
		if i == 0 {
			t.root = dir
		}
		for !filepath.IsLocal(t.within(dir)) {
			if t.root == filepath.Dir(t.root) {
				return fmt.Errorf("%s and %s are on different drives; put the study's files on one", dirs[0], dir)
			}
			t.root = filepath.Dir(t.root)
		}
	}
	return nil
}

func (t sourceTree) within(path string) string {
	relative, _ := filepath.Rel(t.root, path) // it is empty for another drive
	return relative
}

// isInstalled reports whether a path is that of a program which is found by its name, such as /usr/bin/Rscript.
func isInstalled(path string) bool {
	found, err := exec.LookPath(filepath.Base(path))
	return err == nil && found == path
}

// copyTo returns the study as it stands in the copy.
func (t sourceTree) copyTo(dir string, s study.Study) (study.Study, error) {
	for _, folder := range append(t.folders, t.root) {
		if err := os.MkdirAll(filepath.Join(dir, t.within(folder)), 0o777); err != nil {
			return s, err
		}
	}
	for _, file := range t.files {
		if err := copyFile(file, filepath.Join(dir, t.within(file))); err != nil {
			return s, err
		}
	}
	moved := s
	moved.Solvers = maps.Clone(s.Solvers)
	moved.Objectives = maps.Clone(s.Objectives)
	moved.Dir = ""
	maps.DeleteFunc(moved.Solvers, func(name string, _ study.Solver) bool { return !s.Uses(name) })
	maps.DeleteFunc(moved.Objectives, func(name string, _ study.Objective) bool { return !s.Uses(name) })
	for name, solver := range moved.Solvers {
		solver.Program = t.portable(solver.Program, s.DirOf(solver.Program))
		moved.Solvers[name] = solver
	}
	for name, objective := range moved.Objectives {
		own := s.DirOf(objective.Program)
		objective.Program = t.portable(objective.Program, own)
		objective.True = relativeFunction(objective.True, own)
		objective.Make = relativeFunction(objective.Make, own)
		moved.Objectives[name] = objective
	}
	if t.folders != nil {
		moved.Dir = filepath.Join(dir, t.within(s.Dir))
	}
	return moved, nil
}

func copyFile(from, to string) error {
	info, err := os.Stat(from)
	if err != nil {
		return err
	}
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.WriteFile(to, content, info.Mode().Perm()|0o600)
}

// portable names nothing of this machine: no interpreter, and no absolute path to a file that is packed.
func (t sourceTree) portable(p study.Program, dir string) study.Program {
	p.Interpreter = ""
	p.Python = relativeFunction(p.Python, dir)
	p.Command = slices.Clone(p.Command)
	p.Sources = slices.Clone(p.Sources)
	for i, word := range p.Command {
		switch {
		case i == 0 && python.IsInterpreter(word) && word != filepath.Base(word):
			p.Command[i] = "python3"
		case isInstalled(word):
			p.Command[i] = filepath.Base(word)
		case filepath.IsAbs(word) && slices.Contains(t.files, filepath.Clean(word)):
			p.Command[i] = "./" + relativeTo(dir, word)
		}
	}
	for i, pattern := range p.Sources {
		p.Sources[i] = relativeTo(dir, pattern)
	}
	return p
}

// relativeFunction makes the file of FILE:FUNCTION relative.
func relativeFunction(text, dir string) string {
	if found, _ := python.Find(text, dir); filepath.IsAbs(found.File) {
		return relativeTo(dir, found.File) + ":" + found.Name
	}
	return text
}

func relativeTo(dir, path string) string {
	if relative, err := filepath.Rel(dir, path); err == nil && filepath.IsAbs(path) {
		return filepath.ToSlash(relative)
	}
	return path
}
