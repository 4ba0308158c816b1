package methods

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/blossombench/blossombench/axes"
)

// RoundMethod is a method that takes all of a task: its axes, its constraints and its batch.
type RoundMethod interface {
	Method
	// StartRounds begins a run, or says what is wrong with the task or the options.
	StartRounds(task Task) (RoundOptimizer, error)
}

// RoundOptimizer is one run of a [RoundMethod], for use by one goroutine at a time. If it is also an [io.Closer], [MinimizeRounds] closes it.
type RoundOptimizer interface {
	// AskRound returns from one to Batch legal points, or none once the run has stopped. It returns the same until all have been told.
	AskRound() []Point
	// TellPoint gives the outcome at a point of the round. The order in which they are told does not change the next round.
	TellPoint(id int, outcome Outcome)
	// Status describes the run after the last TellPoint.
	Status() Status
}

// Point is one of a round. No other point of the run has its ID.
type Point struct {
	ID int
	X  []float64
	// Again asks for a new evaluation even if X has had one, since the method is measuring noise.
	Again bool
}

// Outcome is what an evaluation gave.
type Outcome struct {
	Y float64
	// G has the value of each constraint. It may be left out of a point that has no value.
	G []float64
}

// Feasible reports whether every constraint is at most 0.
func (o Outcome) Feasible() bool {
	return !slices.ContainsFunc(o.G, func(g float64) bool { return !(g <= 0) })
}

// Value is Y if the point is feasible, and otherwise NaN.
func (o Outcome) Value() float64 {
	if o.Feasible() {
		return o.Y
	}
	return math.NaN()
}

// StartRounds begins a run of any method. One that is not a [RoundMethod] searches the box's encoding (see [axes]),
// is told that an infeasible point has no value, and takes one point a round.
func StartRounds(method Method, task Task) (RoundOptimizer, error) {
	if err := task.Validate(); err != nil {
		return nil, err
	}
	box := task.Box()
	if whole, takesAll := method.(RoundMethod); takesAll {
		task.Lower, task.Upper = box.Bounds()
		return whole.StartRounds(task)
	}
	plain := Task{Budget: task.Budget, Seed: task.Seed, Threads: task.Threads}
	plain.Lower, plain.Upper = box.Encoded()
	for i, known := range task.Known {
		plain.Known = append(plain.Known, Evaluation{box.Encode(known.X), task.KnownOutcome(i).Value()})
	}
	optimizer, err := method.Start(plain)
	if err != nil {
		return nil, err
	}
	return &singly{optimizer: optimizer, box: box, encoded: plain.Box()}, nil
}

// singly makes an [Optimizer] a [RoundOptimizer].
type singly struct {
	optimizer    Optimizer
	box, encoded axes.Box
	told         int
	// fault is set once the optimiser has left its box, which decoding would hide.
	fault string
}

func (s *singly) decode(u []float64, verb string, step int) []float64 {
	if s.encoded.Contains(u) {
		return s.box.Decode(u)
	}
	s.fault = outside(step, verb, u).Error()
	return nil
}

func outside(step int, verb string, x []float64) error {
	return fmt.Errorf("step %d: the method %s %v, which is outside the box", step, verb, x)
}

func (s *singly) AskRound() []Point {
	if u, ok := s.optimizer.Ask(); ok && s.fault == "" {
		if x := s.decode(u, "asked for", s.told+1); x != nil {
			return []Point{{ID: s.told + 1, X: x}}
		}
	}
	return nil
}

func (s *singly) TellPoint(_ int, outcome Outcome) {
	s.told++
	s.optimizer.Tell(outcome.Value())
}

func (s *singly) Status() Status {
	status := s.optimizer.Status()
	if status.Recommendation != nil {
		status.Recommendation = s.decode(status.Recommendation, "recommended", s.told)
	}
	if s.fault != "" {
		status.Stop, status.Detail = Failed, s.fault
	}
	return status
}

func (s *singly) Close() error {
	if closer, closes := s.optimizer.(io.Closer); closes {
		return closer.Close()
	}
	return nil
}
