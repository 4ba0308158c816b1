package child

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// longestLine bounds the memory that a program can make us use. It has room for the most residuals.
const longestLine = 4 << 20

// Dialogue is a running program that is spoken to a line at a time.
type Dialogue struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	timeout time.Duration
	grace   time.Duration
	stdin   io.WriteCloser
	lines   *bufio.Scanner
	stderr  Tail
	// ended is closed once the program has ended, with exit as its outcome.
	ended chan struct{}
	exit  error
}

// Start starts the program, which gets the timeout for each line. The caller must Close it.
func (c Command) Start(ctx context.Context, timeout time.Duration) (*Dialogue, error) {
	d := &Dialogue{timeout: timeout, grace: min(timeout, cmp.Or(c.Grace, 200*time.Millisecond)), ended: make(chan struct{})}
	// A pipe of our own stays readable after the program's end, so a last line is not lost.
	reader, stdout, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer stdout.Close()
	stdin, writer, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	defer stdin.Close()
	d.ctx, d.cancel = context.WithCancelCause(ctx)
	d.stdin, d.lines = writer, bufio.NewScanner(reader)
	d.lines.Buffer(nil, longestLine)
	// Closing ends a read or a write even if some process that left the group holds the pipe.
	context.AfterFunc(d.ctx, func() { _, _ = reader.Close(), writer.Close() })

	defer d.watch()()
	var p process
	if c.Server != nil {
		p, err = c.fork(d.ctx, stdin, stdout, &d.stderr)
	} else {
		p, err = c.start(stdin, stdout, &d.stderr)
	}
	if err != nil {
		d.cancel(err)
		return nil, err
	}
	spare := context.AfterFunc(d.ctx, p.kill)
	go func() {
		d.exit = p.wait()
		spare()
		p.kill() // whatever it left running
		p.release()
		close(d.ended)
	}()
	if c.FirstLine != "" {
		_ = stdin.Close() // or a write to a program that has died would wait
		d.Send([]byte(c.FirstLine))
	}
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
		return nil, d.Explain(errors.New("it wrote a line of more than 4 MB"))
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

// Abandon takes away the grace of a program that has failed.
func (d *Dialogue) Abandon() { d.grace = min(d.grace, time.Second) }

// Close gives the program its grace to end by itself, then kills it and all that it started.
func (d *Dialogue) Close() {
	_ = d.stdin.Close() // it may have gone already
	d.awaitEnd(d.grace)
	d.cancel(nil)
	<-d.ended
}
