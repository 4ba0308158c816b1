// Package spec reads the notation name[:key=value]..., which names a method or a problem.
package spec

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Spec is a name with its keys. Values keep the user's spelling.
type Spec struct {
	Name string
	Keys map[string]string
}

// Parse reads a spec. Spaces around its parts are ignored.
func Parse(text string) (Spec, error) {
	parts := strings.Split(text, ":")
	s := Spec{Name: strings.TrimSpace(parts[0]), Keys: map[string]string{}}
	if s.Name == "" {
		return s, fmt.Errorf("%q has no name", text)
	}
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(part, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		if key == "" || value == "" {
			return s, fmt.Errorf("%q: %q is not of the form key=value", text, part)
		}
		if _, given := s.Keys[key]; given {
			return s, fmt.Errorf("%q gives %q twice", text, key)
		}
		s.Keys[key] = value
	}
	return s, nil
}

// String is the canonical form, with the keys sorted.
func (s Spec) String() string {
	parts := []string{s.Name}
	for _, key := range slices.Sorted(maps.Keys(s.Keys)) {
		parts = append(parts, key+"="+s.Keys[key])
	}
	return strings.Join(parts, ":")
}

// Without returns a copy that lacks the given keys.
func (s Spec) Without(keys ...string) Spec {
	s.Keys = maps.Clone(s.Keys)
	for _, key := range keys {
		delete(s.Keys, key)
	}
	return s
}

// SafeName writes any text with characters that are safe in a path on every system. Different texts may get the same name.
func SafeName(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)) || strings.ContainsRune("=+-.", r) {
			return r
		}
		return '_'
	}, strings.ReplaceAll(text, "..", "__"))
}

// plain matches the specs that can be read back from their safe names, even where a file system ignores case or a final point.
// Names themselves are checked to differ in more than case.
var plain = regexp.MustCompile(`^[\w-]+(:[a-z][a-z0-9]*=\.?[a-z0-9+-]+(\.[a-z0-9+-]+)*)*$`)

// longestName leaves room, in the 255 bytes that a name may have, for what goes around it.
const longestName = 160

// FileName gives each spec a safe name of its own.
func FileName(text string) string {
	if len(text) <= longestName && plain.MatchString(text) {
		return SafeName(text)
	}
	return WithDigest(text)
}

// WithDigest is a safe name that no other text gets.
func WithDigest(text string) string {
	return fmt.Sprintf("%.*s~%.4x", longestName, SafeName(text), sha256.Sum256([]byte(text)))
}

// Name is that of a spec, without its keys.
func Name(text string) string {
	name, _, _ := strings.Cut(text, ":")
	return name
}

// Of is Parse for text that is known to be a spec, such as one from a stored study.
func Of(text string) Spec {
	s, _ := Parse(text)
	return s
}
