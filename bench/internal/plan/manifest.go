package plan

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/klauspost/cpuid/v2"

	"github.com/blossombench/blossombench"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/linalg"
)

// Manifest describes a run of the plan by this program on this machine.
func (p Plan) Manifest() store.Manifest {
	m := store.Manifest{
		Format: trace.Format, Study: p.Study, Revisions: revisions(p.Study), Code: []string{blossombench.Fingerprint()}, Inputs: p.Inputs(),
		FormerInputs: catalogue.Of(p.Study).FormerDigests(),
		Machine:      store.Machine{Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH, CPU: cpuid.CPU.BrandName, Kernels: linalg.Path()},
	}
	for _, problem := range p.Problems {
		if problem.Note != "" && !slices.Contains(m.Notes, problem.Note) {
			m.Notes = append(m.Notes, problem.Note)
		}
	}
	return m
}

// Today describes a stored study as this program would run it, without needing its programs or its data.
func Today(m store.Manifest) store.Manifest {
	inputs, known := map[string]string{}, catalogue.Of(m.Study)
	for _, text := range slices.Concat(m.Study.Runnable(), m.Study.Problems) {
		inputs[text] = cmp.Or(known.Digest(text), m.Inputs[text])
	}
	m.FormerInputs = known.FormerDigests()
	m.Revisions, m.Code, m.Inputs = revisions(m.Study), []string{blossombench.Fingerprint()}, inputs
	return m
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
