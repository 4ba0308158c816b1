// Package textfile reads text files as editors and spreadsheets save them.
package textfile

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/runenames"
)

// Read returns a file as UTF-8, with no byte-order mark and with \n line ends. It
// refuses a file of more than limit bytes. Bytes that are not UTF-8 are kept.
func Read(path string, limit int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	var text strings.Builder
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return "", TooLarge(path, limit)
	} else if err == nil {
		text.Grow(int(info.Size())) // growing by steps would take several times the memory
	}
	limited := &io.LimitedReader{R: file, N: limit + 1} // a pipe has no size
	raw := bufio.NewReader(limited)
	start, _ := raw.Peek(2)
	if _, err := io.Copy(&text, transform.NewReader(raw, unicode.BOMOverride(unmarkedDecoder(start)))); err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	switch {
	case limited.N == 0:
		return "", TooLarge(path, limit)
	case strings.Contains(text.String(), "\x00"):
		return "", fmt.Errorf("%s is not a text file in UTF-8 or UTF-16", path)
	}
	return strings.ReplaceAll(strings.ReplaceAll(text.String(), "\r\n", "\n"), "\r", "\n"), nil
}

// TooLarge is the refusal of a file of more than limit bytes.
func TooLarge(path string, limit int64) error {
	return fmt.Errorf("%s is larger than the limit of %d MB", path, limit>>20)
}

// quotedByte is how the TOML and JSON parsers name a character: by its first byte, as if that were all of it.
var quotedByte = regexp.MustCompile(`U\+00[89A-F][0-9A-F]( '.')?|'[\x{80}-\x{ff}]'`)

// NameCharacter corrects a parser's message about the text that begins with rest.
func NameCharacter(message, rest string) string {
	at := strings.IndexFunc(rest, func(r rune) bool { return r >= utf8.RuneSelf })
	if at < 0 {
		return message
	}
	r, size := utf8.DecodeRuneInString(rest[at:])
	name := fmt.Sprintf("%#U (%s)", r, strings.ToLower(runenames.Name(r)))
	if size == 1 {
		name = fmt.Sprintf("byte %#x, which is not UTF-8", rest[at])
	}
	return quotedByte.ReplaceAllLiteralString(message, name)
}

// unmarkedDecoder recognises UTF-16 without a mark by its first character, which is ASCII in these files.
func unmarkedDecoder(raw []byte) transform.Transformer {
	switch {
	case len(raw) >= 2 && raw[0] != 0 && raw[0] < utf8.RuneSelf && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(raw) >= 2 && raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return transform.Nop
}
