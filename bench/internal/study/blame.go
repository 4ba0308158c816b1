package study

import (
	"fmt"
	"regexp"
	"strings"
)

// blame adds to an error the first line on which the text is a whole word, from
// the line of the key onwards. It finds none if a flag gave the value.
func (f *file) blame(key, text string, err error) error {
	if f == nil {
		return err
	}
	withoutUnderscores := strings.NewReplacer("_", "").Replace // as in 1_000
	word := regexp.MustCompile(`(^|["'\s=.])` + regexp.QuoteMeta(strings.ToValidUTF8(withoutUnderscores(text), "")) + `($|["'\s\]#])`)
	reached := false
	for i, line := range f.lines {
		line = strings.TrimLeft(line, " \t[")
		reached = reached || strings.HasPrefix(line, key)
		if reached && !strings.HasPrefix(line, "#") && word.MatchString(withoutUnderscores(line)) {
			return fmt.Errorf("%s:%d: %w", f.path, i+1, err)
		}
	}
	return err
}

// Blame is an error about the text under a key, with its line if the study came from a file.
func (s Study) Blame(key, text string, err error) error { return s.file.blame(key, text, err) }
