package store

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Merge joins folders into dir, together with all that it already holds, and
// returns it open. It changes no source, and checks them all before it writes.
func Merge(dir string, paths []string, mixCode bool, warn Warn) (*Folder, error) {
	if _, err := os.Stat(filepath.Join(dir, ManifestName)); err == nil {
		paths = append([]string{dir}, paths...)
	}
	var sources []*Folder
	finished := map[trace.Key]trace.Run{}
	for _, path := range paths {
		source, err := Read(path, warn)
		if err == nil {
			err = source.agrees(sources, finished, mixCode)
		}
		if err != nil {
			return nil, err
		}
		sources = append(sources, source)
	}
	manifest := joined(sources, filepath.Base(realPath(dir)))
	if err := manifest.Study.CheckSizes(); err != nil {
		return nil, err
	}
	f, err := Open(dir, manifest, Reuse{MixCode: true}, warn) // agrees has judged the code
	if err != nil {
		return nil, err
	}
	for _, source := range sources {
		if err := f.Absorb(source); err != nil {
			f.Close()
			return nil, err
		}
	}
	return f, nil
}

// agrees checks a folder against the earlier ones, and adds its finished runs to theirs.
func (f *Folder) agrees(earlier []*Folder, finished map[trace.Key]trace.Run, mixCode bool) error {
	for _, other := range earlier {
		conflict := f.otherSettings(other.Manifest)
		if code := f.otherCode(other.Manifest); conflict == "" && code != "" && !mixCode {
			conflict = code + "; add --mix-code to join them all the same"
		}
		if conflict != "" {
			return fmt.Errorf("%s cannot join %s: it was made with %s", f.Dir, other.Dir, conflict)
		}
	}
	for _, run := range f.Runs() {
		if run.Failed() || f.outdated(run) { // it is waiting to be replaced
			continue
		}
		if twin, seen := finished[run.Key]; seen && !twin.SameOutcome(run) {
			return fmt.Errorf("%s and an earlier folder hold different results for %v", f.Dir, run.Key)
		}
		finished[run.Key] = run
	}
	return nil
}

// otherSettings says how two studies differ in their settings or inputs, if they do. An import has its own settings.
func (m Manifest) otherSettings(other Manifest) string {
	a, b := m.Study, other.Study
	for _, method := range a.Methods {
		if slices.Contains(b.Methods, method) && a.Imports[method].Digest != b.Imports[method].Digest {
			return "another method under the name " + method + "; import it with another --as"
		}
	}
	for spec, digest := range m.Inputs {
		if theirs := other.Inputs[spec]; theirs != "" && !m.SameInputs(theirs, digest) && !other.SameInputs(digest, theirs) {
			return "other data or another program for " + spec
		}
	}
	switch {
	case m.onlyImports() || other.onlyImports():
	case a.Seed != b.Seed:
		return fmt.Sprintf("seed %d, not %d", a.Seed, b.Seed)
	case a.DescribeBudget() != b.DescribeBudget():
		return fmt.Sprintf("budget %s, not %s", a.DescribeBudget(), b.DescribeBudget())
	}
	return ""
}

func (m Manifest) onlyImports() bool { return len(m.Study.Runnable()) == 0 }

// otherCode says how the code of two studies differs in what they share, if it does.
func (m Manifest) otherCode(other Manifest) string {
	if m.onlyImports() || other.onlyImports() {
		return ""
	}
	if (m.Revisions == nil || other.Revisions == nil) && len(union(m.Code, other.Code)) == len(m.Code)+len(other.Code) {
		return fmt.Sprintf("other code (%s, not %s)", m.Code[0], other.Code[0])
	}
	for _, name := range slices.Sorted(maps.Keys(m.Revisions)) {
		if theirs, shared := other.Revisions[name]; shared && theirs != m.Revisions[name] {
			return describeRevision(name, m.Revisions[name], theirs)
		}
	}
	return ""
}

func union(a, b []string) []string {
	a = slices.Clone(a)
	for _, item := range b {
		if !slices.Contains(a, item) {
			a = append(a, item)
		}
	}
	return a
}

// mergeMaps prefers the entries of a. It returns nil for none.
func mergeMaps[V any](a, b map[string]V) map[string]V {
	if len(a)+len(b) == 0 {
		return nil
	}
	merged := map[string]V{}
	maps.Copy(merged, b)
	maps.Copy(merged, a)
	return merged
}

