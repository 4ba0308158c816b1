package plan

import (
	"cmp"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/cpuid/v2"

	"github.com/blossombench/blossombench"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/linalg"
)

// Manifest describes a run of the plan by this program on this machine.
func (p Plan) Manifest() store.Manifest {
	identities := map[string]catalogue.Identified{}
	m := store.Manifest{
		Format: trace.Format, Study: p.Study,
		Machine: store.Machine{
			Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH, CPU: cpuid.CPU.BrandName, Kernels: linalg.Path(),
		},
	}
	for _, method := range p.Methods {
		identities[method.Spec] = method.Identified
	}
	for _, problem := range p.Problems {
		identities[problem.Spec] = problem.Identified
		if problem.Note != "" {
			m.Notes = study.Union(m.Notes, []string{problem.Note})
		}
	}
	return identified(m, identities)
}

// Today describes a stored study as this program would run it, without needing its programs or its data.
func Today(m store.Manifest) store.Manifest {
	identities, known := map[string]catalogue.Identified{}, catalogue.Of(m.Study)
	for _, text := range slices.Concat(m.Study.Runnable(), m.Study.Problems) {
		id := known.Identify(text)
		id.Inputs = cmp.Or(id.Inputs, m.Inputs[text])
		identities[text] = id
	}
	return identified(m, identities)
}

// identified gives a manifest today's code, and the inputs of its specs.
func identified(m store.Manifest, identities map[string]catalogue.Identified) store.Manifest {
	known := catalogue.Of(m.Study)
	m.Revisions, m.Code = revisions(m.Study), []string{blossombench.Fingerprint()}
	m.Inputs = map[string]string{}
	m.FormerInputs = map[string]string{}
	m.Sources = map[string]string{}
	for _, text := range slices.Sorted(maps.Keys(identities)) {
		id := identities[text]
		maps.Copy(m.Sources, id.Sources)
		if id.Inputs != "" {
			m.Inputs[text] = id.Inputs
		}
		for _, former := range known.FormerDigests(text) {
			m.FormerInputs[former] = id.Inputs
		}
	}
	// The first look at a file stands, so that an edit during the study shows as a difference.
	var seen sync.Map
	m.Look = func(key string) string {
		digest, found := seen.Load(key)
		if !found {
			digest, _ = seen.LoadOrStore(key, known.Look(key))
		}
		return digest.(string)
	}
	return m
}

// CheckUnchanged fails if a file of a run's programs is no longer as the plan found it.
func (p Plan) CheckUnchanged(job Job, method *catalogue.Method) error {
	for _, files := range []map[string]string{method.Sources, job.Problem.Sources} {
		for key, digest := range files {
			if catalogue.Of(p.Study).Look(key) != digest {
				name, file, _ := strings.Cut(key, "/")
				return fmt.Errorf("%s, on which %s depends, %w", file, name, store.ErrEdited)
			}
		}
	}
	return nil
}

// ChangedVersions says how the interpreters and packages of a stored study differ today from those that made its runs.
func ChangedVersions(s study.Study, runs []trace.Run) (changes []string) {
	seen := map[trace.Pairs]bool{}
	for _, run := range runs {
		if seen[run.Origin.Versions] {
			continue
		}
		seen[run.Origin.Versions] = true
		for key, version := range run.Origin.Versions.All() {
			name, distribution, _ := strings.Cut(key, "/")
			installed, today := catalogue.Of(s).Installed(name), "none"
			for _, found := range installed {
				if found[0] == distribution {
					today = found[1]
				}
			}
			if installed != nil && today != version {
				changes = study.Union(changes, []string{fmt.Sprintf("%s ran with %s %s, and now has %s", name, distribution, version, today)})
			}
		}
	}
	return changes
}

// Unwatched names the files that a stored study imports, but of which its format took no digest.
func Unwatched(stored, today store.Manifest) (notes []string) {
	files := map[string][]string{}
	for _, key := range slices.Sorted(maps.Keys(today.Sources)) {
		name, file, _ := strings.Cut(key, "/")
		if p, _ := stored.Study.Program(name); !strings.HasPrefix(p.Python, file+":") && !slices.Contains(p.Command, file) {
			files[name] = append(files[name], file)
		}
	}
	for _, text := range slices.Concat(stored.Study.Methods, stored.Study.Problems) {
		if name := spec.Name(text); files[name] != nil && today.FormerInputs[stored.Inputs[text]] != "" {
			notes = study.Union(notes, []string{
				fmt.Sprintf("an earlier release stored %s, so an edit to %s cannot be seen until the study has been run once more",
					name, strings.Join(files[name], " or ")),
			})
		}
	}
	return notes
}

// revisions maps the name of each of the study's methods and problems to its revision in this program.
func revisions(s study.Study) map[string]int {
	revisions, known := map[string]int{}, catalogue.Of(s)
	for _, text := range slices.Concat(s.Runnable(), s.Problems) {
		if entry, found := known.Entry(text); found {
			revisions[entry.Name] = entry.Revision
		}
	}
	return revisions
}

// Traits maps each spec of a stored study to its traits.
func Traits(m store.Manifest) map[string]study.Traits {
	traits, known := map[string]study.Traits{}, catalogue.Of(m.Study)
	for _, text := range slices.Concat(m.Study.Runnable(), m.Study.Problems) {
		entry, _ := known.Entry(text)
		traits[text] = entry.Traits(text, m.Inputs[text])
	}
	return traits
}
