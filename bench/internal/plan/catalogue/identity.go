package catalogue

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/outside/sources"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Identified is what a method or a problem depends on outside this program, as far as that is known before it runs.
type Identified struct {
	// Inputs is a digest of all its files and settings. It leaves out the interpreter, which differs by machine.
	Inputs string
	// Sources has the digest of each file, by PROGRAM/PATH.
	Sources map[string]string
}

// words are those of a program that may name its files.
func words(p study.Program) []string {
	if p.Python == "" {
		return p.Command
	}
	function, _ := python.Find(p.Python, "")
	return []string{function.File, function.Name}
}

func (c Catalogue) files(p study.Program) (sources.Set, error) {
	named := words(p)
	if len(named) > 0 && python.IsInterpreter(named[0]) {
		named = append([]string{"python"}, named[1:]...)
	}
	return sources.Find(c.study.DirOf(p), named, p.Sources)
}

// settings returns the user's program that a spec names, with its keys filled in, and what else decides its runs.
func (c Catalogue) settings(text string) (p study.Program, settings []any, own bool) {
	s := spec.Of(text)
	if solver, own := c.study.Solvers[s.Name]; own {
		_, v, _ := ownEntry(s.Name, solverRevision, solver.Keys).check(s)
		solver = withKeys(solver, v)
		if solver.Python != "" {
			settings = []any{python.JSON(solver.Keys)}
		}
		return solver.Program, settings, solver.Go == nil
	}
	objective, own := c.study.Objectives[s.Name]
	p, settings = objective.Code(), objective.Settings()
	if objective.Make != "" {
		familySpec := s
		if objective.Keys[noiseKey.Name] == nil { // the noise is then ours, and no key of the family's
			familySpec = s.Without(noiseKey.Name)
		}
		_, v, _ := ownEntry(s.Name, objectiveRevision, objective.Keys).check(familySpec)
		settings = append(settings, python.JSON(typed(objective.Keys, v)))
	}
	for _, text := range []string{objective.True, objective.Duration} {
		if function, _ := python.Find(text, ""); function.File != "" {
			p.Sources = append(slices.Clone(p.Sources), function.File)
		}
	}
	return p, settings, own && objective.Go == nil
}

// Identify looks at the files of the user's program that a spec names. It returns zero if it names none.
func (c Catalogue) Identify(text string) (id Identified) {
	p, settings, own := c.settings(text)
	if !own {
		return id
	}
	set, _ := c.files(p)
	sum := sha256.New()
	fmt.Fprintf(sum, "%q %v\n", words(p), settings)
	id.Sources = map[string]string{}
	for _, file := range set.Files {
		key := spec.Name(text) + "/" + file
		id.Sources[key] = c.Look(key)
		fmt.Fprintf(sum, "%q %s\n", file, id.Sources[key])
	}
	id.Inputs = fmt.Sprintf("%.8x", sum.Sum(nil))
	return id
}

// Look takes the digest of one of the user's files, named as PROGRAM/PATH.
func (c Catalogue) Look(key string) string {
	name, file, _ := strings.Cut(key, "/")
	p, _ := c.study.Program(name)
	return sources.Digest(sources.Path(c.study.DirOf(p), file))
}

// FormerDigests lists those that formats 1 and 2 would take of a spec's program today.
func (c Catalogue) FormerDigests(text string) []string {
	p, settings, own := c.settings(text)
	if !own {
		return nil
	}
	digests := legacy.Digests(c.study.DirOf(p), words(p), settings)
	if minimum := c.study.Objectives[spec.Name(text)].Minimum; minimum != nil { // which format 1 covered
		digests = append(digests, legacy.Digests(c.study.DirOf(p), words(p), []any{*minimum})...)
	}
	return digests
}
