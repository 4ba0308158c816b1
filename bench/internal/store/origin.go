package store

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// origin is that of a new run.
func (m Manifest) origin(key trace.Key) trace.Origin {
	if imported, is := m.Study.Imports[key.Method]; is {
		return trace.Origin{Batch: 1, Inputs: imported.Digest, Code: importedCode}
	}
	return trace.Origin{
		Revisions: trace.Revisions{Method: m.Revisions[spec.Name(key.Method)], Problem: m.Revisions[spec.Name(key.Problem)]},
		Seed:      m.Study.Seed, Budget: m.Study.BudgetOf(key), Batch: max(m.Study.Batch, 1), Async: m.Study.Async, Duration: m.Study.Duration,
		Inputs: m.Inputs[key.Problem] + m.Inputs[key.Method], Code: m.Code[0], CPU: m.Machine.CPU,
	}
}

// importedCode stands for the code of a run that another tool made, which nothing here can outdate.
const importedCode = "imported"

// upgraded gives today's digests in place of those that an earlier format took of the same inputs.
func (m Manifest) upgraded(inputs string) string {
	for former, current := range m.FormerInputs {
		inputs = strings.Replace(inputs, former, current, 1)
	}
	return inputs
}

// SameInputs compares a stored digest with one of today.
func (m Manifest) SameInputs(stored, wanted string) bool { return m.upgraded(stored) == wanted }

// source is the digest of one of the user's files, or empty if the manifest does not know it.
func (m Manifest) source(key string) string {
	if m.Look != nil && m.Sources[key] == "" {
		return m.Look(key)
	}
	return m.Sources[key]
}

func splitSource(key string) (program, file string) {
	program, file, _ = strings.Cut(key, "/")
	return program, file
}

// ChangedSource names a file of the program that has another digest in the other manifest.
func (m Manifest) ChangedSource(other Manifest, name string) string {
	for _, key := range slices.Sorted(maps.Keys(m.Sources)) {
		if program, file := splitSource(key); program == name && other.source(key) != "" && other.source(key) != m.Sources[key] {
			return file
		}
	}
	return ""
}

// conflict says how a stored run differs from what the manifest asks for, our own code aside.
func (m Manifest) conflict(run trace.Run) string {
	stored, want := run.Origin, m.origin(run.Key)
	for key, digest := range stored.Modules.All() {
		if program, file := splitSource(key); m.source(key) != "" && m.source(key) != digest {
			return "another " + file + " for " + program
		}
	}
	switch {
	case stored.Seed != want.Seed:
		return fmt.Sprintf("seed %d, not %d", stored.Seed, want.Seed)
	case stored.Budget != want.Budget:
		return fmt.Sprintf("budget %d, not %d", stored.Budget, want.Budget)
	case stored.Workers() != want.Workers():
		return fmt.Sprintf("batch %s, not %s", stored.Workers(), want.Workers())
	case !m.SameInputs(stored.Inputs, want.Inputs):
		return fmt.Sprintf("other data or another program for %s on %s", run.Method, run.Problem)
	}
	return ""
}

// outdated reports whether the manifest's code would behave unlike that of a stored run.
func (m Manifest) outdated(run trace.Run) bool { return !run.Origin.SameCode(m.origin(run.Key)) }

// describeCode names what made an outdated run.
func (m Manifest) describeCode(run trace.Run) string {
	switch stored, want := run.Origin, m.origin(run.Key); {
	case !stored.Known() || !want.Known():
		return fmt.Sprintf("other code (%s, not %s)", stored.Code, want.Code)
	case stored.Method != want.Method:
		return describeRevision(spec.Name(run.Method), stored.Method, want.Method)
	default:
		return describeRevision(spec.Name(run.Problem), stored.Problem, want.Problem)
	}
}

func describeRevision(name string, stored, wanted int) string {
	return fmt.Sprintf("other code (revision %d of %s, not %d)", stored, name, wanted)
}
