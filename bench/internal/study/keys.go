package study

import (
	"maps"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
)

// KeyColumn gives one key of the problems, or of the methods, a column in a table.
type KeyColumn struct {
	Heading string
	// Values are by spec. A spec that does not take the key has none.
	Values map[string]string
}

// KeyColumns has each key that some spec sets, with the defaults filled in for the others.
// A heading is the key itself, unless another column has that name.
func (s Study) KeyColumns(traits map[string]Traits, taken []string) (columns []KeyColumn) {
	for _, kind := range []string{"problem", "method"} {
		specs := map[string][]string{"problem": s.Problems, "method": s.Methods}[kind]
		keys := map[string]string{}
		for _, text := range specs {
			maps.Copy(keys, spec.Of(text).Keys)
		}
		for _, key := range slices.Sorted(maps.Keys(keys)) {
			column := KeyColumn{Heading: key, Values: map[string]string{}}
			for slices.Contains(taken, column.Heading) {
				column.Heading = kind + "_" + column.Heading
			}
			for _, text := range specs {
				column.Values[text] = Merged(spec.Of(text).Keys, traits[text].Keys)[key]
			}
			taken = append(slices.Clip(taken), column.Heading)
			columns = append(columns, column)
		}
	}
	return columns
}
