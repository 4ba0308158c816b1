package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/analysis/ground"
	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/words"
)

// View is what a report shows of a study. The zero value is all that the study asks for.
type View struct {
	// Methods and Problems are specs or labels, in the order wanted.
	Methods, Problems []string
	// Against is the method that the others are set against, and Targets replaces the study's. Either may be empty.
	Against, Targets string
	// Show replaces the study's sections, and More adds to them.
	Show, More []string
	// Limit shows the study as if its runs had been cut there.
	Limit ground.Limit
	// Labels and Colours are each NAME=VALUE, where NAME is a spec or a label.
	Labels, Colours []string
	Legend          figure.Place
	// Width is that of figures and LaTeX tables, in inches.
	Width float64
	// Out is the folder that it goes to, if that is not the study's own.
	Out string
	// Columns is the width of the terminal, or 0 if there is none.
	Columns int
}

// Check refuses a view that cannot be made of the study.
func (v View) Check(s study.Study, traits map[string]study.Traits) error {
	s.ChosenTargets = cmp.Or(v.Targets, s.ChosenTargets)
	viewed, _, err := v.of(s, traits)
	if err == nil {
		_, err = v.colours(s, viewed)
	}
	if err == nil && v.Legend != "" && !slices.Contains(figure.Places, v.Legend) {
		err = fmt.Errorf("--legend is %q; it must be one of %s", v.Legend, strings.Trim(fmt.Sprint(figure.Places), "[]"))
	}
	return err
}

// of returns the part of a study that is in view, under the view's labels. A method that the others are set against comes first.
func (v View) of(s study.Study, traits map[string]study.Traits) (_ study.Study, against string, err error) {
	s.Renamed = suiteLabels(s, traits)
	s.Renamed, err = v.relabel(s)
	methods, badMethod := pick(s, "method", v.Methods, s.Methods)
	problems, badProblem := pick(s, "problem", v.Problems, s.Problems)
	if err = cmp.Or(err, badMethod, badProblem); err != nil {
		return s, "", err
	}
	if v.Against != "" {
		picked, err := pick(s, "method", []string{v.Against}, s.Methods)
		methods = study.Union(picked, methods)
		switch {
		case err != nil:
			return s, "", fmt.Errorf("--against: %w", err)
		case len(picked) > 1:
			return s, "", fmt.Errorf("--against %q picks %s; name just one", v.Against, words.List(picked))
		case len(methods) == 1:
			return s, "", fmt.Errorf("--against: there is no other method to set against %s", picked[0])
		}
		against = picked[0]
	}
	s.Methods, s.Problems = methods, problems
	if len(v.Show) > 0 {
		s.Show = v.Show
	}
	if !slices.ContainsFunc(s.Methods, s.Imported) {
		s.Imports = nil
	}
	return s, against, cmp.Or(checkLabels(s), Check(s))
}

func pick(s study.Study, kind string, wanted, stored []string) (picked []string, err error) {
	if len(wanted) == 0 {
		return stored, nil
	}
	for _, word := range wanted {
		found := slices.DeleteFunc(slices.Clone(stored), func(text string) bool {
			return !slices.Contains([]string{text, s.Label(text), s.StoredLabel(text), s.Labels[text]}, word) || word == ""
		})
		if slices.Contains(found, word) { // the spec itself comes before another's label
			found = []string{word}
		} else if len(found) == 0 {
			found = matchSpec(word, stored)
		}
		if len(found) == 0 {
			return nil, spec.Unknown(kind, word, stored)
		}
		for _, text := range found {
			if !slices.Contains(picked, text) {
				picked = append(picked, text)
			}
		}
	}
	return picked, nil
}

// matchSpec finds the spec itself, or else all that have its name and its keys, so that bbob:dim=5 is a whole suite.
func matchSpec(word string, stored []string) (found []string) {
	parsed, err := spec.Parse(word)
	if err != nil {
		return nil
	}
	patterns, _ := parsed.Expand()
	for _, pattern := range patterns {
		if slices.Contains(stored, pattern.String()) {
			found = append(found, pattern.String())
			continue
		}
		for _, text := range stored {
			candidate := spec.Of(text)
			maps.DeleteFunc(candidate.Keys, func(key, _ string) bool { return pattern.Keys[key] == "" })
			if candidate.String() == pattern.String() {
				found = append(found, text)
			}
		}
	}
	return found
}
