package progress

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/blossombench/blossombench/bench/internal/words"

	"github.com/blossombench/blossombench/methods"
)

// Live shows one run: a line that is redrawn on a terminal, and elsewhere a new
// line when the phase changes, a round begins or a while has passed.
type Live struct {
	Out io.Writer

	width int // of the line on the terminal
	stage string
	last  time.Time
}

// Run is how far one has come.
type Run struct {
	// Step counts the evaluations that have ended. Best is NaN until one has a value and is feasible.
	Step   int
	Best   float64
	Status methods.Status
	// Front is the size of that, if there are several objectives.
	Front int

	// Rounds is set if there is a batch. Running has the steps that are being evaluated, and Waiting counts the rest of the round.
	Rounds  bool
	Round   int
	Running []int
	Waiting int
}

// String is the line that shows it.
func (r Run) String() string {
	line := fmt.Sprintf("step %d: best %.10g", r.Step, r.Best)
	if math.IsNaN(r.Best) {
		line = fmt.Sprintf("step %d: no best value yet", r.Step)
	}
	if r.Front > 0 {
		line = fmt.Sprintf("step %d: %d on the front", r.Step, r.Front)
	}
	if r.Rounds {
		line = fmt.Sprintf("round %d, %s", r.Round, line)
	}
	if len(r.Running) > 0 {
		const maxParts = 5 // so that the line fits a terminal
		parts := words.Ranges(r.Running)
		if len(parts) > maxParts {
			parts = append(parts[:maxParts], "and more")
		}
		return line + ", running " + strings.Join(parts, " ") + strings.TrimSuffix(fmt.Sprintf(", %d waiting", r.Waiting), ", 0 waiting")
	}
	line += strings.TrimSuffix(", phase "+r.Status.Phase, ", phase ")
	if r.Status.ExpectedRegret > 0 {
		line += fmt.Sprintf(", estimated regret %.2g", r.Status.ExpectedRegret)
	}
	return line
}

// Show describes the run when an evaluation has begun or ended.
func (l *Live) Show(r Run) {
	line, stage := r.String(), r.Status.Phase
	if r.Rounds {
		stage = strconv.Itoa(r.Round)
	} else if r.Front > 0 { // whose phases alternate
		stage = "front"
	}
	if isTerminal(l.Out) {
		fmt.Fprintf(l.Out, "\r%-*s", l.width, line)
		l.width = len(line)
	} else if stage != l.stage && (!r.Rounds || len(r.Running) > 0) || time.Since(l.last) >= quietFor {
		fmt.Fprintln(l.Out, line)
		l.stage, l.last = stage, time.Now()
	}
}

// Clear makes room for other output.
func (l *Live) Clear() {
	if l.width > 0 {
		fmt.Fprintf(l.Out, "\r%s\r", strings.Repeat(" ", l.width))
		l.width = 0
	}
}
