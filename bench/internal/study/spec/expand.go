package spec

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// MaxSpecs limits the methods of a study, and its problems.
const MaxSpecs = 10_000

var wholeRange = regexp.MustCompile(`^(-?\d+) *\.\. *(-?\d+)$`)

// Expand returns a spec for each combination of the values, which may be lists, a/b/c, of
// values and of ranges, 1..24. The last key in the alphabet varies fastest.
func (s Spec) Expand() ([]Spec, error) {
	specs := []Spec{{s.Name, map[string]string{}}}
	for _, key := range slices.Sorted(maps.Keys(s.Keys)) {
		values, err := listed(s.Keys[key], MaxSpecs/len(specs))
		if err != nil {
			return nil, fmt.Errorf("%s=%.40s %w", key, s.Keys[key], err)
		}
		var longer []Spec
		for _, shorter := range specs {
			for _, value := range values {
				one := shorter.Without()
				one.Keys[key], longer = value, append(longer, one)
			}
		}
		specs = longer
	}
	return specs, nil
}

var errTooMany = fmt.Errorf("makes more than %d specs, which is the limit", MaxSpecs)

func listed(text string, most int) (values []string, err error) {
	for item := range strings.SplitSeq(text, "/") {
		item = strings.TrimSpace(item)
		ends := wholeRange.FindStringSubmatch(item)
		switch {
		case ends != nil:
			first, longFirst := strconv.ParseInt(ends[1], 10, 32)
			last, longLast := strconv.ParseInt(ends[2], 10, 32)
			if longFirst != nil || longLast != nil || last-first >= int64(most) {
				return nil, errTooMany
			} else if last < first {
				return nil, fmt.Errorf("has the range %s, which runs backwards", item)
			}
			for value := first; value <= last; value++ {
				values = append(values, strconv.FormatInt(value, 10))
			}
		case item == "" || strings.Contains(item, ".."):
			return nil, fmt.Errorf("has the item %q; a list is a/b/c, and a range is of whole numbers, as in 1..24", item)
		default:
			values = append(values, item)
		}
		if len(values) > most {
			return nil, errTooMany
		}
	}
	return values, nil
}
