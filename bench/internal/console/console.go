// Package console is how the command and the package studies speak to their user, and how they tell the kinds of error apart.
package console

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"syscall"

	"github.com/blossombench/blossombench/bench/internal/study"
)

// Console has results go to Out, and all else to Err.
type Console struct{ Out, Err io.Writer }

// New discards what would go to a nil writer.
func New(out, err io.Writer) Console {
	if out == nil {
		out = io.Discard
	}
	if err == nil {
		err = io.Discard
	}
	return Console{out, err}
}

// Warn writes one line.
func (c Console) Warn(format string, args ...any) {
	fmt.Fprintln(c.Err, "bench:", study.OneLine(fmt.Sprintf(format, args...)))
}

// Caller is an Err that the Python package reads.
type Caller struct{ io.Writer }

// Send gives a Caller a message, among the lines for its user.
// It is a record of RFC 7464: a separator, with which no other line starts, and then {kind: content}.
func (c Console) Send(kind string, content any) {
	if _, listens := c.Err.(Caller); listens {
		text, _ := json.Marshal(content) // its numbers are finite
		fmt.Fprintf(c.Err, "\x1e{%q:%s}\n", kind, text)
	}
}

// Exit statuses.
const (
	StatusFailed      = 1
	StatusBadInput    = 2
	StatusUndecided   = 3
	StatusInterrupted = 130
)

type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

// WithStatus gives an error its exit status. It returns nil for nil.
func WithStatus(err error, status int) error {
	if err == nil {
		return nil
	}
	return statusError{err, status}
}

// Failed marks an error that came up during the work.
func Failed(err error) error { return WithStatus(err, StatusFailed) }

// Status takes an error for bad input, unless it was given a status or is a fault of the disk.
func Status(err error) int {
	if e, marked := errors.AsType[statusError](err); marked {
		return e.status
	}
	const windowsDiskFull = syscall.Errno(112)
	for _, fault := range []error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, syscall.EIO, windowsDiskFull} {
		if errors.Is(err, fault) {
			return StatusFailed
		}
	}
	return StatusBadInput
}
