package sections

import (
	"fmt"
	"math"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/report/numbers"
)

// List writes items as a sentence does, with semicolons if any has a comma.
func List(items []string) string {
	last := len(items) - 1
	if last < 1 || strings.Contains(strings.Join(items, ""), ",") {
		return strings.Join(items, "; ")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// shortList names only the first of many.
func shortList(items []string) string {
	const mostNamed = 12
	if len(items) > mostNamed {
		items = append(items[:mostNamed-2:mostNamed-2], fmt.Sprint(len(items)-mostNamed+2, " more"))
	}
	return List(items)
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprint(count, " ", noun, "s")
}

func targetName(target float64) string {
	return fmt.Sprintf("1e%.0f", math.Round(math.Log10(target))+0)
}

func suiteTitle(s numbers.Suite) string {
	return fmt.Sprintf("%d-D, %s", s.Dim, counted(len(s.Problems), "problem"))
}

func leftOutOfSuites(v *numbers.View) (note string) {
	for _, s := range v.Suites() {
		note += s.Note(fmt.Sprintf("In %d-D", s.Dim))
	}
	return note
}
