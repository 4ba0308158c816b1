package store

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Merge joins folders into dir, together with all that it already holds, and returns it open. It changes no source, and checks
// them all before it writes. Where dir disagrees with a folder that it was merged from before, or with any under Redo, it gives way.
func Merge(dir string, paths []string, reuse Reuse, warn Warn) (f *Folder, err error) {
	sources := make([]*Folder, len(paths))
	for i, path := range paths {
		if sources[i], err = Open(path, Reading, warn); err != nil {
			return nil, err
		}
	}
	err = agree(sources, reuse)
	if err == nil {
		f, err = Open(dir, Running, warn)
	}
	if err != nil {
		return nil, err
	}
	if err := f.merge(sources, reuse); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *Folder) merge(sources []*Folder, reuse Reuse) error {
	held := &Folder{Dir: f.Dir, Manifest: f.Manifest, stored: f.stored}
	renewed := map[*Folder]bool{}
	mergedFrom := f.MergedFrom
	for _, source := range sources {
		path := RelativePath(f.Dir, source.Dir)
		if (reuse.Redo || slices.Contains(f.MergedFrom, path)) &&
			agree([]*Folder{{Manifest: f.Manifest, stored: f.stored}, source}, reuse) != nil {
			renewed[source], held.Study = true, held.givenWay(source, reuse)
		}
		mergedFrom = study.Union(mergedFrom, []string{path})
	}
	all := sources
	if len(held.Study.Methods) > 0 {
		all = append([]*Folder{held}, sources...)
	}
	m := joined(all, filepath.Base(RealPath(f.Dir)))
	if err := agree(all, reuse); err != nil {
		return fmt.Errorf("%w, or merge into a new folder", err)
	}
	m.MergedFrom = mergedFrom
	if m.Study.CheckSizes() != nil {
		return m.Study.CheckSizes()
	}
	if err := f.Adopt(m, Reuse{Redo: true, MixCode: true}); err != nil { // agree has judged the runs
		return err
	}
	for _, source := range sources {
		if err := f.Absorb(source, renewed[source]); err != nil {
			return err
		}
	}
	return nil
}

// givenWay is the folder's study less what a source has made anew. It keeps all that it can, since other folders gave it runs too.
func (f *Folder) givenWay(source *Folder, reuse Reuse) study.Study {
	rest := func(s study.Study) *Folder {
		m := f.Manifest
		m.Study = s
		return &Folder{Manifest: m, stored: f.stored}
	}
	changed := func(specs []string) []string {
		return slices.DeleteFunc(slices.Clone(specs), func(text string) bool {
			return f.differenceIn(text, source.Manifest, reuse) == "" && !f.Study.DefinesOtherwise(text, source.Study)
		})
	}
	kept := f.Study.Without(changed(f.Study.Methods)).WithoutProblems(changed(f.Study.Problems))
	if len(kept.Problems) > 0 && agree([]*Folder{rest(kept), source}, reuse) == nil {
		return kept
	}
	return f.Study.Without(source.Study.Methods)
}

// agree checks that the folders can be joined.
func agree(folders []*Folder, reuse Reuse) error {
	finished := map[trace.Key]trace.Run{}
	for i, f := range folders {
		for _, other := range folders[:i] {
			if conflict := f.disagreement(other.Manifest, reuse); conflict != "" {
				return fmt.Errorf("%s cannot join %s: it was made with %s", f.Dir, other.Dir, conflict)
			}
		}
		for _, run := range f.Runs() {
			if run.Failed() || f.outdated(run) { // it is waiting to be replaced
				continue
			}
			if twin, seen := finished[run.Key]; seen && twin.Origin.Budget == run.Origin.Budget && !twin.SameOutcome(run) {
				return fmt.Errorf("%s and an earlier folder hold different results for %v; leave one of them out", f.Dir, run.Key)
			}
			finished[run.Key] = run
		}
	}
	return nil
}

// disagreement says how two manifests differ in what their studies share, and what to do about it.
func (m Manifest) disagreement(other Manifest, reuse Reuse) string {
	if conflict := m.Study.Disagreement(other.Study); conflict != "" {
		return conflict
	}
	for _, text := range slices.Concat(m.Study.Methods, m.Study.Problems) {
		if conflict := m.differenceIn(text, other, reuse); conflict != "" {
			return conflict
		}
	}
	undeclared := (m.Revisions == nil || other.Revisions == nil) && len(m.Study.Runnable()) > 0 && len(other.Study.Runnable()) > 0
	if undeclared && !reuse.MixCode && len(study.Union(m.Code, other.Code)) == len(m.Code)+len(other.Code) {
		return fmt.Sprintf("other code (%s, not %s); add --mix-code to join them all the same", m.Code[0], other.Code[0])
	}
	return ""
}

