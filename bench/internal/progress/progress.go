// Package progress shows how far a study has got: a bar on a terminal, and a few plain lines elsewhere.
package progress

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// quietFor is the least time between two plain lines.
const quietFor = 10 * time.Second

// Meter counts finished runs. It is safe for concurrent use.
type Meter struct {
	mutex       sync.Mutex
	out         io.Writer
	name        string
	bar         *progressbar.ProgressBar
	done, total int
	start, last time.Time
	lastTenth   int
}

// isTerminal reports whether out can redraw a line.
func isTerminal(out io.Writer) bool {
	file, isFile := out.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// Columns is the width that output must fit: COLUMNS if it is set, or else the terminal's. It is 0 for a file or a pipe.
func Columns(out io.Writer) int {
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns > 0 {
		return columns
	}
	if file, isFile := out.(interface{ Fd() uintptr }); isFile {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
			return columns
		}
	}
	return 0
}

// Start begins to count towards total.
func Start(out io.Writer, name string, total int) *Meter {
	m := &Meter{out: out, name: name, total: total, start: time.Now(), last: time.Now()}
	if isTerminal(out) && total > 0 {
		m.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(out), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetWidth(24),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())
	}
	return m
}

// Advance counts one run.
func (m *Meter) Advance() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done++
	// The bar's own estimate follows the last few seconds, and runs differ a thousandfold in cost.
	left := time.Duration(float64(time.Since(m.start)) * float64(m.total-m.done) / float64(m.done)).Round(time.Second)
	if m.bar != nil {
		m.bar.Describe(fmt.Sprintf("about %v left", left))
		_ = m.bar.Add(1) // a display that cannot be drawn must not end the study
	} else if tenth := 10 * m.done / m.total; tenth > m.lastTenth && m.done < m.total && time.Since(m.last) >= quietFor {
		m.lastTenth, m.last = tenth, time.Now()
		fmt.Fprintf(m.out, "%s: %d of %d runs done, about %v left\n", m.name, m.done, m.total, left)
	}
}

// Close clears the bar.
func (m *Meter) Close() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}
