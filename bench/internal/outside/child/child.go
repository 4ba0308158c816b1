// Package child starts the user's programs, without a shell, so that they can be
// ended whole and their last words reported.
package child

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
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

	// The rest is for a Dialogue. FirstLine, if it is not empty, is sent before any other.
	FirstLine string
	// Grace is the time that the program gets to end by itself. Zero means a moment.
	Grace time.Duration
	// Server, if not nil, starts the program where the system allows.
	Server *ForkServer
}

// ForkServer is a program that starts another as a fork of itself, which spares that its imports. forkserver.py has its protocol.
type ForkServer struct {
	Words []string
	// Replaces counts the first words of the command, for which it stands.
	Replaces int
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

// process is a running program.
type process struct {
	// group is it, and all that it has started.
	group
	wait func() error
}

// start connects the streams that are not nil.
func (c Command) start(stdin io.Reader, stdout, stderr io.Writer, extra ...*os.File) (process, error) {
	command := exec.Command(c.program(), c.Words[1:]...)
	command.Dir = c.Dir
	command.Stdin = stdin
	command.Stdout = stdout
	command.Stderr = stderr
	command.ExtraFiles = extra
	command.Env = append(command.Environ(), c.Env...)
	command.WaitDelay = lingering
	g, err := startGroup(command)
	return process{g, func() error {
		if err := command.Wait(); !errors.Is(err, exec.ErrWaitDelay) {
			return err
		}
		return nil
	}}, err
}

// lingering is the time for which output is still read after a program's end.
// A process left in the background may hold its pipes open for ever.
const lingering = time.Second

// Run runs the command to its end. A timeout of zero is none. That, or the end of the context, ends all that it started too.
func (c Command) Run(ctx context.Context, timeout time.Duration, stdout io.Writer) (stderr *Tail, err error) {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, timeout, fmt.Errorf("timed out after %v", timeout))
		defer cancel()
	}
	stderr = new(Tail)
	if ctx.Err() != nil {
		return stderr, context.Cause(ctx)
	}
	p, err := c.start(nil, stdout, stderr)
	if err != nil {
		return stderr, err
	}
	defer p.release()
	ended := make(chan error, 1)
	go func() { ended <- p.wait() }()
	select {
	case err := <-ended:
		return stderr, err
	case <-ctx.Done():
	}
	// A launcher such as srun or docker needs a moment to end the work that it started elsewhere.
	p.terminate()
	defer time.AfterFunc(time.Second, p.kill).Stop()
	<-ended
	p.kill()
	return stderr, context.Cause(ctx)
}
