package child

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
)

// Tail keeps the end of a stream, however long that is. It is safe for concurrent use.
type Tail struct {
	mutex sync.Mutex
	end   []byte
	cut   bool
}

const tailSize = 64 << 10

func (t *Tail) Write(p []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.end = append(t.end, p...); len(t.end) > 2*tailSize {
		t.end, t.cut = append(t.end[:0], t.end[len(t.end)-tailSize:]...), true
	}
	return len(p), nil
}

// LastLines returns up to count lines that are not blank.
func (t *Tail) LastLines(count int) []string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	var lines []string
	for line := range bytes.FieldsFuncSeq(t.end, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = bytes.TrimSpace(line); len(line) > 0 {
			lines = append(lines, string(line))
		}
	}
	if t.cut && len(lines) > 0 {
		lines[0] = "..." + lines[0]
	}
	return lines[max(0, len(lines)-count):]
}

// Explain adds the end of the stream to an error.
func (t *Tail) Explain(err error) error {
	const mostShown = 500
	words := strings.Join(t.LastLines(5), " / ")
	if words == "" {
		return err
	}
	return fmt.Errorf("%w; its stderr ends: %s", err, strings.ToValidUTF8(words[max(0, len(words)-mostShown):], ""))
}
