//go:build !linux

package child

import (
	"context"
	"io"
	"os"
)

// fork starts a new process. Windows has no fork, and the system libraries of macOS do not survive one.
func (c Command) fork(_ context.Context, stdin, stdout *os.File, stderr io.Writer) (process, error) {
	return c.start(stdin, stdout, stderr)
}
