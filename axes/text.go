package axes

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var validName = regexp.MustCompile(`^[\pL_][\pL\d_.-]*$`)

// Parse reads [NAME=]LO:HI[:SCALE], or categories as [NAME=]A/B/C.
func Parse(text string) (a Axis, err error) {
	limits := text
	if name, rest, named := strings.Cut(text, "="); named && !strings.HasSuffix(name, ":by") {
		a.Name, limits = strings.TrimSpace(name), rest
		if !validName.MatchString(a.Name) {
			return a, fmt.Errorf("the name %q must begin with a letter, and go on with letters, digits, _, . or -", a.Name)
		}
	}
	if strings.Contains(limits, "/") && !strings.Contains(limits, ":") {
		for category := range strings.SplitSeq(limits, "/") {
			a.Categories = append(a.Categories, strings.TrimSpace(category))
		}
		a.Lower, a.Upper = a.Bounds()
		return a, a.Validate()
	}
	parts := append(strings.SplitN(limits, ":", 3), "", "")
	var badLower, badUpper error
	a.Lower, badLower = strconv.ParseFloat(strings.TrimSpace(parts[0]), 64)
	a.Upper, badUpper = strconv.ParseFloat(strings.TrimSpace(parts[1]), 64)
	a.Scale = Scale(strings.TrimSpace(parts[2]))
	if a.Scale == "" {
		a.Scale = Linear
	}
	if badLower != nil || badUpper != nil {
		return a, fmt.Errorf("the bounds %q are not two numbers, as in -1:2.5 or rate=1e-6:1e-1:log, nor categories, as in adam/sgd", text)
	}
	return a, a.Validate()
}

// ParseBox reads an axis from each text.
func ParseBox(texts ...string) (Box, error) {
	box := make(Box, len(texts))
	for i, text := range texts {
		var err error
		if box[i], err = Parse(text); err != nil {
			return nil, fmt.Errorf("axis %d: %w", i+1, err)
		}
	}
	return box, box.Validate()
}

// String is what Parse reads.
func (a Axis) String() string {
	text := strings.Join(a.Categories, "/")
	if a.Categories == nil {
		text = fmt.Sprint(a.Lower, ":", a.Upper)
		if a.Scale != "" && a.Scale != Linear {
			text += ":" + string(a.Scale)
		}
	}
	return strings.TrimPrefix(a.Name+"="+text, "=")
}

// Value is a legal value as its user knows it: a category's string, an int64 or a float64.
func (a Axis) Value(x float64) any {
	switch {
	case a.Categories != nil:
		return a.Categories[int(x)]
	case a.Discrete() && isWhole(a.Lower) && isWhole(a.Step()):
		return int64(x)
	}
	return x
}
