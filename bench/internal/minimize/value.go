package minimize

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	colourCodes = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]|\ufeff")
	// fortranExponent is D or Q in place of E, or an exponent of three digits, which has no letter.
	fortranExponent = regexp.MustCompile(`^([-+]?\d*\.?\d*)[dq]([-+]?\d+)$|^([-+]?\d*\.\d*)([-+]\d{3})$`)
	// complaint is a line whose number is no value. An error such as mean_squared_error is one.
	complaint = regexp.MustCompile(`^(Error|ERROR|\w+(Error|Exception)|(?i:warning|errno|exit (code|status)))\s*:`)
	// wrappers leave only one number that can be meant. They are taken off one by one.
	wrappers = []*regexp.Regexp{
		regexp.MustCompile(`^\[1\]\s+(\S+)$`),                                           // R
		regexp.MustCompile(`^[\w.]*\(([^,]*),?(?:\s*\w+=.*)?\)$`),                       // np.float64(1.5), tensor(1.5, grad_fn=...)
		regexp.MustCompile(`^(?:\[(.*)\]|\{(.*)\}|"(.*)"|'(.*)')$`),                     // [1.5]
		regexp.MustCompile(`^["']?[\pL_][\pL\d_./@()-]*(?: [\pL_]+)*["']?\s*[:=](.*)$`), // accuracy: 0.93
		regexp.MustCompile(`^(.*)[,;]$`),
	}
)

// parseNumber also reads Fortran's forms, C's -nan, and a value too large for a float.
func parseNumber(text string) (float64, bool) {
	text = strings.NewReplacer("-nan", "nan", "−", "-").Replace(strings.ToLower(text))
	value, err := strconv.ParseFloat(fortranExponent.ReplaceAllString(text, "${1}${3}e${2}${4}"), 64)
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(text, "x_")
}

// parseValue reads a number as programs print it, where it has only one meaning.
func parseValue(text string) (float64, bool) {
	const deepest = 6
	text = colourCodes.ReplaceAllString(text, "")
	if complaint.MatchString(text) {
		return 0, false
	}
	for range deepest {
		text = strings.TrimSpace(text)
		if value, isNumber := parseNumber(text); isNumber {
			return value, true
		}
		for _, wrapper := range wrappers {
			if groups := wrapper.FindStringSubmatch(text); groups != nil {
				text = strings.Join(groups[1:], "")
				break
			}
		}
	}
	return 0, false
}

// listMarks stand about the numbers of a line such as (1.5, [np.float64(-2.0), 3]).
// A comma between two digits may be a decimal mark, so it is none.
var listMarks = regexp.MustCompile(`^\[1\]\s|[\w.]*\(|[\[\])]|[,;](\s|$)`)

// parseValues reads several numbers with blanks between, each of which may have a label.
func parseValues(text string) (values []float64, ok bool) {
	text = colourCodes.ReplaceAllString(text, "")
	if complaint.MatchString(text) {
		return nil, false
	}
	for _, word := range strings.Fields(listMarks.ReplaceAllString(text, " ")) {
		value, isNumber := parseValue(word)
		if isNumber {
			values = append(values, value)
		} else if !strings.HasSuffix(word, ":") {
			return nil, false
		}
	}
	return values, true
}
