package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

const (
	// ManifestName is the file that makes a folder a study's.
	ManifestName = "manifest.json"
	// largestManifest has room for the specs and the figures of the largest study file.
	largestManifest = 32 << 20
)

// Manifest says what a folder holds, and what made it.
type Manifest struct {
	Format int         `json:"format"`
	Study  study.Study `json:"study"`
	// Revisions are those of each method and problem, by name, in the code that last ran the study.
	// Each run's own are in its record.
	Revisions map[string]int `json:"revisions,omitempty"`
	// Code holds the digests of the source that made the runs.
	Code []string `json:"code"`
	// Inputs maps a spec to the digest of the outside files and settings that it uses.
	Inputs map[string]string `json:"inputs,omitempty"`
	// Sources has the digest of each of the user's files, by PROGRAM/PATH. Look, if not nil, takes that of any other.
	Sources map[string]string       `json:"sources,omitempty"`
	Look    func(key string) string `json:"-"`
	// FormerInputs maps digests as formats 1 and 2 took them to those of the same inputs today.
	FormerInputs map[string]string `json:"former_inputs,omitempty"`
	// Notes are shown with every table and figure.
	Notes   []string `json:"notes,omitempty"`
	Machine Machine  `json:"machine"`
	// MergedFrom lists the folders that were merged into this one, relative to it.
	MergedFrom []string `json:"merged_from,omitempty"`
	// Files lists what this program wrote outside traces/, which is all that it may replace.
	Files []string `json:"files"`
}

// Machine describes where runs were made.
type Machine struct {
	Go      string `json:"go"`
	System  string `json:"system"`
	CPU     string `json:"cpu"`
	Kernels string `json:"kernels"`
}

// ReadManifest reads a manifest's file, of any format so far.
func ReadManifest(path string) (Manifest, error) {
	text, err := textfile.Read(path, largestManifest)
	if err != nil {
		return Manifest{}, err
	}
	m, err := parseManifest(text)
	if err != nil {
		return m, fmt.Errorf("cannot use %s: %w", path, err)
	}
	m.movePaths(func(dir string) string {
		if filepath.IsAbs(dir) {
			return dir
		}
		return filepath.Join(RealPath(filepath.Dir(path)), filepath.FromSlash(dir))
	})
	m.Revisions = legacy.Revisions(m.Format, m.Code[0], m.Study, m.Revisions)
	if len(m.Study.Runnable()) == 0 { // an import depends on no code of ours
		m.Revisions = nil
	}
	return m, nil
}

// movePaths rewrites the folders of the study's programs and of its files.
func (m *Manifest) movePaths(move func(dir string) string) {
	if m.Study.Dir != "" {
		m.Study.Dir = move(m.Study.Dir)
	}
	m.Study.Sources = slices.Clone(m.Study.Sources)
	for i, source := range m.Study.Sources {
		m.Study.Sources[i].Path = move(filepath.Dir(source.Path)) + "/" + filepath.Base(source.Path)
	}
}

func parseManifest(text string) (m Manifest, err error) {
	// The version is read alone first, since a later format may not fit the struct.
	var version struct{ Format int }
	if err := json.Unmarshal([]byte(text), &version); err != nil {
		if syntax, is := errors.AsType[*json.SyntaxError](err); is {
			at := max(syntax.Offset-1, 0)
			return m, fmt.Errorf("line %d: %s", strings.Count(text[:at], "\n")+1, textfile.NameCharacter(err.Error(), text[at:]))
		}
		return m, err
	}
	if err := trace.CheckFormat(version.Format); err != nil {
		return m, err
	}
	if err := json.Unmarshal([]byte(text), &m); err != nil {
		return m, err
	}
	if len(m.Code) == 0 || slices.ContainsFunc(m.Files, func(name string) bool { return !filepath.IsLocal(name) }) {
		return m, errors.New("it names no code, or a file outside its folder")
	}
	return m, m.Study.CheckSizes()
}

// RealPath is absolute and free of links, so that .. means the same from anywhere.
func RealPath(path string) string {
	path, _ = filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// RelativePath leads from a folder to another, so that a project can be moved or cloned.
func RelativePath(from, to string) string {
	if relative, err := filepath.Rel(RealPath(from), RealPath(to)); err == nil {
		return filepath.ToSlash(relative)
	}
	return RealPath(to)
}

// Provenance is the manifest as it is written. It names the code and the machine that made runs, not one that only confirmed
// them. The manifest's own code stays first while it has any run to replace.
func (f *Folder) Provenance() Manifest {
	m, used := f.Manifest, map[string]bool{}
	m.Machine, m.Sources = cmp.Or(f.machine, f.Machine), maps.Clone(f.Sources)
	for key, run := range f.stored {
		if run.Origin.Code == importedCode || !f.Study.Has(key) {
			continue
		}
		for code := range strings.SplitSeq(run.Origin.Code, eitherCode) {
			used[code] = true
		}
		used[f.Code[0]] = used[f.Code[0]] || f.outdated(*run)
		for file := range run.Origin.Modules.All() {
			if m.Sources[file] == "" {
				m.Sources = study.Merged(m.Sources, map[string]string{file: f.source(file)})
			}
		}
	}
	used[f.Code[0]] = used[f.Code[0]] || len(used) == 0
	m.Code = slices.DeleteFunc(study.Union(f.Code, slices.Sorted(maps.Keys(used))), func(code string) bool { return !used[code] })
	return m
}

func (m Manifest) write(dir string) error {
	m.movePaths(func(other string) string { return RelativePath(dir, other) })
	raw, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return WriteAtomically(filepath.Join(dir, ManifestName), append(raw, '\n'), true)
}
