package progress

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/blossombench/blossombench/methods"
)

// Live shows one run: a line that is redrawn on a terminal, and elsewhere a new
// line when the phase changes or a while has passed.
type Live struct {
	Out io.Writer

	width int // of the line on the terminal
	phase string
	last  time.Time
}

// Show describes the run after a step.
func (l *Live) Show(step int, best float64, status methods.Status) {
	line := fmt.Sprintf("step %d: best %.10g, phase %s", step, best, status.Phase)
	if status.ExpectedRegret > 0 {
		line += fmt.Sprintf(", estimated regret %.2g", status.ExpectedRegret)
	}
	if isTerminal(l.Out) {
		fmt.Fprintf(l.Out, "\r%-*s", l.width, line)
		l.width = len(line)
	} else if status.Phase != l.phase || time.Since(l.last) >= quietFor {
		fmt.Fprintln(l.Out, line)
		l.phase, l.last = status.Phase, time.Now()
	}
}

// Clear makes room for other output.
func (l *Live) Clear() {
	if l.width > 0 {
		fmt.Fprintf(l.Out, "\r%s\r", strings.Repeat(" ", l.width))
		l.width = 0
	}
}
