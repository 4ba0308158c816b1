package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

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
	// FormerInputs maps digests as format 1 took them to those of the same inputs today.
	FormerInputs map[string]string `json:"former_inputs,omitempty"`
	// Notes are shown with every table and figure.
	Notes   []string `json:"notes,omitempty"`
	Machine Machine  `json:"machine"`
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
	if m.Study.Dir != "" && !filepath.IsAbs(m.Study.Dir) {
		m.Study.Dir = filepath.Join(realPath(filepath.Dir(path)), filepath.FromSlash(m.Study.Dir))
	}
	if m.Format == 1 && m.Code[0] == trace.FirstRelease {
		m.Revisions = map[string]int{}
		for _, text := range slices.Concat(m.Study.Methods, m.Study.Problems) {
			m.Revisions[nameOf(text)] = 1
		}
	}
	return m, nil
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

// realPath is absolute and free of links, so that .. means the same from anywhere.
func realPath(path string) string {
	path, _ = filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// firstMachine is the one that the folder named before it was opened.
func (f *Folder) firstMachine() Machine {
	if f.earlier != nil {
		return f.earlier.Machine
	}
	return f.Machine
}

// Provenance is the manifest as it is written: it names the code and the machine that made runs, not one that only confirmed them.
func (f *Folder) Provenance() Manifest {
	m := f.Manifest
	if m.Format, m.Code = trace.Format, f.Codes(); !f.fresh && len(f.stored) > 0 {
		m.Machine = f.firstMachine()
	}
	return m
}

func (f *Folder) writeManifest() error {
	m := f.Provenance()
	if m.Study.Dir != "" { // relative, so that a project can be moved or cloned
		m.Study.Dir = realPath(m.Study.Dir)
		if relative, err := filepath.Rel(realPath(f.Dir), m.Study.Dir); err == nil {
			m.Study.Dir = filepath.ToSlash(relative)
		}
	}
	raw, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return WriteAtomically(f.Path(ManifestName), append(raw, '\n'), true)
}
