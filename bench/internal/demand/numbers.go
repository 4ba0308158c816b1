package demand

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// numberStyle is one way in which a spreadsheet writes numbers.
type numberStyle struct {
	pattern *regexp.Regexp
	toGo    *strings.Replacer
}

func newNumberStyle(thousands, decimal string) numberStyle {
	t, d := `[ '`+thousands+`]`, `[`+decimal+`]`
	return numberStyle{
		regexp.MustCompile(`^\+?(\d+|\d{1,3}(` + t + `\d{3})+)(` + d + `\d*)?([eE][+-]?\d\d?)?$`),
		strings.NewReplacer(" ", "", "'", "", thousands, "", decimal, "."),
	}
}

var numberStyles = []numberStyle{newNumberStyle(",", "."), newNumberStyle(".", ",")}

// read returns the demands up to the first that it cannot read.
func (s numberStyle) read(rows []row) (series Series) {
	for _, r := range rows {
		text := textfile.PlainSpacing(r.demand)
		value, _ := strconv.ParseFloat(s.toGo.Replace(text), 64)
		if !s.pattern.MatchString(text) || value <= 0 {
			break
		}
		series = append(series, value)
	}
	return series
}

// readDemands takes the style that reads furthest. Both read 28,659, as 28659 or
// as 28.659. A national demand in MW is the first, so the greater reading wins.
func readDemands(rows []row) (Series, *fault) {
	series, other := numberStyles[0].read(rows), numberStyles[1].read(rows)
	if len(other) > len(series) || len(other) == len(series) && slices.Compare(other, series) > 0 {
		series = other
	}
	if n := len(series); n < len(rows) {
		return series, &fault{n, fmt.Errorf("the demand %.40q is not a positive number, written as in the rows above", rows[n].demand)}
	}
	return series, nil
}
