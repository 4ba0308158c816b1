package report

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/figure"
	"github.com/blossombench/blossombench/bench/internal/report/maths"
	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/report/table"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/words"
)

// suiteLabels name the problems of a suite that the study has not labelled, as in "f8 Rosenbrock (5-D)".
func suiteLabels(s study.Study, traits map[string]study.Traits) map[string]string {
	labels, taken := map[string]string{}, s.LabelsOf(slices.Concat(s.Methods, s.Problems))
	for _, problem := range s.Problems {
		if title, parsed := traits[problem].Title, spec.Of(problem); title != "" && s.Labels[problem] == "" {
			keys := strings.ReplaceAll(strings.TrimPrefix(parsed.Without("f", "dim").String(), parsed.Name), ":", " ")
			if label := fmt.Sprintf("%s (%s-D%s)", title, parsed.Keys["dim"], keys); !slices.Contains(taken, label) {
				labels[problem] = label
			}
		}
	}
	return labels
}

// assignment splits NAME=VALUE. Both may have = in them, so the name is the shortest that picks something.
func assignment(s study.Study, flag, text, kind string, among []string) (picked []string, value string, err error) {
	err = fmt.Errorf("%q lacks an = between a name and what it gets", text)
	for at := range text {
		if text[at] == '=' {
			picked, err = pick(s, kind, []string{strings.TrimSpace(text[:at])}, among)
			if err == nil {
				return picked, study.OneLine(text[at+1:]), nil
			}
		}
	}
	return nil, "", fmt.Errorf("--%s: %w", flag, err)
}

// relabel returns the study's new names.
func (v View) relabel(s study.Study) (map[string]string, error) {
	all, renamed := slices.Concat(s.Methods, s.Problems), maps.Clone(s.Renamed)
	for _, text := range v.Labels {
		picked, label, err := assignment(s, "label", text, "method or problem", all)
		switch {
		case err != nil:
			return nil, err
		case label == "":
			return nil, fmt.Errorf("--label %q gives no label after its =", text)
		case len(picked) > 1:
			return nil, fmt.Errorf("--label %q picks %s; name just one", text, words.List(picked))
		}
		renamed[picked[0]] = label
	}
	return renamed, nil
}

// checkLabels blames a view only for the clashes that it made.
func checkLabels(s study.Study) error {
	for owner, text := range s.LabelClashes() {
		if s.Renamed[text]+s.Renamed[owner] != "" {
			return fmt.Errorf("--label: %q and %q would both be shown as %q", owner, text, s.Label(text))
		}
	}
	return nil
}

var (
	namedColours = map[string]study.Colour{
		"vermilion": study.Vermilion, "red": study.Vermilion, "blue": study.Blue, "green": study.Green, "orange": study.Orange,
		"purple": study.Purple, "sky": study.Sky, "black": study.Black, "grey": study.Grey, "gray": study.Grey,
	}
	hexColour = regexp.MustCompile(`^#?([0-9a-f]{6})$`)
)

// colours are by method, which may be named as it is stored or as the view shows it.
func (v View) colours(stored, viewed study.Study) (map[string]study.Colour, error) {
	colours := map[string]study.Colour{}
	for _, text := range v.Colours {
		picked, name, err := assignment(viewed, "colour", text, "method", stored.Methods)
		if err != nil {
			return nil, err
		}
		colour, known := namedColours[strings.ToLower(name)]
		if hex := hexColour.FindStringSubmatch(strings.ToLower(name)); hex != nil {
			bits, _ := strconv.ParseUint(hex[1]+"ff", 16, 32)
			colour = study.Colour(bits)
		} else if !known {
			return nil, fmt.Errorf("--colour: %q is neither like #0072b2 nor one of %s",
				name, strings.Join(slices.Sorted(maps.Keys(namedColours)), ", "))
		}
		for _, method := range picked {
			colours[method] = colour
		}
	}
	return colours, nil
}

// stylesOf takes all the study's methods, so that each looks the same in every view of it.
func stylesOf(all []string, v *numbers.View) map[string]figure.Style {
	var names []string
	var colours []study.Colour
	for _, method := range all {
		names, colours = append(names, spec.Name(method)), append(colours, v.Traits[method].Colour)
	}
	styles := map[string]figure.Style{}
	for i, style := range figure.Styles(names, v.LabelsOf(all), colours) {
		style.Method = style.Label
		if v.Imported(all[i]) { // dashed
			style.Variant++
		}
		if colour := v.Coloured[all[i]]; colour != 0 {
			style.Colour = figure.Paint(colour)
		}
		styles[all[i]] = style
	}
	return styles
}

var seemsFormula = regexp.MustCompile(`\$[^$]*[\\^_][^$]*\$`)

// warnOfLetters names each label that some file cannot show as it was meant.
func (s subject) warnOfLetters(warn store.Warn) {
	for _, label := range slices.Concat([]string{s.title()}, s.LabelsOf(s.Methods), s.LabelsOf(s.Problems)) {
		var formats []string
		if label != s.title() && !figure.CanSpell(label) {
			formats = append(formats, "PNG", "PDF")
		}
		if !table.LatexCanSpell(label) {
			formats = append(formats, "LaTeX")
		}
		if formats != nil {
			warn("the label \"%s\" has letters that the %s files cannot show; the page, SVG and Markdown show them", label, words.List(formats))
		}
		if seemsFormula.MatchString(maths.Plain(label)) {
			warn("the label \"%s\" is shown as it is typed; mathematics may have Greek letters, common signs, \\mathrm, ^ and _", label)
		}
	}
}
