package study

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/axes"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// Program is the user's own code: a command that speaks kurobako's protocol, or a Python function.
type Program struct {
	Command []string `toml:"command,omitempty" json:"command,omitempty"`
	// Python is FILE:FUNCTION. Interpreter runs it, and is python3 if it is empty.
	Python      string `toml:"python,omitempty" json:"python,omitempty"`
	Interpreter string `toml:"interpreter,omitempty" json:"interpreter,omitempty"`
	// Timeout is in seconds, for each answer. Zero means 600.
	Timeout float64 `toml:"timeout,omitempty" json:"timeout,omitempty"`
	// Sources are patterns for more files on which its runs depend.
	Sources []string `toml:"sources,omitempty" json:"sources,omitempty"`
	// Dir is where it runs, relative to the study's own. Only a merge of studies from several folders sets it.
	Dir string `toml:"-" json:"dir,omitempty"`
	// Go is set, in place of the rest, for code in the Go program that runs the study.
	Go *GoCode `toml:"-" json:"go,omitempty"`
}

// GoCode is a method or a problem that was given to the package studies.
type GoCode struct {
	// Version is the user's name for this state of the code. Without one, nothing says that a stored run is still current.
	Version string `json:"version,omitempty"`
	// Value is a methods.Method or a problems.Problem. It is nil in a study that was read from a manifest.
	Value any `json:"-"`
}

// Program returns the user's program that a spec names, if it names one.
func (s Study) Program(text string) (Program, bool) {
	if solver, own := s.Solvers[spec.Name(text)]; own {
		return solver.Program, true
	}
	objective, own := s.Objectives[spec.Name(text)]
	return objective.Code(), own
}

// DirOf is the folder in which a program runs, and from which its paths start.
func (s Study) DirOf(p Program) string { return filepath.Join(s.Dir, filepath.FromSlash(p.Dir)) }

// Unversioned reports whether a spec names Go code without a version, whose runs are made again each time.
func (s Study) Unversioned(text string) bool {
	p, _ := s.Program(text)
	return p.Go != nil && p.Go.Version == ""
}

// Solver is a user's optimiser.
type Solver struct {
	Program
	Keys Keys `toml:"keys,omitempty" json:"keys,omitempty"`
}

// Objective is a user's problem, or a family of them.
type Objective struct {
	Program
	// Bounds are a Python function's: for each axis a pair of numbers, or text as minimize takes it.
	Bounds []any `toml:"bounds,omitempty" json:"bounds,omitempty"`
	// Minimum is nil if it is not known.
	Minimum *float64 `toml:"minimum" json:"minimum"`
	// Constraints is the number of values g that come with each evaluation.
	Constraints int `toml:"constraints,omitempty" json:"constraints,omitempty"`
	// Objectives is their number, if there are several. They then need a Reference, and may have an Ideal.
	Objectives int       `toml:"objectives,omitempty" json:"objectives,omitempty"`
	Reference  []float64 `toml:"reference,omitempty" json:"reference,omitempty"`
	Ideal      []float64 `toml:"ideal,omitempty" json:"ideal,omitempty"`
	// Hypervolume is the best that is known. Once the file has been read, the Minimum is minus that.
	Hypervolume *float64 `toml:"hypervolume,omitempty" json:"-"`
	// Residuals is set if it gives a vector, and its value is the sum of their squares.
	Residuals bool `toml:"residuals,omitempty" json:"residuals,omitempty"`
	// Start is the first step of every method: for each axis a number, or a category's text.
	Start []any `toml:"start,omitempty" json:"start,omitempty"`
	// True is FILE:FUNCTION, for the Python function without its noise.
	True string `toml:"true,omitempty" json:"true,omitempty"`
	// Duration is FILE:FUNCTION, for a Python function that gives the simulated time of an evaluation.
	Duration string `toml:"duration,omitempty" json:"duration,omitempty"`
	// Make is FILE:FUNCTION, for a Python function that returns all of those for each run, given the Keys.
	Make string `toml:"make,omitempty" json:"make,omitempty"`
	Keys Keys   `toml:"keys,omitempty" json:"keys,omitempty"`
}

// Code is the objective's program, with the function that makes a family as its own.
func (o Objective) Code() Program {
	o.Python = cmp.Or(o.Python, o.Make)
	return o.Program
}

