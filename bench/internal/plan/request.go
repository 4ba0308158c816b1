package plan

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// Request is a study as flags or a Go program ask for it. It has the fields of studies.Study, which describes them.
type Request struct {
	File, Name           string
	Methods, Problems    []string
	Reps                 int
	Seed                 *uint64
	Budget, BudgetPerDim int
	Batch                int
	Data                 string
	OwnMethods           map[string]methods.Method
	OwnProblems          map[string]problems.Problem
	Versions             map[string]string
	Async                *bool
	Duration             string
}

// Over returns the study in the request's file, or else the given one, with all that the request sets.
func (r Request) Over(s study.Study) (_ study.Study, err error) {
	if filepath.Base(r.File) == store.ManifestName {
		var manifest store.Manifest
		manifest, err = store.ReadManifest(r.File)
		s = manifest.Study
	} else if r.File != "" {
		s, err = study.Load(r.File)
	}
	if err != nil {
		return s, err
	}
	s.Detach(map[string]bool{
		"methods": r.Methods != nil, "problems": r.Problems != nil, "reps": r.Reps != 0,
		"seed": r.Seed != nil, "budget": r.Budget != 0 || r.BudgetPerDim != 0, "batch": r.Batch != 0 || r.Async != nil || r.Duration != "",
	})
	s.Name = cmp.Or(r.Name, s.Name)
	s.Reps = cmp.Or(r.Reps, s.Reps)
	s.Seed = *cmp.Or(r.Seed, &s.Seed)
	s.Data = cmp.Or(r.Data, s.Data)
	s.Batch = cmp.Or(r.Batch, s.Batch)
	s.Async = *cmp.Or(r.Async, &s.Async)
	s.Duration = cmp.Or(r.Duration, s.Duration)
	if r.Methods != nil {
		s.Methods = r.Methods
	}
	if r.Problems != nil {
		s.Problems = r.Problems
	}
	s.Parts = slices.Clone(s.Parts)
	switch {
	case r.Budget != 0 && r.BudgetPerDim != 0:
		return s, errors.New("give Budget or BudgetPerDim, not both")
	case r.Budget != 0 || r.BudgetPerDim != 0:
		s.Budget, s.BudgetPerDim, s.Parts = r.Budget, r.BudgetPerDim, nil
	}
	for i := range s.Parts {
		s.Parts[i].Reps = cmp.Or(r.Reps, s.Parts[i].Reps)
	}
	return s, r.addOwn(&s)
}

// addOwn puts the user's Go code in the study, before the methods and problems that it lists.
func (r Request) addOwn(s *study.Study) error {
	listed := *s
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(r.OwnMethods))) {
		if r.OwnMethods[name] == nil {
			return fmt.Errorf("the method %q is nil", name)
		}
		program := study.Program{Go: &study.GoCode{Version: r.Versions[name], Value: r.OwnMethods[name]}}
		s.Solvers = study.Merged(map[string]study.Solver{name: {Program: program}}, s.Solvers)
		if !listed.Uses(name) {
			s.Methods = slices.Concat([]string{name}, s.Methods)
		}
	}
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(r.OwnProblems))) {
		p := r.OwnProblems[name]
		if err := checkOwn(p); err != nil {
			return fmt.Errorf("the problem %q: %w", name, err)
		}
		objective := study.Objective{Program: study.Program{Go: &study.GoCode{Version: r.Versions[name], Value: p}}}
		if p.Front != nil && p.Front.Hypervolume > 0 {
			objective.Minimum = new(-p.Front.Hypervolume)
		} else if p.Front == nil && math.Abs(p.Minimum) <= math.MaxFloat64 {
			objective.Minimum = &p.Minimum
		}
		s.Objectives = study.Merged(map[string]study.Objective{name: objective}, s.Objectives)
		if !listed.Uses(name) {
			s.Problems = slices.Concat([]string{name}, s.Problems)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.Versions)) {
		if _, isProblem := r.OwnProblems[name]; r.OwnMethods[name] == nil && !isProblem {
			return fmt.Errorf("there is a version for %q, which is not one of your own methods or problems", name)
		}
	}
	return nil
}

func checkOwn(p problems.Problem) error {
	err := methods.Task{Lower: p.Lower, Upper: p.Upper, Axes: p.Axes, Constraints: p.Constraints, Budget: 1}.Validate()
	if p.Front != nil && p.Front.F != nil {
		return cmp.Or(err, (&trace.Front{Reference: p.Front.Reference, Ideal: p.Front.Ideal}).Check(len(p.Front.Reference)))
	}
	if p.Front != nil || p.F == nil && (p.Residuals == nil || p.Noisy != nil) {
		return cmp.Or(err, errors.New("it has no F"))
	}
	return err
}

// Plan checks the request, and names the folder that it gets by default.
//
// The name of a built-in study is kept for that study alone.
// A study made of flags gets a folder for its seed, budget and data, in which it can grow.
func (r Request) Plan() (p Plan, folder string, err error) {
	s, err := r.Over(study.Default())
	if err == nil {
		p, err = New(s)
	}
	if err != nil {
		return p, "", err
	}
	name, changed := spec.SafeName(s.Name), r.File == "" && r.Name == ""
	if slices.Contains(study.Builtins(), name) {
		changed = r.File != name || !p.IsBuiltin() || name == "bbob" // results/bbob has the Python peers too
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
	if s.DescribeWorkers() != "1" && changed {
		data += " batch " + s.DescribeWorkers()
	}
	if changed || data != "" {
		name += fmt.Sprintf("-%.3x", sha256.Sum256(fmt.Append(nil, s.Seed, cmp.Or(p.Study.Budget, -s.BudgetPerDim), data)))
	}
	return p, name, nil
}

// IsBuiltin reports whether the study has the name and the runs of a built-in one.
func (p Plan) IsBuiltin() bool {
	if !slices.Contains(study.Builtins(), p.Study.Name) {
		return false
	}
	builtin, _ := study.Load(p.Study.Name)
	planned, _ := New(builtin)
	a, b := p.Study, planned.Study
	return slices.Equal(a.Methods, b.Methods) && slices.Equal(a.Problems, b.Problems) && a.Reps == b.Reps && a.Seed == b.Seed &&
		a.DescribeWorkers() == b.DescribeWorkers() && a.DescribeBudget() == b.DescribeBudget()
}

// Reuse fills in whether to recompute, if that is not given. Whoever asks for one of the project's own studies wants to see it computed.
func (p Plan) Reuse(redo, mixCode bool, recompute *bool) store.Reuse {
	return store.Reuse{Redo: redo, MixCode: mixCode, Recompute: *cmp.Or(recompute, new(p.IsBuiltin()))}
}

// Warn gives what the user should know before the study runs.
func (p Plan) Warn(warn store.Warn) {
	for _, problem := range p.Problems {
		for _, warning := range problem.Warnings {
			warn("%s", warning)
		}
	}
}
