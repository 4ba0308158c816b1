package minimize

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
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
	Pattern *regexp.Regexp
	Timeout time.Duration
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

// Evaluate runs the command once.
func (p Program) Evaluate(ctx context.Context, x []float64) (float64, error) {
	input := ""
	if p.TemplateName != "" {
		dir, err := os.MkdirTemp("", "bench-")
		if err != nil {
			return 0, err
		}
		defer os.RemoveAll(dir)
		input = filepath.Join(dir, p.TemplateName)
		if err := os.WriteFile(input, []byte(p.fill(p.Template, x, "")), 0o666); err != nil {
			return 0, err
		}
	}
	tail, match := new(child.Tail), &lastMatch{pattern: p.Pattern}
	stdout, read := io.Writer(tail), func() (float64, error) { return lastValue(tail) }
	if p.Pattern != nil {
		stdout, read = match, match.value
	}
	stderr, err := child.Command{Words: p.wordsAt(x, input)}.Run(ctx, p.Timeout, stdout)
	if err != nil && ctx.Err() != nil {
		return 0, err
	}
	value := 0.0
	if err == nil {
		value, err = read()
	}
	if err != nil {
		return math.NaN(), Fault{stderr.Explain(fmt.Errorf("the command failed: %w", err))}
	}
	return value, nil
}

func lastValue(stdout *child.Tail) (float64, error) {
	last := stdout.LastLines(1)
	if len(last) == 0 {
		return 0, errors.New("it printed nothing")
	}
	value, isNumber := parseValue(last[0])
	if !isNumber {
		return 0, fmt.Errorf(`its last line, %.80q, is not a number; pick the value out with --pattern, as in --pattern 'loss: (\S+)'`, last[0])
	}
	return value, nil
}
