package catalogue

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/outside/kurobako"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/problems"
)

// These are the revisions of our side of the protocol. A user's program is known by its digest.
const solverRevision, objectiveRevision = 1, 2

func program(words []string, seconds float64, dir string) (kurobako.Program, error) {
	p := kurobako.Program{Command: child.Command{Words: words, Dir: dir}, Timeout: time.Duration(cmp.Or(seconds, 600) * float64(time.Second))}
	if !(seconds >= 0 && seconds <= 1e9) {
		return p, fmt.Errorf("its timeout is %g; it must be a positive number of seconds", seconds)
	}
	return p, p.Check()
}

// digest covers the command and the files that it names, so that editing a script
// outdates its runs. It cannot see what the script imports.
func digest(command child.Command, settings ...any) string {
	sum := sha256.New()
	fmt.Fprintf(sum, "%q %v", command.Words, settings)
	for _, word := range command.Words {
		if !filepath.IsAbs(word) {
			word = filepath.Join(command.Dir, word)
		}
		if info, err := os.Stat(word); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if file, err := os.Open(word); err == nil {
			_, _ = io.Copy(sum, file) // a file that cannot be read is the program's to complain about
			_ = file.Close()
		}
	}
	return fmt.Sprintf("%.8x", sum.Sum(nil))
}

func solverDigest(s study.Solver, dir string) string {
	return digest(child.Command{Words: s.Command, Dir: dir})
}

func objectiveDigest(o study.Objective, dir string) string {
	if o.Minimum == nil {
		return ""
	}
	return digest(child.Command{Words: o.Command, Dir: dir}, *o.Minimum)
}

// ProgramDigests maps the name of each of the user's programs to its digest.
func (c Catalogue) ProgramDigests() map[string]string {
	digests := map[string]string{}
	for name, solver := range c.study.Solvers {
		digests[name] = solverDigest(solver, c.study.Dir)
	}
	for name, objective := range c.study.Objectives {
		digests[name] = objectiveDigest(objective, c.study.Dir)
	}
	return digests
}

func solverRecipe(name string, in study.Study) recipe[Method] {
	s, dir := in.Solvers[name], in.Dir
	return recipe[Method]{Entry{Name: name, Revision: solverRevision}, func(named Named, _ values) (Method, error) {
		p, err := program(s.Command, s.Timeout, dir)
		named.Inputs = solverDigest(s, dir)
		return Method{Named: named, Accepts: func(int) error { return nil }, New: p.Solver}, err
	}}
}

func objectiveRecipe(name string, in study.Study) recipe[Problem] {
	o, dir := in.Objectives[name], in.Dir
	return recipe[Problem]{Entry{Name: name, Revision: objectiveRevision}, func(named Named, _ values) (Problem, error) {
		if o.Minimum == nil || math.IsNaN(*o.Minimum) || math.IsInf(*o.Minimum, 0) {
			return Problem{}, errors.New("it needs a minimum, against which regret is measured; a lower bound will do")
		}
		p, err := program(o.Command, o.Timeout, dir)
		named.Inputs = objectiveDigest(o, dir)
		return Problem{Named: named, Dim: sync.OnceValue(func() int { return askDim(p) }), Instance: func(seed uint64) Opener {
			return func(ctx context.Context) (Objective, error) {
				running, err := p.OpenProblem(ctx, seed)
				if err != nil {
					return Objective{}, err
				}
				return Objective{problems.Problem{Lower: running.Lower, Upper: running.Upper, Minimum: *o.Minimum}, running.Evaluate, running.Close}, nil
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
