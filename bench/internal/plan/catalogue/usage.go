package catalogue

import (
	"cmp"
	"context"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/outside/kurobako"
	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/outside/sources"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// Usage is what the user's programs loaded in one run, by PROGRAM/NAME: the digests of files, and the versions of packages.
type Usage struct{ Modules, Versions map[string]string }

type usageKey struct{}

// Watch returns a context whose programs add to the Usage. They must take turns, as the method and the problem of a run do.
func Watch(ctx context.Context) (context.Context, Usage) {
	usage := Usage{map[string]string{}, map[string]string{}}
	return context.WithValue(ctx, usageKey{}, usage), usage
}

// program is one of the user's, which reports what it loads.
type program struct {
	kurobako.Program
	// packages are known from its source, and are all that is known of a command.
	packages []string
}

func (p program) starting(ctx context.Context) kurobako.Program {
	for _, name := range p.packages {
		p.Imported(ctx, kurobako.Import{Package: name})
	}
	return p.Program
}

func (c Catalogue) watched(name string, p study.Program) program {
	dir := c.study.DirOf(p)
	set, _ := c.files(p)
	return program{packages: append(set.Packages, ""), Program: kurobako.Program{Imported: func(ctx context.Context, loaded kurobako.Import) {
		usage, watching := ctx.Value(usageKey{}).(Usage)
		if watching && loaded.File != "" {
			usage.Modules[name+"/"+sources.Name(dir, loaded.File)] = sources.Loaded(loaded.File, loaded.SHA256)
		} else if watching {
			if installed, known := c.Installed(name)[loaded.Package]; known {
				usage.Versions[name+"/"+installed[0]] = installed[1]
			}
		}
	}}}
}

// interpreterOf is empty for a program that is not Python's.
func interpreterOf(p study.Program) string {
	switch {
	case p.Python != "":
		return cmp.Or(p.Interpreter, python.DefaultInterpreter())
	case len(p.Command) > 0 && python.IsInterpreter(p.Command[0]):
		return p.Command[0]
	}
	return ""
}

// installations has an answer for each interpreter and folder, since asking takes longer than many runs.
var installations sync.Map

// Installed is python.Installed for the named program, or nil if it has no interpreter.
func (c Catalogue) Installed(name string) map[string][2]string {
	p, own := c.study.Program(name)
	interpreter, dir := interpreterOf(p), c.study.DirOf(p)
	if !own { // a baseline
		interpreter, dir = python.DefaultInterpreter(), ""
	}
	if interpreter == "" {
		return nil
	}
	ask, _ := installations.LoadOrStore([2]string{interpreter, dir},
		sync.OnceValue(func() map[string][2]string { return python.Installed(interpreter, dir) }))
	return ask.(func() map[string][2]string)()
}