// Settings are what else decides the objective's runs. For a plain box they print as they did in format 2.
func (o Objective) Settings() []any {
	var bounds []any
	for _, bound := range o.Bounds {
		if pair, isPair := pairOf(bound); isPair {
			bound = pair
		}
		bounds = append(bounds, bound)
	}
	if o.Residuals || o.Duration != "" || o.Reference != nil {
		return []any{bounds, o.Constraints, o.True, o.Make, spelt(o.Start), o.Residuals, o.Duration, o.Reference, o.Ideal}
	}
	if o.Start != nil {
		return []any{bounds, o.Constraints, o.True, o.Make, spelt(o.Start)}
	}
	if o.Constraints == 0 && o.True == "" && o.Make == "" {
		return []any{bounds}
	}
	return []any{bounds, o.Constraints, o.True, o.Make}
}

func pairOf(bound any) (pair []float64, isPair bool) {
	items, isList := bound.([]any)
	for _, item := range items {
		switch number := item.(type) {
		case int64:
			pair = append(pair, float64(number))
		case float64:
			pair = append(pair, number)
		}
	}
	return pair, isList && len(pair) == len(items)
}

// ParseBounds reads bounds as a study file or a family gives them.
func ParseBounds(bounds []any) (box axes.Box, err error) {
	for i, bound := range bounds {
		axis := axes.Axis{Scale: axes.Linear}
		if text, isText := bound.(string); isText {
			if axis, err = axes.Parse(text); err != nil {
				return nil, fmt.Errorf("axis %d: %w", i+1, err)
			}
		} else if pair, _ := pairOf(bound); len(pair) == 2 && pair[0] < pair[1] && !math.IsInf(pair[1]-pair[0], 0) && len(bound.([]any)) == 2 {
			axis.Lower, axis.Upper = pair[0], pair[1]
		} else {
			return nil, fmt.Errorf(`the bounds of axis %d are %.80s; they must be two finite numbers, the lower first, or text such as "n=1:9:int"`,
				i+1, fmt.Sprint(bound))
		}
		box = append(box, axis)
	}
	return box, box.Validate()
}

// spelt writes a whole number as the float that a manifest gives back.
func spelt(values []any) (texts []string) {
	for _, value := range values {
		if whole, is := value.(int64); is {
			value = float64(whole)
		}
		texts = append(texts, fmt.Sprint(value))
	}
	return texts
}

// ParseStart reads a point as a study file or a family gives it. None gives nil.
func ParseStart(box axes.Box, values []any) (x []float64, err error) {
	if values != nil && len(values) != len(box) {
		return nil, fmt.Errorf("its start has %d values for %d axes", len(values), len(box))
	}
	for i, text := range spelt(values) {
		value, err := strconv.ParseFloat(text, 64)
		if box[i].Categories != nil {
			value, err = float64(slices.Index(box[i].Categories, text)), nil
		}
		if err != nil || !box[i].Contains(value) {
			return nil, fmt.Errorf("its start has %.40q, which is not on the axis %v", text, box[i])
		}
		x = append(x, value)
	}
	return x, nil
}

// Keys are those that the spec of a solver or a family may set, with their defaults: each an int64, a float64, a bool or a string.
type Keys map[string]any

// MarshalJSON gives every float a point, so that it is read back as one, here and in Python.
func (k Keys) MarshalJSON() ([]byte, error) {
	spelt := map[string]any{}
	for name, value := range k {
		spelt[name] = value
		if x, isFloat := value.(float64); isFloat && x == math.Trunc(x) && math.Abs(x) < 1e21 {
			spelt[name] = json.Number(strconv.FormatFloat(x, 'f', 1, 64))
		}
	}
	return json.Marshal(spelt)
}

// UnmarshalJSON keeps whole numbers apart from floats.
func (k *Keys) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(strings.NewReader(string(text)))
	decoder.UseNumber()
	err := decoder.Decode((*map[string]any)(k))
	for name, value := range *k {
		if number, is := value.(json.Number); is {
			(*k)[name] = Number(string(number))
		}
	}
	return err
}

// Number reads text as an int64 if it is spelt as one, and else as a float64.
func Number(text string) any {
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return whole
	}
	value, _ := strconv.ParseFloat(text, 64)
	return value
}

// check refuses a default that a spec could not replace, or a manifest not hold.
func (k Keys) check() (string, error) {
	for _, name := range slices.Sorted(maps.Keys(k)) {
		switch value := k[name].(type) {
		case int64, bool, string:
		case float64:
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return name, fmt.Errorf("the default of the key %s must be finite", name)
			}
		default:
			return name, fmt.Errorf("the default of the key %s must be a number, true or false, or text in quotes", name)
		}
		if !validKey.MatchString(name) {
			return name, fmt.Errorf("the key %q must be a letter, then letters, digits or _", name)
		}
	}
	return "", nil
}

var validKey = regexp.MustCompile(`^[A-Za-z]\w*$`)
