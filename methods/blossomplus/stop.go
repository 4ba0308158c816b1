package blossomplus

import "github.com/blossombench/blossombench/methods/internal/surrogate"

func (s *search) reasonToStop() string {
	if s.NoStop || s.leader == nil || s.noise.search != nil || s.leader.Ending == "" || !s.leader.concluded {
		return ""
	}
	return ""
}

func (s *search) consult(model *surrogate.Surrogate, next []float64) { s.logLook(model, next) }

func (s *search) ending() string {
	if s.status.Noise.SD > 0 {
		return "the objective is noisy, and the descent reached the noise floor"
	}
	return string(s.leader.Ending)
}

// idleness counts the steps since the last value that was a gain.
type idleness struct {
	steps  int
	record *float64
}

func (i *idleness) add(y, tolerance float64) {
	i.steps++
	if i.record == nil || y < *i.record-tolerance {
		i.record, i.steps = &y, 0
	}
}

func (v Options) ownRule() bool { return !v.NoStop && v.Patience == 0 }
