package minimize

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/blossombench/blossombench/methods"
)

// firstCheck is the number of faults in a row after which the program is suspected, and again after each doubling.
const firstCheck = 8

// suspectsProgram counts the faults that end the journal, of the evaluations that this process has made.
func (s *Search) suspectsProgram(paid int) bool {
	before, entries := s.faults, s.Journal.Entries
	for s.faults = 0; s.faults < before+paid && entries[len(entries)-1-s.faults].Fault != ""; {
		s.faults++
	}
	return s.faults >= firstCheck && bits.Len(uint(s.faults)) > bits.Len(uint(before))
}

// checkProgram tells a region where the program fails from a program that now fails everywhere. Only a point that once worked can.
func (s *Search) checkProgram() error {
	best := AnswerOf(s.allowed(), s.Box).X
	if best == nil {
		return nil
	}
	s.Evaluator.Start([]methods.Trial{{X: best}})
	_, _, err := s.Evaluator.Next()
	if _, isFault := errors.AsType[Fault](err); !isFault {
		return err
	}
	return errors.Join(fmt.Errorf("the program is failing: %d times in a row, and then at the best point, where it worked before; "+
		"mend it, and the same command tries those points again; %w", s.faults, err), s.Journal.Retry(s.faults))
}
