package minimize

import (
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/methods"
)

// Confirm makes sure that the journal's values are those of the function with this digest. If it knows another, or none,
// one of its points is evaluated again, which is no step. Only if the value differs are there more, to see whether noise explains that.
func (s *Search) Confirm(digest string) error {
	const repeats = 5
	if e, found := s.telling(); found && digest != s.Journal.Digest {
		stored := numbersOf(s.Journal.Observation(e))
		var fresh [][]float64
		for len(fresh) == 0 || !within(stored, fresh) {
			if len(fresh) == repeats || len(fresh) == 2 && within(fresh[0], fresh[1:]) {
				return fmt.Errorf("the journal holds the values of another function, or of other arguments: at [%s] it has %v, "+
					"and this one gives %v; give it a journal of its own", s.Box.Describe(e.X), stored, fresh[0])
			}
			s.Evaluator.Start([]methods.Trial{{X: e.X}})
			_, o, err := s.Evaluator.Next()
			if err != nil {
				return fmt.Errorf("at [%s], where the journal has a value: %w", s.Box.Describe(e.X), err)
			}
			fresh = append(fresh, numbersOf(s.Journal.Observation(journal.Entry{}.With(o))))
		}
		if len(fresh) > 1 {
			s.Note("the function is not quite as it was, and is noisy; at one point, its values agree with the journal's to within that noise")
		}
	}
	s.Journal.Digest = digest
	return nil
}

func numbersOf(o methods.Observation) []float64 { return slices.Concat(o.Objectives, o.Constraints) }

// telling returns the entry with a value that has the fewest coordinates at an end or the middle of an axis, where unlike
// functions often agree. Of several it takes the first, since near a minimum they may agree too.
func (s *Search) telling() (best journal.Entry, found bool) {
	centre, fewest := s.Box.centre(), math.MaxInt
	for _, e := range s.allowed().Entries {
		special := 0
		for i, a := range s.Box {
			if x := e.X[i]; x == a.Lower || x == a.Upper || x == centre[i] || x == 0 {
				special++
			}
		}
		if e.HasValue() && s.Box.Contains(e.X) && special < fewest {
			best, found, fewest = e, true, special
		}
	}
	return best, found
}

// within reports whether each number agrees with its fresh values: to nine digits, or to a few times their range.
// Noise alone puts a sixth value so far from five others about once in 1,000 times.
func within(numbers []float64, fresh [][]float64) bool {
	const rounding, ranges = 1e-9, 3
	for j, number := range numbers {
		low, high := math.Inf(1), math.Inf(-1)
		for _, again := range fresh {
			low, high = min(low, again[j]), max(high, again[j])
		}
		slack := float64(rounding*math.Abs(number)) + float64(ranges*(high-low))
		same := number == fresh[0][j] || math.IsNaN(number) && math.IsNaN(fresh[0][j])
		if !same && !(low-slack <= number && number <= high+slack) {
			return false
		}
	}
	return true
}
