package study

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

//go:embed builtin/*.toml
var builtins embed.FS

const largestFile = 1 << 20

// file is where a study came from, kept so that errors can give a line.
type file struct {
	path  string
	lines []string
}

// Builtins lists the names of the studies that are embedded in the program.
func Builtins() []string {
	paths, _ := fs.Glob(builtins, "builtin/*.toml")
	for i, path := range paths {
		paths[i] = stem(path)
	}
	return paths
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// Load returns the built-in study of that name, or else reads a study file.
func Load(name string) (Study, error) {
	if slices.Contains(Builtins(), name) {
		raw, _ := builtins.ReadFile("builtin/" + name + ".toml")
		s, err := parse(name, string(raw))
		s.file = nil
		return s, err
	}
	text, err := textfile.Read(name, largestFile)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		return Study{}, spec.Unknown("study", name, Builtins())
	}
	if err != nil {
		return Study{}, err
	}
	s, err := parse(name, text)
	if isFile(name) { // a pipe cannot be read again
		s.Sources = []Source{{name, s.settings()}}
	}
	return s, err
}

func parse(path, text string) (Study, error) {
	s := Default()
	s.Name, s.file = stem(path), &file{path, strings.Split(text, "\n")}
	const absent = math.MinInt
	s.Budget, s.BudgetPerDim = absent, absent
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(&s)
	var unknown *toml.StrictMissingError
	var malformed *toml.DecodeError
	switch {
	case errors.As(err, &unknown):
		line, _ := unknown.Errors[0].Position()
		key := unknown.Errors[0].Key()
		return s, fmt.Errorf("%s:%d: %w", path, line, spec.Unknown("key", key[len(key)-1], keysUnder(key[:len(key)-1])))
	case errors.As(err, &malformed):
		line, column := malformed.Position()
		text := s.file.lines[min(line, len(s.file.lines))-1]
		message := textfile.NameCharacter(explain(malformed), text[min(max(column-1, 0), len(text)):])
		return s, fmt.Errorf("%s:%d: %s, in %.60q", path, line, message, strings.Trim(text, " \t"))
	case err != nil:
		return s, fmt.Errorf("%s: %w", path, err)
	}
	switch {
	case s.BudgetPerDim == absent && s.Budget == absent:
		s.Budget, s.BudgetPerDim = Default().Budget, 0
	case s.BudgetPerDim == absent:
		s.BudgetPerDim = 0
	case s.Budget == absent:
		s.Budget = 0
	default:
		return s, s.Blame("budget_per_dim", strconv.Itoa(s.BudgetPerDim), errors.New("give budget or budget_per_dim, not both"))
	}
	for _, name := range slices.Sorted(maps.Keys(s.Solvers)) {
		if key, err := s.Solvers[name].Keys.check(); err != nil {
			return s, s.Blame("", key, fmt.Errorf("solver %q: %w", name, err))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.Objectives)) {
		if key, err := s.Objectives[name].Keys.check(); err != nil {
			return s, s.Blame("", key, fmt.Errorf("objective %q: %w", name, err))
		}
		switch o := s.Objectives[name]; {
		case o.Reference != nil && o.Minimum != nil, o.Hypervolume != nil && (o.Reference == nil || !(*o.Hypervolume > 0)):
			return s, s.Blame("", name, fmt.Errorf("objective %q: with a reference, give the best hypervolume, above 0; "+
				"without one, give the minimum", name))
		case o.Hypervolume != nil:
			o.Minimum, o.Hypervolume = new(-*o.Hypervolume), nil
			s.Objectives[name] = o
		}
	}
	if len(s.Solvers)+len(s.Objectives) > 0 {
		s.Dir = filepath.Dir(path)
	}
	if s.Data != "" && !filepath.IsAbs(s.Data) {
		s.Data = filepath.Join(filepath.Dir(path), s.Data)
	}
	return s, nil
}

// explain words a type error in the terms of the file, not of Go.
func explain(err *toml.DecodeError) string {
	message := strings.TrimPrefix(err.Error(), "toml: ")
	for goType, wanted := range map[string]string{
		"int": "a whole number", "uint64": "a whole number", "float64": "a number", "bool": "true or false", "[]float64": "a list of numbers",
		"string": "text in quotes", "[]string": "a list of text in quotes",
		"[]interface {}": "a pair of numbers for each axis, as in [[0, 1], [-2, 2]]",
	} {
		if strings.HasPrefix(message, "cannot ") && strings.HasSuffix(message, " "+goType) {
			return "expected " + wanted
		}
	}
	return message
}

// keysUnder lists the keys that are valid in the table at the given path.
func keysUnder(path []string) []string {
	table := reflect.TypeFor[Study]()
	for {
		var keys []string
		var inner reflect.Type
		for _, field := range reflect.VisibleFields(table) {
			key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
			if key != "" && key != "-" {
				keys = append(keys, key)
			}
			if len(path) >= 2 && key == path[0] && field.Type.Kind() == reflect.Map {
				inner = field.Type.Elem()
			}
		}
		if inner == nil || inner.Kind() != reflect.Struct {
			return keys
		}
		table, path = inner, path[2:]
	}
}
