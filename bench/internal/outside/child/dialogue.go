package child

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// longestLine bounds the memory that a program can make us use.
const longestLine = 1 << 20

// Dialogue is a running program that is spoken to a line at a time.
type Dialogue struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	timeout time.Duration
	process *os.Process
	stdin   io.WriteCloser
	lines   *bufio.Scanner
	stderr  Tail
	// ended is closed once the program has ended, with exit as its outcome.
	ended chan struct{}
	exit  error
}

// Start starts the program, which gets the timeout for each line. The caller must Close it.
func (c Command) Start(ctx context.Context, timeout time.Duration) (*Dialogue, error) {
	d := &Dialogue{timeout: timeout, ended: make(chan struct{})}
	d.ctx, d.cancel = context.WithCancelCause(ctx)
	command := c.prepare(d.ctx, &d.stderr)
	// A pipe of our own stays readable after Wait, so a last line is not lost.
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer writer.Close()
	command.Stdout = writer
	if d.stdin, err = command.StdinPipe(); err == nil {
		err = command.Start()
	}
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	d.process, d.lines = command.Process, bufio.NewScanner(reader)
	d.lines.Buffer(nil, longestLine)
	// Closing ends a read even if some process that left the group holds the pipe.
	context.AfterFunc(d.ctx, func() { _ = reader.Close() })
	go func() {
		d.exit = command.Wait()
		_ = killGroup(d.process) // whatever it left running
		close(d.ended)
	}()
	return d, nil
}

func (d *Dialogue) watch() (stop func() bool) {
	return time.AfterFunc(d.timeout, func() { d.cancel(fmt.Errorf("no answer within %v", d.timeout)) }).Stop
}

// Send writes a line. If the program has gone, the next Receive says why.
func (d *Dialogue) Send(line []byte) {
	defer d.watch()()
	_, _ = d.stdin.Write(append(line, '\n'))
}

// Receive reads a line, which is valid until the next call.
func (d *Dialogue) Receive() ([]byte, error) {
	defer d.watch()()
	scanned := d.lines.Scan()
	switch {
	case d.ctx.Err() != nil:
		return nil, d.Explain(context.Cause(d.ctx))
	case errors.Is(d.lines.Err(), bufio.ErrTooLong):
		return nil, d.Explain(errors.New("it wrote a line of more than 1 MB"))
	case scanned:
		return d.lines.Bytes(), nil
	case !d.awaitEnd(2 * time.Second):
		return nil, d.Explain(errors.New("it closed its stdout"))
	case d.exit != nil:
		return nil, d.Explain(fmt.Errorf("it died (%w)", d.exit))
	}
	return nil, d.Explain(errors.New("it ended without an answer"))
}

// Explain adds the end of the program's stderr to an error.
func (d *Dialogue) Explain(err error) error { return d.stderr.Explain(err) }

func (d *Dialogue) awaitEnd(patience time.Duration) bool {
	select {
	case <-d.ended:
		return true
	case <-time.After(patience):
		return false
	}
}

// Close gives the program a moment to end by itself, then kills it and all that it started.
func (d *Dialogue) Close() {
	_ = d.stdin.Close() // it may have gone already
	d.awaitEnd(200 * time.Millisecond)
	d.cancel(nil)
	<-d.ended
}
