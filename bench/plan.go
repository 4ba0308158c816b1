package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// plan resolves the study that the arguments name, and the folder that it gets by default.
func (f *studyFlags) plan(args []string) (plan.Plan, string, error) {
	s, name := study.Default(), ""
	var err error
	switch {
	case len(args) > 0:
		name = args[0]
	case !f.set.Changed("methods") || !f.set.Changed("problems"):
		name = "quick"
	}
	if name != "" {
		if s, err = loadStudy(name); err != nil {
			return plan.Plan{}, "", err
		}
	}
	p, err := plan.New(f.override(s))
	if err == nil {
		err = report.Check(p.Study)
	}
	if err != nil {
		return p, "", err
	}
	return p, filepath.Join("results", folderName(p, name)), nil
}

func loadStudy(name string) (study.Study, error) {
	if filepath.Base(name) == store.ManifestName {
		manifest, err := store.ReadManifest(name)
		return manifest.Study, err
	}
	return study.Load(name)
}

// folderName keeps the name of a built-in study for that study alone. A study made
// of flags gets a folder for its seed, budget and data, in which it can grow.
func folderName(p plan.Plan, source string) string {
	s := p.Study
	name, changed := spec.FileName(s.Name), source == ""
	if slices.Contains(study.Builtins(), name) {
		changed = source != name || !isBuiltin(s) || name == "bbob" // results/bbob has the Python peers too
	}
	data := ""
	for _, problem := range p.Problems {
		switch problem.Data {
		case catalogue.Synthetic:
			name += "-synthetic"
		case catalogue.Own:
			data = problem.Inputs
		}
	}
	if changed || data != "" {
		name += fmt.Sprintf("-%.3x", sha256.Sum256(fmt.Append(nil, s.Seed, cmp.Or(s.Budget, -s.BudgetPerDim), data)))
	}
	return name
}

// isBuiltin reports whether a planned study has the name and the runs of a built-in one.
func isBuiltin(a study.Study) bool {
	if !slices.Contains(study.Builtins(), a.Name) {
		return false
	}
	builtin, _ := study.Load(a.Name)
	p, _ := plan.New(builtin)
	b := p.Study
	return slices.Equal(a.Methods, b.Methods) && slices.Equal(a.Problems, b.Problems) && a.Reps == b.Reps && a.Seed == b.Seed && a.DescribeBudget() == b.DescribeBudget()
}