// differenceIn is disagreement for the code and the inputs of one method or problem.
func (m Manifest) differenceIn(text string, other Manifest, reuse Reuse) string {
	const remedy = "; run the older again with --redo"
	name := spec.Name(text)
	theirs, shared := other.Revisions[name]
	switch file := m.ChangedSource(other, name); {
	case !other.Study.Uses(name):
	case file != "":
		return "another " + file + " for " + name + remedy
	case m.Inputs[text] != "" && other.Inputs[text] != "" &&
		m.upgraded(other.upgraded(other.Inputs[text])) != m.upgraded(other.upgraded(m.Inputs[text])):
		return "other data or another program for " + text + remedy
	case shared && m.Revisions != nil && theirs != m.Revisions[name] && !reuse.MixCode:
		return describeRevision(name, m.Revisions[name], theirs) + remedy + ", or add --mix-code to join them all the same"
	}
	return ""
}

func joined(sources []*Folder, name string) Manifest {
	// The machine is that of runs that were made here, if there are any.
	first := sources[max(0, slices.IndexFunc(sources, func(f *Folder) bool { return len(f.Study.Runnable()) > 0 }))]
	m := Manifest{Format: trace.Format, Code: first.Code, Machine: first.Machine}
	var studies []study.Study
	for _, source := range sources {
		studies = append(studies, source.Study)
		m.Code = study.Union(m.Code, source.Code)
		m.Notes = study.Union(m.Notes, source.Notes)
		m.Revisions = study.Merged(m.Revisions, source.Revisions)
		m.FormerInputs = study.Merged(m.FormerInputs, source.FormerInputs)
		for name, revision := range source.Revisions {
			if source.Study.Uses(name) {
				m.Revisions[name] = max(m.Revisions[name], revision)
			}
		}
	}
	for _, source := range sources {
		inputs, files := maps.Clone(source.Inputs), maps.Clone(source.Sources)
		maps.DeleteFunc(files, func(key, _ string) bool { name, _ := splitSource(key); return !source.Study.Uses(name) })
		for text, digest := range inputs {
			inputs[text] = m.upgraded(digest)
			if !source.Study.Uses(spec.Name(text)) {
				delete(inputs, text)
			}
		}
		m.Inputs, m.Sources = study.Merged(m.Inputs, inputs), study.Merged(m.Sources, files)
	}
	m.Study = study.Join(studies, name)
	return m
}

// Absorb copies from another folder the runs of this study that are better there, or that replace those here, with their traces.
func (f *Folder) Absorb(source *Folder, replace bool) error {
	for _, key := range f.AbsorbRecords(source, replace) {
		if t := source.Trace(key); t != nil && t.SameOutcome(*f.stored[key]) && f.Trace(key) == nil {
			if err := f.writeTrace(t); err != nil {
				return err
			}
		}
	}
	return nil
}

// AbsorbRecords is Absorb without the traces. It returns the runs of the source that suit this study.
func (f *Folder) AbsorbRecords(source *Folder, replace bool) (suitable []trace.Key) {
	for key, run := range source.stored {
		if !f.Study.Has(key) || f.conflict(*run) != "" || f.outdated(*run) && !f.reuse.MixCode {
			continue
		}
		if have := f.stored[key]; have == nil || replace || f.worth(run) > f.worth(have) {
			taken := *run
			f.machine = f.Machine
			taken.Origin.Inputs, f.stored[key], f.untidy = f.upgraded(run.Origin.Inputs), &taken, true
		}
		suitable = append(suitable, key)
	}
	return suitable
}

// Import takes runs that another tool made. The folder must be new, or hold the same import.
func (f *Folder) Import(m Manifest, runs []trace.Run) error {
	if f.Format > 0 && (!slices.Equal(f.Study.Methods, m.Study.Methods) || f.Study.Disagreement(m.Study) != "") {
		return fmt.Errorf("%s holds another study; import into a new folder, and join the two with \"bench merge\"", f.Dir)
	}
	if err := f.Adopt(m, Reuse{}); err != nil {
		return err
	}
	for _, run := range runs {
		run.Origin, f.stored[run.Key], f.untidy = f.origin(run.Key), &run, true
	}
	return nil
}
