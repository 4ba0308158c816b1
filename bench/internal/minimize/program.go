package minimize

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/methods"
)

// Program is the user's command, and how to talk to it.
type Program struct {
	Box   Box
	Words []string
	// Template is the text of the input file, if TemplateName is not empty.
	Template, TemplateName string
	// Pattern may be nil, and a Timeout of zero is none.
	Pattern     *regexp.Regexp
	Timeout     time.Duration
	Constraints Constraints
	// Objectives is their number, or 0 for one.
	Objectives int
	// Residuals is set if it prints those in place of the value.
	Residuals bool
}

// ReadTemplate keeps the file's bytes as they are, line ends included.
func (p *Program) ReadTemplate(path string) error {
	const largest = 64 << 20
	if _, err := textfile.Read(path, largest); err != nil { // not text, or too large
		return err
	}
	raw, err := os.ReadFile(path)
	if slices.Contains(raw, 0) {
		return fmt.Errorf("%s is in UTF-16; save it as UTF-8", path)
	}
	p.Template, p.TemplateName = string(raw), filepath.Base(path)
	return err
}

// Fault is a failure of the program at one point, as opposed to one of ours.
type Fault struct{ error }

// Evaluate runs the command once, for a trial whose ID is its step. Any number of calls may run at once.
func (p Program) Evaluate(ctx context.Context, trial methods.Trial) (o methods.Observation, _ error) {
	c := call{x: trial.X, step: trial.ID}
	if p.TemplateName != "" {
		dir, err := os.MkdirTemp("", "bench-")
		if err != nil {
			return o, err
		}
		defer os.RemoveAll(dir)
		filled := p.fill(p.Template, c)
		c.input = filepath.Join(dir, p.TemplateName)
		if err := os.WriteFile(c.input, []byte(filled), 0o666); err != nil {
			return o, err
		}
	}
	stdout := p.newOutput()
	stderr, err := child.Command{Words: p.wordsAt(c), Env: []string{"BENCH_STEP=" + strconv.Itoa(c.step)}}.Run(ctx, p.Timeout, stdout)
	if err == nil {
		o, err = stdout.observation()
	}
	if err != nil && interrupted(ctx, err) {
		return o, ctx.Err()
	} else if err != nil {
		return o, Fault{stderr.Explain(fmt.Errorf("the command failed: %w", err))}
	}
	return o, nil
}

// interrupted waits a moment after a program's failure. A scheduler signals us and our programs together,
// and a program that ends first has not failed at its point.
func interrupted(ctx context.Context, failure error) bool {
	patience := 20 * time.Millisecond
	// A shell passes a signal on as a status above 128.
	if exit, ok := errors.AsType[*exec.ExitError](failure); ok && (!exit.Exited() || exit.ExitCode() > 128) {
		patience = 500 * time.Millisecond
	}
	select {
	case <-ctx.Done():
	case <-time.After(patience):
	}
	return ctx.Err() != nil
}
