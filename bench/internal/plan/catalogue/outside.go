package catalogue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/outside/kurobako"
	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/problems"
)

// These are the revisions of our side of the protocol. A user's program is known by its digest.
const solverRevision, objectiveRevision = 1, 2

// launch returns the program to start. adapt gives the adapter's arguments for a Python function.
func (c Catalogue) launch(name string, p study.Program, adapt func(python.Function) []string) (program, error) {
	dir := c.study.DirOf(p)
	launched := c.watched(name, p)
	launched.Command, launched.Timeout = child.Command{Words: p.Command, Dir: dir}, time.Duration(cmp.Or(p.Timeout, 600)*float64(time.Second))
	switch {
	case !(p.Timeout >= 0 && p.Timeout <= 1e9):
		return launched, fmt.Errorf("its timeout is %g; it must be a positive number of seconds", p.Timeout)
	case (p.Python == "") == (p.Command == nil):
		return launched, errors.New(`it needs either python = "FILE:FUNCTION" or a command`)
	case p.Python == "" && p.Interpreter != "":
		return launched, errors.New("an interpreter is for python; a command names its own")
	case p.Python != "":
		function, err := python.Find(p.Python, dir)
		if err != nil {
			return launched, err
		}
		launched.Words = append([]string{interpreterOf(p)}, adapt(function)...)
	}
	_, unmatched := c.files(p)
	return launched, cmp.Or(launched.Check(), unmatched)
}

func solverEntry(name string, solver study.Solver) Entry {
	entry := Entry{Name: name, Revision: solverRevision}
	for _, name := range slices.Sorted(maps.Keys(solver.Keys)) {
		key := Key{Name: name, Default: fmt.Sprint(solver.Keys[name]), signed: true}
		switch solver.Keys[name].(type) {
		case bool:
			key.Choices = []string{"true", "false"}
		case string:
			key.text = true
		}
		entry.Keys = append(entry.Keys, key)
	}
	return entry
}

// withKeys puts a spec's values in place of the defaults, and into the command.
func withKeys(solver study.Solver, v values) study.Solver {
	keys, placeholders := study.Keys{}, []string{}
	for name, fallback := range solver.Keys {
		text := v[name]
		switch fallback.(type) {
		case bool:
			keys[name] = text == "true"
		case string:
			keys[name] = text
		case float64:
			keys[name] = v.number(name)
		default: // a whole number, unless it is given a fraction
			keys[name] = study.Number(text)
		}
		placeholders = append(placeholders, "{"+name+"}", text)
	}
	solver.Keys, solver.Command = keys, slices.Clone(solver.Command)
	for i, word := range solver.Command {
		solver.Command[i] = strings.NewReplacer(placeholders...).Replace(word)
	}
	return solver
}

func (c Catalogue) solverRecipe(name string) recipe[Method] {
	declared := c.study.Solvers[name]
	return recipe[Method]{solverEntry(name, declared), func(named Named, v values) (Method, error) {
		if declared.Go != nil {
			return goMethod(named, *declared.Go)
		}
		for _, key := range slices.Sorted(maps.Keys(declared.Keys)) {
			if declared.Command != nil && !strings.Contains(strings.Join(declared.Command, " "), "{"+key+"}") {
				return Method{}, fmt.Errorf("its command has no {%s}, so that key would change nothing", key)
			}
		}
		solver := withKeys(declared, v)
		p, err := c.launch(name, solver.Program, func(f python.Function) []string { return f.Solver(solver.Keys) })
		named.Identified = c.Identify(named.Spec)
		return Method{Named: named, Accepts: func(int) error { return nil }, New: func(ctx context.Context) methods.Method { return p.starting(ctx).Solver(ctx) }}, err
	}}
}

func checkObjective(o study.Objective) error {
	switch {
	case o.Minimum != nil && !(math.Abs(*o.Minimum) <= math.MaxFloat64):
		return errors.New("its minimum must be finite; leave it out if it is not known")
	case o.Python == "" && o.Bounds != nil:
		return errors.New("bounds are for python; a command states its own")
	case o.Python != "" && len(o.Bounds) == 0:
		return errors.New("it needs bounds = [[LOW, HIGH], ...], with a pair for each axis")
	}
	for i, pair := range o.Bounds {
		if len(pair) != 2 || !(pair[0] < pair[1]) || math.IsInf(pair[1]-pair[0], 0) {
			return fmt.Errorf("the bounds of axis %d are %v; they must be two finite numbers, the lower first", i+1, pair)
		}
	}
	return nil
}

func (c Catalogue) objectiveRecipe(name string) recipe[Problem] {
	o := c.study.Objectives[name]
	return recipe[Problem]{Entry{Name: name, Revision: objectiveRevision}, func(named Named, _ values) (Problem, error) {
		if o.Go != nil {
			return goProblem(named, *o.Go)
		}
		if err := checkObjective(o); err != nil {
			return Problem{}, err
		}
		p, err := c.launch(name, o.Program, func(f python.Function) []string { return f.Objective(o.Bounds) })
		named.Identified = c.Identify(name)
		minimum, _ := c.study.StatedMinimum(name)
		dim := sync.OnceValue(func() int {
			if o.Bounds != nil {
				return len(o.Bounds)
			}
			return askDim(p.Program)
		})
		return Problem{Named: named, Dim: dim, Instance: func(seed uint64, _ int) Opener {
			return func(ctx context.Context) (Objective, error) {
				running, err := p.starting(ctx).OpenProblem(ctx, seed)
				if err != nil {
					return Objective{}, err
				}
				return Objective{problems.Problem{Lower: running.Lower, Upper: running.Upper, Minimum: minimum}, running.Evaluate, running.Close}, nil
			}
		}}, err
	}}
}

// askDim leaves any fault of the program to its runs, which report it.
func askDim(p kurobako.Program) int {
	p.Timeout = min(p.Timeout, 10*time.Second)
	running, err := p.OpenProblem(context.Background(), 0)
	if err != nil {
		return 0
	}
	defer running.Close()
	return len(running.Lower)
}
