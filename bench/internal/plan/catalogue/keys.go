package catalogue

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Entry describes one name.
type Entry struct {
	Name, Help string
	// Revision goes up whenever a change to the code can change a run. Golden traces hold it to that.
	Revision int
	Keys     []Key
	// MaxAxes and MaxSteps are the limits of a method in a study. Zero is none.
	MaxAxes, MaxSteps int
	// Script is the Python that sets up a baseline, and is empty for any other entry.
	Script string

	// traits, if not nil, gives those of a spec with these keys and this digest of its inputs.
	traits    func(keys map[string]string, inputs string) study.Traits
	readsData bool
	// alwaysPrinted, if not nil, gives all equal specs one spelling, which always has these keys. Runs from different sources then meet.
	alwaysPrinted []string
}

// Traits are those of one of the entry's specs, whose inputs had the given digest.
func (e Entry) Traits(text, inputs string) (traits study.Traits) {
	if e.traits != nil {
		traits = e.traits(spec.Of(text).Keys, inputs)
	}
	named, values, _ := e.check(spec.Of(text))
	traits.Keys = values
	identity := spec.Of(cmp.Or(named.Identity, text))
	traits.Function = identity.Without("dim").String()
	traits.Noisy = identity.Keys[noiseKey.Name] != ""
	return traits
}

// inRounds reports whether a method can ask for several points at once.
func (e Entry) inRounds() bool {
	return slices.ContainsFunc(e.Keys, func(k Key) bool { return k.Name == batchKey.Name })
}

// ReadsData reports whether it takes the study's data file.
func (e Entry) ReadsData() bool { return e.readsData }

// Key describes one key of a name.
type Key struct {
	Name, Help string
	// Default is empty if the help has to explain it.
	Default string
	// Choices are the valid words. A key without them takes a number.
	Choices []string
	// Retired are the choices of earlier releases, which are still taken but not listed.
	Retired []string

	whole, zeroAllowed bool
	// A user's own key takes a number of either sign, or any text.
	signed, text bool
}

func choice(name, help string, choices ...string) Key {
	return Key{Name: name, Help: help, Default: choices[0], Choices: choices}
}

func (k Key) alsoTaking(retired ...string) Key {
	k.Retired = retired
	return k
}

// normalise checks a value, and returns the one spelling that all equal values share.
func (k Key) normalise(text string) (string, error) {
	if k.Choices != nil {
		if !slices.Contains(k.Choices, text) && !slices.Contains(k.Retired, text) {
			return "", spec.Unknown(k.Name, text, k.Choices)
		}
		return text, nil
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case k.text:
		return text, nil
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
		return "", fmt.Errorf("%s is %q; it must be a finite number", k.Name, text)
	case k.signed && value == math.Trunc(value) && math.Abs(value) < 1<<53:
		return strconv.Itoa(int(value)), nil
	case k.signed:
		return strconv.FormatFloat(value, 'g', -1, 64), nil
	case k.whole && (value != math.Floor(value) || value > math.MaxInt32):
		return "", fmt.Errorf("%s is %s; it must be a whole number below 2^31", k.Name, text)
	case value < 0 && k.zeroAllowed:
		return "", fmt.Errorf("%s is %s; it must not be negative", k.Name, text)
	case value <= 0 && !k.zeroAllowed:
		return "", fmt.Errorf("%s is %s; it must be above 0", k.Name, text)
	}
	return strconv.FormatFloat(math.Abs(value), 'g', -1, 64), nil
}

// values are checked keys, with the defaults filled in.
type values map[string]string

// number is 0 for a key that has no value.
func (v values) number(key string) float64 {
	value, _ := strconv.ParseFloat(v[key], 64)
	return value
}

func (v values) integer(key string) int { return int(v.number(key)) }
