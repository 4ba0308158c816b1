package methods

import (
	"fmt"

	"github.com/blossombench/blossombench/axes"
)

// StartSearch begins a run of any method, and holds it to nothing. A [RoundMethod] waits for each whole round.
// A plain [Method] takes one point at a time in the box's encoding (see [axes]), and finds no value at an infeasible one.
func StartSearch(method Method, task Task) (Search, error) {
	if err := task.Validate(); err != nil {
		return nil, err
	}
	box := task.Box()
	task.Lower, task.Upper = box.Bounds()
	if start, ok := method.(SearchFunc); ok {
		return start(task)
	}
	if err := task.OneObjective(); err != nil {
		return nil, err
	}
	if rounds, ok := method.(RoundMethod); ok {
		optimizer, err := rounds.StartRounds(task)
		return roundSearch{optimizer, new(int)}, err
	}
	plain := Task{Budget: task.Budget, Seed: task.Seed, Threads: task.Threads}
	plain.Lower, plain.Upper = box.Encoded()
	for i, known := range task.Known {
		plain.Known = append(plain.Known, Evaluation{box.Encode(known.X), task.KnownOutcome(i).Value()})
	}
	optimizer, err := method.Start(plain)
	return &plainSearch{optimizer: optimizer, box: box, encoded: plain.Box()}, err
}

// OneObjective is the refusal of a method that takes only one. It is nil if the task has no more.
func (t Task) OneObjective() error {
	if t.Objectives > 1 {
		return fmt.Errorf("the method takes one objective, and the task has %d", t.Objectives)
	}
	return nil
}

// roundSearch makes a [RoundOptimizer] a [Search].
type roundSearch struct {
	RoundOptimizer
	untold *int
}

func (s roundSearch) Ask(int) (trials []Trial) {
	if *s.untold == 0 {
		for _, point := range s.AskRound() {
			trials = append(trials, Trial{ID: point.ID, X: point.X, Again: point.Again})
		}
		*s.untold = len(trials)
	}
	return trials
}

func (s roundSearch) Tell(id int, o Observation) {
	*s.untold--
	s.TellPoint(id, o.outcome())
}

func (s roundSearch) Close() error { return closed(s.RoundOptimizer) }

// plainSearch makes an [Optimizer] a [Search].
type plainSearch struct {
	optimizer    Optimizer
	box, encoded axes.Box
	asked, told  int
	// fault is set once the optimiser has left its box, which decoding would hide.
	fault error
}

func (s *plainSearch) decode(u []float64, verb string) []float64 {
	if s.encoded.Contains(u) {
		return s.box.Decode(u)
	}
	s.fault = outside(s.asked, verb, u)
	return nil
}

func (s *plainSearch) Ask(int) []Trial {
	if s.asked > s.told {
		return nil
	}
	if u, ok := s.optimizer.Ask(); ok && s.fault == nil {
		s.asked++
		if x := s.decode(u, "asked for"); x != nil {
			return []Trial{{ID: s.asked, X: x}}
		}
	}
	return nil
}

func (s *plainSearch) Tell(_ int, o Observation) {
	s.told++
	s.optimizer.Tell(o.outcome().Value())
}

func (s *plainSearch) Status() Status {
	status := s.optimizer.Status()
	if status.Recommendation != nil {
		status.Recommendation = s.decode(status.Recommendation, "recommended")
	}
	if s.fault != nil {
		status.Stop, status.Detail = Failed, s.fault.Error()
	}
	return status
}

func (s *plainSearch) Close() error { return closed(s.optimizer) }
