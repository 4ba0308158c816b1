package sections

import (
	"fmt"

	"github.com/blossombench/blossombench/bench/internal/report/numbers"
	"github.com/blossombench/blossombench/bench/internal/words"
)

func suiteTitle(s numbers.Suite) string {
	return fmt.Sprintf("%d-D, %s", s.Dim, words.Counted(len(s.Problems), "problem"))
}

func leftOutOfSuites(v *numbers.View) (note string) {
	for _, s := range v.Suites() {
		note += s.Note(fmt.Sprintf("In %d-D", s.Dim))
	}
	return note
}
