package minimize

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
	"github.com/blossombench/blossombench/bench/internal/textfile"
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

// Evaluate runs the command once, and returns the value and then the constraints. Any number of calls may run at once.
func (p Program) Evaluate(ctx context.Context, x []float64, step int) ([]float64, error) {
	c := call{x: x, step: step}
	if p.TemplateName != "" {
		dir, err := os.MkdirTemp("", "bench-")
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(dir)
		filled := p.fill(p.Template, c)
		c.input = filepath.Join(dir, p.TemplateName)
		if err := os.WriteFile(c.input, []byte(filled), 0o666); err != nil {
			return nil, err
		}
	}
	stdout := p.newOutput()
	stderr, err := child.Command{Words: p.wordsAt(c), Env: []string{"BENCH_STEP=" + strconv.Itoa(step)}}.Run(ctx, p.Timeout, stdout)
	if err != nil && ctx.Err() != nil {
		return nil, err
	}
	var numbers []float64
	if err == nil {
		numbers, err = stdout.numbers()
	}
	if err != nil {
		return nil, Fault{stderr.Explain(fmt.Errorf("the command failed: %w", err))}
	}
	return numbers, nil
}
