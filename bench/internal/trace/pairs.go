package trace

import (
	"encoding/json"
	"iter"
	"maps"
	"slices"
	"strings"
)

// Pairs is a map from text to text. It is held as one string, which many runs can share and compare.
type Pairs string

// PairsOf takes a map that has no NUL in it.
func PairsOf(entries map[string]string) Pairs {
	var text strings.Builder
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		text.WriteString(key + "\x00" + entries[key] + "\x00")
	}
	return Pairs(text.String())
}

// All yields the pairs in the order of their keys.
func (p Pairs) All() iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		for rest := string(p); rest != ""; {
			var key, value string
			key, rest, _ = strings.Cut(rest, "\x00")
			value, rest, _ = strings.Cut(rest, "\x00")
			if !yield(key, value) {
				return
			}
		}
	}
}

// MarshalJSON writes an object.
func (p Pairs) MarshalJSON() ([]byte, error) { return json.Marshal(maps.Collect(p.All())) }

// UnmarshalJSON reads an object.
func (p *Pairs) UnmarshalJSON(text []byte) error {
	var entries map[string]string
	err := json.Unmarshal(text, &entries)
	*p = PairsOf(entries)
	return err
}
