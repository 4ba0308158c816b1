package kurobako

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// number is a float that may also be NaN or an infinity, as Python's json.dumps writes them.
type number float64

var textOrNotFinite = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

// quoteNotFinite makes valid JSON of a line that has such numbers.
func quoteNotFinite(line []byte) []byte {
	return textOrNotFinite.ReplaceAllFunc(line, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return strconv.AppendQuote(nil, string(match))
	})
}

func (n *number) UnmarshalJSON(raw []byte) error {
	text := string(raw)
	if text == `"NaN"` || text == `"Infinity"` || text == `"-Infinity"` {
		text = strings.Trim(text, `"`)
	}
	value, err := strconv.ParseFloat(text, 64)
	*n = number(value)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return errors.New("a number was due")
	}
	return nil
}
