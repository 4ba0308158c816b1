package child

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
)

// Tail keeps the end of a stream, however long that is. It is safe for concurrent use.
type Tail struct {
	// Size is the least that it keeps. Zero means 64 KB.
	Size int

	mutex sync.Mutex
	end   []byte
	cut   bool
}

func (t *Tail) Write(p []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	size := cmp.Or(t.Size, 64<<10)
	t.end = append(t.end, p...)
	if len(t.end) > 2*size {
		t.end, t.cut = append(t.end[:0], t.end[len(t.end)-size:]...), true
	}
	return len(p), nil
}

// String has "..." in place of what was dropped.
func (t *Tail) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.cut {
		return "..." + string(t.end)
	}
	return string(t.end)
}

// LastLines returns up to count lines that are not blank.
func (t *Tail) LastLines(count int) []string {
	var lines []string
	for line := range strings.FieldsFuncSeq(t.String(), func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = strings.TrimSpace(line)
		if line != "" {
			lines = append(lines, line)
		}
	}
	return lines[max(0, len(lines)-count):]
}

// Explain adds the end of the stream to an error.
func (t *Tail) Explain(err error) error {
	const maxShown = 500
	words := strings.Join(t.LastLines(5), " / ")
	if words == "" {
		return err
	}
	return fmt.Errorf("%w; its stderr ends: %s", err, strings.ToValidUTF8(words[max(0, len(words)-maxShown):], ""))
}
