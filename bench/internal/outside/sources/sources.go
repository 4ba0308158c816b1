// Package sources finds the files on which a user's program depends, and takes digests that change only if it may behave differently.
package sources

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/blossombench/blossombench/bench/internal/outside/python"
)

// Set is some files, by their paths from a folder, with forward slashes.
type Set struct {
	dir   string
	Files []string
	// Packages are the top-level names in the import statements of its Python files.
	Packages []string
}

// Path is where a file of the folder is.
func Path(dir, file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(dir, filepath.FromSlash(file))
}

// Name is the inverse of Path. It follows links, as Python's adapter does.
func Name(dir, path string) string {
	dir, _ = filepath.Abs(dir)
	if resolved, err := filepath.EvalSymlinks(dir); err == nil && !strings.HasPrefix(path, dir+string(filepath.Separator)) {
		dir = resolved
	}
	if relative, err := filepath.Rel(dir, path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// Find returns the files that the words of a command name or that the patterns match, and the modules that
// those import from their own folders or from dir. It fails, with the rest, for a pattern that matches nothing.
func Find(dir string, words, patterns []string) (s Set, err error) {
	s.dir = dir
	for i, word := range words {
		s.add(word, "")
		if i > 0 && words[i-1] == "-m" && python.IsInterpreter(words[0]) {
			s.addModule(word+".__main__", ".", ".")
		}
	}
	for _, pattern := range patterns {
		if !s.addMatches(pattern) {
			err = fmt.Errorf("its sources have %q, which matches no file in %s", pattern, filepath.Clean(dir))
		}
	}
	slices.Sort(s.Files)
	return s, err
}

// add takes in a file, if there is one. A Python file looks for modules in root, which is its own folder if it is empty.
func (s *Set) add(file, root string) {
	file = filepath.ToSlash(filepath.Clean(file))
	if info, err := os.Stat(Path(s.dir, file)); err != nil || !info.Mode().IsRegular() || slices.Contains(s.Files, file) {
		return
	}
	s.Files = append(s.Files, file)
	if root == "" {
		root = filepath.Dir(file)
	}
	if isPython(file) {
		text, _ := os.ReadFile(Path(s.dir, file)) // a file that cannot be read is the program's to complain about
		for _, module := range python.Imports(python.Code(string(text))) {
			s.addModule(module, filepath.Dir(file), root)
		}
	}
}

func isPython(file string) bool { return strings.EqualFold(filepath.Ext(file), ".py") }

// addModule takes in a module and the packages around it. A relative one starts from the folder of the file that imports it.
func (s *Set) addModule(module, importer, root string) {
	name := strings.TrimLeft(module, ".")
	parts, folders := strings.Split(name, "."), []string{root, "."}
	if points := len(module) - len(name); points > 0 {
		folders = []string{filepath.Join(importer, strings.Repeat("../", points-1))}
	} else if !slices.Contains(s.Packages, parts[0]) {
		s.Packages = append(s.Packages, parts[0])
	}
	for _, path := range folders {
		for _, part := range parts {
			path = filepath.Join(path, part)
			s.add(path+".py", root)
			s.add(filepath.Join(path, "__init__.py"), root)
			compiled, _ := doublestar.Glob(os.DirFS(Path(s.dir, filepath.Dir(path))), part+"{,.*}.{so,pyd}")
			for _, file := range compiled {
				s.add(filepath.Join(filepath.Dir(path), file), root)
			}
		}
	}
}

// addMatches takes a folder for all that is in it, less what tools leave there.
func (s *Set) addMatches(pattern string) (found bool) {
	base, rest := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	files := os.DirFS(Path(s.dir, base))
	matches, _ := doublestar.Glob(files, rest, doublestar.WithNoFollow()) // a malformed pattern matches nothing
	for _, match := range matches {
		_ = fs.WalkDir(files, match, func(file string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && (file == rest || !strings.Contains("/"+file, "/.") && !strings.Contains(file, "__pycache__/")) {
				s.add(filepath.Join(base, file), "")
				found = true
			}
			return nil
		})
	}
	return found
}
