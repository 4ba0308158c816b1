package store

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Reported returns the study and the runs that a report is about, and what every table and figure of them must say.
func (f *Folder) Reported() (s study.Study, runs []trace.Run, caveats []string) {
	s, runs, caveats = f.Study, f.asStored(), slices.Clone(f.Notes)
	versions := map[string]bool{}
	for _, run := range runs {
		if f.outdated(run) {
			versions[f.describeCode(run)] = true
		}
	}
	if f.earlier != nil {
		s.Methods = study.Union(s.Methods, []string{f.earlier.name})
		runs = append(runs, f.earlier.runs...)
	}
	caveats = append(caveats, s.Rescore(runs)...)
	if len(versions) > 0 {
		caveats = append(caveats, "The study and some or all of its runs come from different versions of the code: those runs were made by "+
			strings.Join(slices.Sorted(maps.Keys(versions)), " and by ")+".")
	}
	return s, runs, caveats
}

// earlierVersion is a method's runs from another folder.
type earlierVersion struct {
	name string
	runs []trace.Run
}

// SetBeside lets a report have a method of another folder too, under a new name. They must have met the same problems with the same seeds.
func (f *Folder) SetBeside(other *Folder, method, name string) error {
	at := slices.IndexFunc(other.Study.Runnable(), func(text string) bool { return text == method || other.Study.Label(text) == method })
	switch {
	case at < 0:
		return fmt.Errorf("in %s: %w", other.Dir, spec.Unknown("method", method, other.Study.Runnable()))
	case other.Study.Seed != f.Study.Seed:
		return fmt.Errorf("%s was made with seed %d, not %d, so its runs have no pairs", other.Dir, other.Study.Seed, f.Study.Seed)
	}
	method = other.Study.Runnable()[at]
	f.earlier = &earlierVersion{name: name}
	for _, run := range other.asStored() {
		if run.Method == method && slices.Contains(f.Study.Problems, run.Problem) && run.Rep < f.Study.Reps {
			run.Method = name
			f.earlier.runs = append(f.earlier.runs, run)
		}
	}
	if f.earlier.runs == nil {
		return fmt.Errorf("%s has no run of %s on a problem of %s", other.Dir, method, f.Dir)
	}
	for _, problem := range f.Study.Problems {
		if !slices.Contains(other.Study.Problems, problem) {
			continue
		}
		if conflict := other.differenceIn(problem, f.Manifest, Reuse{}); conflict != "" {
			return fmt.Errorf("%s cannot be set beside %s: it was made with %s", other.Dir, f.Dir, conflict)
		}
	}
	return nil
}