func joined(sources []*Folder, name string) Manifest {
	// The settings are those of runs that were made here, if there are any.
	m := sources[max(0, slices.IndexFunc(sources, func(f *Folder) bool { return !f.onlyImports() }))].Manifest
	m.Format, m.Files = trace.Format, nil
	for _, source := range sources {
		s, other := &m.Study, source.Study
		// An import keeps all its runs, but is shown only on the study's problems.
		beside := source.onlyImports() && !m.onlyImports()
		s.Methods, s.Imports = union(s.Methods, other.Methods), mergeMaps(s.Imports, other.Imports)
		for _, spec := range slices.Sorted(maps.Keys(other.Labels)) {
			if label := other.Labels[spec]; !slices.Contains(slices.Collect(maps.Values(s.Labels)), label) {
				s.Labels = mergeMaps(s.Labels, map[string]string{spec: label})
			}
		}
		if beside {
			continue
		}
		s.Problems, s.Reps, s.Dims = union(s.Problems, other.Problems), max(s.Reps, other.Reps), mergeMaps(s.Dims, other.Dims)
		if !slices.Equal(s.Show, other.Show) {
			s.Show = union(s.Sections(), other.Sections())
		}
		s.Solvers, s.Objectives, s.Dir = mergeMaps(s.Solvers, other.Solvers), mergeMaps(s.Objectives, other.Objectives), cmp.Or(s.Dir, other.Dir)
		m.Code, m.Notes, m.Inputs = union(m.Code, source.Code), union(m.Notes, source.Notes), mergeMaps(m.Inputs, source.Inputs)
		m.Revisions, m.FormerInputs = mergeMaps(m.Revisions, source.Revisions), mergeMaps(m.FormerInputs, source.FormerInputs)
		for name, revision := range source.Revisions {
			m.Revisions[name] = max(m.Revisions[name], revision)
		}
	}
	for _, source := range sources { // a format 1 digest gives way to today's
		for spec, digest := range source.Inputs {
			if m.SameInputs(m.Inputs[spec], digest) {
				m.Inputs[spec] = digest
			}
		}
	}
	retitle(&m.Study, sources, name)
	return m
}

// retitle keeps the title of a source that has all the methods and problems, as a shard does. Any other would mislead.
func retitle(s *study.Study, sources []*Folder, name string) {
	var parts []string
	for _, source := range sources {
		if len(source.Study.Methods) == len(s.Methods) && len(source.Study.Problems) == len(s.Problems) {
			s.Name, s.Title = source.Study.Name, source.Study.Title
			return
		}
		if source.Study.Name != name {
			parts = union(parts, []string{source.Study.Name})
		}
	}
	count := func(specs []string, noun string) string {
		if len(specs) == 1 {
			return s.Label(specs[0])
		}
		return fmt.Sprintf("%d %s", len(specs), noun)
	}
	s.Title = count(s.Methods, "methods") + " on " + count(s.Problems, "problems")
	if s.Name = name; parts != nil {
		s.Title += ", merged from " + strings.Join(parts, " and ")
	}
}

// worth ranks what is stored of one run.
func (f *Folder) worth(e entry) (rank int) {
	for _, merit := range []bool{!e.Failed(), !f.outdated(e.Run), e.Course != nil, e.traced} {
		if rank *= 2; merit {
			rank++
		}
	}
	return rank
}

// Absorb copies from another folder the runs of this study of which it holds more than this one.
func (f *Folder) Absorb(source *Folder) error {
	for key, e := range source.stored {
		have, found := f.stored[key]
		if found && f.worth(e) <= f.worth(have) || !f.Study.Has(key) || f.conflict(e.Run) != "" || f.outdated(e.Run) && !f.reuse.MixCode {
			continue
		}
		var err error
		if e.traced {
			var t *trace.Trace
			if t, err = source.Trace(key); err == nil {
				err = f.writeTrace(t)
			}
		} else if have.traced { // the trace of the run that is replaced would outrank this record
			err = os.Remove(f.tracePath(key))
		}
		if err != nil {
			return err
		}
		f.keep(e.Run, e.traced)
	}
	return nil
}
