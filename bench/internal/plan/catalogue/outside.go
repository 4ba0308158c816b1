package catalogue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/methods"
)

// These are the revisions of our side of the protocol. A user's program is known by its digest.
const solverRevision, objectiveRevision = 1, 2

// launch returns the program to start. adapt gives the adapter's arguments for a Python function.
func (c Catalogue) launch(name string, p study.Program, adapt func(python.Function) []string) (program, error) {
	dir := c.study.DirOf(p)
	launched := c.watched(name, p)
	launched.Command = child.Command{Words: p.Command, Dir: dir}
	launched.Timeout = time.Duration(cmp.Or(p.Timeout, 600) * float64(time.Second))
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
		launched.Command = python.Command(interpreterOf(p), dir, adapt(function))
	}
	_, unmatched := c.files(p)
	return launched, cmp.Or(launched.Check(), unmatched)
}

// ownEntry is that of a user's program with these keys.
func ownEntry(name string, revision int, keys study.Keys) Entry {
	entry := Entry{Name: name, Revision: revision}
	for _, name := range slices.Sorted(maps.Keys(keys)) {
		key := Key{Name: name, Default: fmt.Sprint(keys[name]), signed: true}
		switch keys[name].(type) {
		case bool:
			key.Choices = []string{"true", "false"}
		case string:
			key.text = true
		}
		entry.Keys = append(entry.Keys, key)
	}
	return entry
}

// typed puts a spec's values in place of the defaults.
func typed(defaults study.Keys, v values) study.Keys {
	keys := study.Keys{}
	for name, fallback := range defaults {
		switch text := v[name]; fallback.(type) {
		case bool:
			keys[name] = text == "true"
		case string:
			keys[name] = text
		case float64:
			keys[name] = v.number(name)
		default: // a whole number, unless it is given a fraction
			keys[name] = study.Number(text)
		}
	}
	return keys
}

// withKeys also puts them into the command.
func withKeys(solver study.Solver, v values) study.Solver {
	var placeholders []string
	for name := range solver.Keys {
		placeholders = append(placeholders, "{"+name+"}", v[name])
	}
	solver.Keys, solver.Command = typed(solver.Keys, v), slices.Clone(solver.Command)
	for i, word := range solver.Command {
		solver.Command[i] = strings.NewReplacer(placeholders...).Replace(word)
	}
	return solver
}

func (c Catalogue) solverRecipe(name string) recipe[Method] {
	declared := c.study.Solvers[name]
	return recipe[Method]{ownEntry(name, solverRevision, declared.Keys), func(named Named, v values) (Method, error) {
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
		return Method{Named: named, New: func(ctx context.Context) methods.Method { return p.starting(ctx).Solver(ctx) }}, err
	}}
}
