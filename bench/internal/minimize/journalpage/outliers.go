package journalpage

import (
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
)

// outlierGap is how many times wider than the span of the rest a gap must be, for the values beyond it to be outliers.
// Fences from the quartiles would not do, since most points of a search lie at its minimum.
const outlierGap = 4

// usualRange leaves out up to a quarter of the values at the bad end, and two at the good end.
func (h history) usualRange() (low, high float64) {
	var values []float64
	for _, e := range h.valued() {
		values = append(values, h.Sign()*float64(e.Y))
	}
	if values == nil {
		return 0, 1
	}
	slices.Sort(values)
	first, last := 0, len(values)-1
	for i := last - 1; i >= len(values)-1-len(values)/4; i-- {
		if span := values[i] - values[0]; span > 0 && values[i+1]-values[i] > outlierGap*span {
			last = i
		}
	}
	for i := 1; i <= min(2, len(values)/8); i++ {
		if span := values[last] - values[i]; span > 0 && values[i]-values[i-1] > outlierGap*span {
			first = i
		}
	}
	a, b := h.Sign()*values[first], h.Sign()*values[last]
	return min(a, b), max(a, b)
}

// usual is an evaluation's value, with an outlier moved to the end of the usual range.
func (h history) usual(e journal.Entry) float64 { return max(h.low, min(float64(e.Y), h.high)) }
