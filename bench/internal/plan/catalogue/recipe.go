package catalogue

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Named is a checked spec.
type Named struct {
	// Spec is canonical, and keeps the user's spelling of each value.
	Spec string
	// Identity is the same for all specs that mean the same.
	Identity string
	Identified
}

// Names returns n, so that code can treat methods and problems alike.
func (n Named) Names() Named { return n }

func (e Entry) check(s spec.Spec) (Named, values, error) {
	var names []string
	v, identity := values{}, spec.Spec{Name: s.Name, Keys: map[string]string{}}
	for _, key := range e.Keys {
		names = append(names, key.Name)
		text := cmp.Or(s.Keys[key.Name], key.Default)
		if text == "" {
			continue
		}
		value, err := key.normalise(text)
		if err != nil {
			return Named{}, nil, err
		}
		v[key.Name] = value
		if fallback, _ := key.normalise(key.Default); value != fallback {
			identity.Keys[key.Name] = value
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Keys)) {
		if !slices.Contains(names, name) {
			return Named{}, nil, spec.Unknown("key", name, names)
		}
	}
	if e.alwaysPrinted != nil {
		s = identity.Without()
		for _, name := range e.alwaysPrinted {
			s.Keys[name] = v[name]
		}
	}
	return Named{Spec: s.String(), Identity: identity.String()}, v, nil
}

// recipe is an entry with the way to build what it names.
type recipe[T any] struct {
	Entry
	build func(Named, values) (T, error)
}

func resolve[T any](kind string, recipes []recipe[T], text string) (built T, err error) {
	s, err := spec.Parse(text)
	if err != nil {
		return built, fmt.Errorf("%s %w", kind, err)
	}
	var names []string
	for _, r := range recipes {
		names = append(names, r.Name)
		if r.Name != s.Name {
			continue
		}
		named, v, err := r.check(s)
		if err == nil {
			built, err = r.build(named, v)
		}
		if err != nil {
			return built, fmt.Errorf("%s %q: %w", kind, strings.TrimSpace(text), err)
		}
		return built, nil
	}
	return built, spec.Unknown(kind, s.Name, names)
}

func entries[T any](recipes []recipe[T]) []Entry {
	list := make([]Entry, len(recipes))
	for i, r := range recipes {
		list[i] = r.Entry
	}
	return list
}
