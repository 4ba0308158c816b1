package minimize

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/blossombench/blossombench/axes"
)

const (
	templatePlaceholder = "{template}"
	// stepPlaceholder has a name that no script is likely to have in braces of its own.
	stepPlaceholder = "{bench_step}"
)

// call is what the placeholders of one evaluation stand for.
type call struct {
	x     []float64
	step  int
	input string
}

var (
	braces = regexp.MustCompile(`\{ *(` + namePattern + `) *(:[^{}]*)?\}`)
	// loneBraces are a whole argument, or an option's whole value, and so no part of some script.
	loneBraces = regexp.MustCompile(`^(-\S*=)?\{` + namePattern + `\}$`)
)

// fill replaces the placeholders in one pass, so that nothing filled in is read again.
func (p Program) fill(text string, c call) string {
	var pairs []string
	for i, a := range p.Box {
		if a.Name != "" {
			pairs = append(pairs, "{"+a.Name+"}", Argument(a, c.x[i]))
		}
	}
	pairs = append(pairs, stepPlaceholder, strconv.Itoa(c.step))
	if c.input != "" {
		pairs = append(pairs, templatePlaceholder, c.input)
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

func (p Program) texts() string { return strings.Join(p.Words, "\n") + "\n" + p.Template }

func (p Program) placed(a axes.Axis) bool {
	return a.Name != "" && strings.Contains(p.texts(), "{"+a.Name+"}")
}

// wordsAt appends each coordinate that has no placeholder.
func (p Program) wordsAt(c call) (words []string) {
	for _, word := range p.Words {
		words = append(words, p.fill(word, c))
	}
	for i, a := range p.Box {
		if !p.placed(a) {
			words = append(words, Argument(a, c.x[i]))
		}
	}
	return words
}

// CheckPlaceholders refuses a command in which some axis would not arrive where it is expected.
// With no named axis and no template it refuses nothing, since no braces can be ours.
func (p Program) CheckPlaceholders() error {
	names := slices.DeleteFunc(p.Box.names(), func(name string) bool { return name == "" })
	if p.TemplateName != "" {
		switch {
		case slices.Contains(names, "template"):
			return errors.New("with --template, no axis can be named template")
		case !strings.Contains(strings.Join(p.Words, "\n"), templatePlaceholder):
			return errors.New("the command has no {template}, so it would never see the filled file")
		case len(names) == 0:
			return errors.New("--template needs named axes, as in --bounds=rate=0:1, with {rate} in the file")
		}
	}
	if len(names) == 0 {
		return nil
	}
	for _, word := range p.Words {
		if !loneBraces.MatchString(word) {
			continue
		}
		found := braces.FindStringSubmatch(word)
		ours := found[0] == stepPlaceholder || found[0] == templatePlaceholder && p.TemplateName != ""
		if !ours && !slices.Contains(names, found[1]) {
			return fmt.Errorf("the placeholder %s names no axis; the axes are %s", found[0], strings.Join(names, ", "))
		}
	}
	for _, a := range p.Box {
		if a.Name == "" || p.placed(a) {
			continue
		}
		for _, found := range braces.FindAllStringSubmatch(p.texts(), -1) {
			near := levenshtein.ComputeDistance(strings.ToLower(found[1]), strings.ToLower(a.Name)) <= min(2, len(a.Name)/2)
			if near && found[0] != stepPlaceholder && !slices.Contains(names, strings.Trim(found[0], "{}")) {
				return fmt.Errorf("the placeholder %s names no axis; did you mean {%s}?", found[0], a.Name)
			}
		}
		if p.TemplateName != "" || slices.ContainsFunc(p.Box, p.placed) {
			return fmt.Errorf("the axis %s has no placeholder {%[1]s}, so the program would never be told it", a.Name)
		}
	}
	return nil
}
