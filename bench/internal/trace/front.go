package trace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/internal/pareto"
)

// Front scores a run that has several objectives. Its value is minus the hypervolume, so that regret is the hypervolume that is missing.
type Front struct {
	Reference []float64 `json:"reference"`
	// Ideal may be nil. With it, the box from there to the reference has a volume of 1. While no point is in
	// that box, the value is then the least distance to it, as in COCO's indicator (Brockhoff et al.,
	// "Biobjective performance assessment with the COCO platform", 2016).
	Ideal []float64 `json:"ideal,omitempty"`
	// Points are the true objectives of the feasible points that no other dominates.
	Points [][]float64 `json:"points"`

	volume float64
}

// Check refuses a reference or an ideal that does not suit so many objectives.
func (f *Front) Check(objectives int) error {
	unfit := func(point []float64) bool {
		return len(point) != objectives || slices.ContainsFunc(point, func(y float64) bool { return !finite(y) })
	}
	switch {
	case objectives < 2 || objectives > pareto.MaxObjectives:
		return fmt.Errorf("the number of its objectives is %d; a reference, an ideal or a hypervolume is for 2 to %d",
			objectives, pareto.MaxObjectives)
	case unfit(f.Reference):
		return fmt.Errorf("its reference must have a finite number for each of its %d objectives: the worst value of interest", objectives)
	case f.Ideal != nil && (unfit(f.Ideal) || !pareto.Inside(f.Ideal, f.Reference)):
		return errors.New("its ideal must have a finite number for each objective, under the reference's")
	}
	return nil
}

// Add takes a feasible point's objectives.
func (f *Front) Add(objectives []float64) {
	f.volume += pareto.Gain(f.Points, objectives, f.Reference)
	f.Points = pareto.Add(f.Points, slices.Clone(objectives))
}

// Value is that of the points that have been added, or +Inf if there are none.
func (f *Front) Value() float64 {
	if len(f.Points) > 0 && f.Ideal == nil {
		return 0 - f.volume
	}
	box, distance := 1.0, math.Inf(1)
	for k, ideal := range f.Ideal {
		box *= f.Reference[k] - ideal
	}
	if f.volume > 0 {
		return -f.volume / box
	}
	for _, point := range f.Points {
		squared := 0.0
		for k, y := range point {
			excess := max(y-f.Reference[k], 0) / (f.Reference[k] - f.Ideal[k])
			squared += float64(excess * excess)
		}
		distance = min(distance, math.Sqrt(squared))
	}
	return distance
}

// Joint is the value of all the points of some fronts of one problem.
func Joint(fronts []*Front) float64 {
	joint := Front{Reference: fronts[0].Reference, Ideal: fronts[0].Ideal}
	for _, f := range fronts {
		for i := 0; i < len(f.Points) && len(f.Reference) == len(joint.Reference); i++ {
			joint.Add(f.Points[i])
		}
	}
	return joint.Value()
}

func (f *Front) valid() bool {
	return f == nil || f.Check(len(f.Reference)) == nil &&
		!slices.ContainsFunc(f.Points, func(point []float64) bool { return len(point) != len(f.Reference) })
}

// HasFront reports whether the run had several objectives, and was not cut short afterwards.
func (r Run) HasFront() bool { return r.Curves != nil && r.Curves.Front != nil }
