package minimize

import (
	"bytes"
	"errors"
	"fmt"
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
	if text = colourCodes.ReplaceAllString(text, ""); complaint.MatchString(text) {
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

// ParsePattern compiles --pattern, in which ^ and $ match at each line.
func ParsePattern(text string) (*regexp.Regexp, error) {
	pattern, err := regexp.Compile(text)
	if err != nil {
		return nil, err
	}
	if pattern.NumSubexp() == 0 {
		return nil, fmt.Errorf(`%s has no group; put the value in brackets, as in 'loss: (\S+)'`, text)
	}
	return regexp.Compile("(?m)" + text)
}

// lastMatch keeps the first group of the last match in a stream, however long that is.
type lastMatch struct {
	pattern *regexp.Regexp
	unread  []byte
	group   *string
}

// A match may be as long as the overlap between two windows.
const window, overlap = 1 << 20, 64 << 10

func (m *lastMatch) Write(p []byte) (int, error) {
	if m.unread = append(m.unread, p...); len(m.unread) > window {
		m.search()
		rest := m.unread[len(m.unread)-overlap:]
		m.unread = append(m.unread[:0], rest[bytes.IndexByte(rest, '\n')+1:]...)
	}
	return len(p), nil
}

func (m *lastMatch) search() {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(colourCodes.ReplaceAllString(string(m.unread), ""))
	if matches := m.pattern.FindAllStringSubmatch(text, -1); matches != nil {
		m.group = &matches[len(matches)-1][1]
	}
}

func (m *lastMatch) value() (float64, error) {
	if m.search(); m.group == nil {
		return 0, errors.New("nothing in its stdout matches the pattern")
	}
	value, isNumber := parseValue(*m.group)
	if !isNumber {
		return 0, fmt.Errorf("the pattern found %.80q, which is not a number", *m.group)
	}
	return value, nil
}
