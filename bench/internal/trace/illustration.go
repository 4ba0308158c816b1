package trace

import (
	"slices"

	"github.com/blossombench/blossombench/internal/picture"
)

// Illustration is what the paper's Figure 3 needs of a run on one axis.
type Illustration struct {
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
	// Objective is on the snapshots' grid.
	Objective []float32 `json:"objective,omitempty"`
	// X and Y are the evaluations, up to the one after the last snapshot.
	X         []float64          `json:"x,omitempty"`
	Y         []float64          `json:"y,omitempty"`
	Snapshots []picture.Snapshot `json:"snapshots,omitempty"`
}

func (i *Illustration) valid() bool {
	return i == nil || !slices.ContainsFunc(i.Snapshots, func(s picture.Snapshot) bool {
		onGrid := slices.Equal([]int{len(i.Objective), len(s.Mean), len(s.SD), len(s.Acquisition)}, slices.Repeat([]int{picture.GridPoints}, 4))
		return !onGrid || s.Evaluations < 1 || s.Evaluations >= min(len(i.X), len(i.Y))
	})
}
