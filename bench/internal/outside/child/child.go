// Package child starts the user's programs, without a shell, so that they can be
// ended whole and their last words reported.
package child

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"time"
)

// Command is a program and its arguments.
type Command struct {
	Words []string
	// Dir is the working directory, against which a relative path to the program is read. Empty means ours.
	Dir string
	// Env is added to our environment.
	Env []string
}

// Check refuses a program that cannot be found.
func (c Command) Check() error {
	if len(c.Words) == 0 {
		return errors.New("the command is empty")
	}
	_, err := exec.LookPath(c.program())
	if cause, ok := errors.AsType[*exec.Error](err); ok {
		return fmt.Errorf("cannot run %q: %w", c.Words[0], cause.Err)
	}
	return err
}

func (c Command) program() string {
	if name := c.Words[0]; filepath.Base(name) == name || filepath.IsAbs(name) {
		return name
	}
	path, _ := filepath.Abs(filepath.Join(c.Dir, c.Words[0]))
	return path
}

// prepare makes the end of the context kill the program and all that it started.
func (c Command) prepare(ctx context.Context, stderr *Tail) *exec.Cmd {
	command := exec.CommandContext(ctx, c.program(), c.Words[1:]...)
	command.Dir, command.Stderr = c.Dir, stderr
	command.Env = append(command.Environ(), c.Env...)
	isolate(command)
	command.Cancel = func() error { return killGroup(command.Process) }
	// A process left in the background may hold the pipes open for ever.
	command.WaitDelay = time.Second
	return command
}

// Run runs the command to its end. A timeout of zero is none.
func (c Command) Run(ctx context.Context, timeout time.Duration, stdout io.Writer) (stderr *Tail, err error) {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("timed out after %v", timeout))
		defer cancel()
	}
	stderr = new(Tail)
	command := c.prepare(ctx, stderr)
	// A launcher such as srun or docker needs a moment to end the work that it started elsewhere.
	cancelled := false
	command.Stdout, command.Cancel = stdout, func() error {
		cancelled = true
		return terminateGroup(command.Process)
	}
	if err = command.Run(); cancelled {
		_ = killGroup(command.Process) // whatever is left of it
	}
	switch {
	case err == nil || errors.Is(err, exec.ErrWaitDelay) && !cancelled:
		return stderr, nil
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	}
	return stderr, err
}
