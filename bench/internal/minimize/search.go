package minimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/methods"
)

// Search is one run of a method on a program. Points and values are in the user's units and sign.
//
// A method is a function of its seed and its values, so feeding it the journal's brings it back to exactly where
// it was. If it asks for other points, as after a change of method, seed, bounds or release, they become a warm start.
type Search struct {
	Method methods.Method
	Box    Box
	Budget int
	Seed   uint64
	// Start may be nil.
	Start []float64
	// Journal holds the settings, and all that has been paid for.
	Journal  *journal.Journal
	Evaluate func(x []float64) (float64, error)
	// KeepGoing takes a Fault as a point with no value.
	KeepGoing bool
	Observe   func(steps int, best float64, status methods.Status)
	Note      func(format string, args ...any)

	// replayed counts the journal's entries that the method has been given, and values holds those and the known ones.
	replayed int
	values   map[string]float64
	outcome  Outcome
	standing string // the method's own account of how far it has come
	// faults counts those since the program last worked.
	faults int
}

// Outcome is what a search found, counted over the journal's evaluations too.
type Outcome struct {
	// Best has no X if no value was finite.
	Best   methods.Evaluation
	Steps  int
	Stop   methods.Stop
	Detail string
	// Noise is zero unless the method found some. Its Value is in the user's sign, and is that at Recommended.
	Noise methods.Noise
	// Recommended is the point to use: the method's choice if there is noise, and otherwise the best.
	Recommended []float64
}

var (
	errDiverged  = errors.New("the method left the journal's path")
	errSpent     = errors.New("the budget is spent")
	errExhausted = errors.New("every point of the box has been evaluated")
)

// Run returns what was found even with an error.
func (s *Search) Run(ctx context.Context) (Outcome, error) {
	err := s.attempt(ctx)
	if paid := len(s.Journal.Entries); s.replayed < paid && ctx.Err() == nil {
		s.Note("the journal was made with other settings or another release, so its evaluations serve as a warm start")
		s.Journal.Warm = paid
		err = s.attempt(ctx)
	}
	switch {
	case errors.Is(err, errSpent):
		s.outcome.Stop, s.outcome.Detail, err = methods.Budget, s.howFar(), nil
	case errors.Is(err, errExhausted):
		s.outcome.Stop, s.outcome.Detail, err = methods.Converged, errExhausted.Error(), nil
	}
	if err == nil && s.outcome.Best.X == nil {
		err = errors.Join(errors.New("no evaluation gave a finite value"), s.Journal.Retry(s.faults))
	} else if err == nil && s.faults > 1 {
		err = s.checkProgram()
	}
	if s.outcome.Noise.SD == 0 {
		s.outcome.Recommended = s.outcome.Best.X
	}
	if s.outcome.Steps = len(s.Journal.Entries); err != nil {
		s.outcome.Stop, s.outcome.Detail = methods.Failed, ""
	}
	return s.outcome, err
}

// howFar describes a run that ended on its budget.
func (s *Search) howFar() string {
	const sixDigits = 1e-6
	best := s.outcome.Best.Y
	if s.outcome.Noise.SD > 0 || s.outcome.Best.X == nil { // the best value is then only luck
		return s.standing
	}
	step := 1 + slices.IndexFunc(s.Journal.Entries, func(e journal.Entry) bool {
		return s.Box.Contains(e.X) && math.Abs(float64(e.Y)-best) <= sixDigits*math.Abs(best)
	})
	since := fmt.Sprintf("the first six digits of y have not improved since step %d", step)
	if step == 0 {
		since = "nothing has improved on the known evaluations"
	} else if step == len(s.Journal.Entries) {
		since = "the last step still improved y"
	}
	return strings.TrimSuffix(since+"; "+s.standing, "; ")
}

// spareSteps times the budget is what the method may take, since a point that it asks for again costs nothing.
const spareSteps = 4

func (s *Search) attempt(ctx context.Context) error {
	s.replayed, s.values, s.outcome = min(s.Journal.Warm, len(s.Journal.Entries)), map[string]float64{}, Outcome{Best: methods.Evaluation{Y: math.NaN()}}
	task := s.Box.Task(spareSteps*min(s.Budget, math.MaxInt/spareSteps), s.Seed)
	know := func(x []float64, y float64) {
		task.Known = append(task.Known, methods.Evaluation{X: x, Y: s.Journal.Sign() * y})
	}
	for _, e := range slices.Concat(s.Journal.Known, s.Journal.Entries[:s.replayed]) {
		if s.Box.Contains(e.X) {
			know(e.X, s.remember(e))
		}
	}
	if _, known := s.values[key(s.Start)]; s.Start != nil && !known {
		y, err := s.value(methods.Point{X: s.Start})
		if err != nil {
			return fmt.Errorf("at the start, %s: %w", s.Box.Describe(s.Start), err)
		}
		know(s.Start, y)
	}

	var failure error // in the user's units, unlike that of Minimize
	result, err := methods.MinimizeRounds(ctx, s.Method, task, func(round []methods.Point) ([]methods.Outcome, error) {
		y, err := s.value(round[0])
		if err != nil {
			failure = fmt.Errorf("step %d, at [%s]: %w", s.replayed+1, s.Box.Describe(round[0].X), err)
			return nil, err
		}
		return []methods.Outcome{{Y: s.Journal.Sign() * y}}, nil
	}, s.observe)
	if s.outcome.Stop, s.outcome.Detail = result.Stop, result.Detail; result.Stop == methods.Budget && s.replayed < s.Budget {
		s.outcome.Detail = "the method kept asking for points that it had"
	}
	if failure != nil {
		return failure
	}
	return err
}

func (s *Search) observe(_ methods.Point, _ methods.Outcome, status methods.Status) {
	s.outcome.Noise, s.outcome.Recommended, s.standing = status.Noise, status.Recommendation, status.Standing
	s.outcome.Noise.Value *= s.Journal.Sign()
	s.Observe(s.replayed, s.outcome.Best.Y, status)
}

func key(x []float64) string { return fmt.Sprint(x) }

func (s *Search) remember(e journal.Entry) float64 {
	y, best := float64(e.Y), &s.outcome.Best
	if s.values[key(e.X)] = y; e.HasValue() && (best.X == nil || s.Journal.Sign()*y < s.Journal.Sign()*best.Y) {
		*best = methods.Evaluation{X: e.X, Y: y}
	}
	return y
}

// value pays only for a point that is new, or that the method wants again to measure noise.
func (s *Search) value(point methods.Point) (float64, error) {
	x, unread := point.X, s.Journal.Entries[s.replayed:]
	switch y, known := s.values[key(x)]; {
	case len(unread) > 0 && slices.Equal(unread[0].X, x):
		s.replayed++
		return s.remember(unread[0]), nil
	case !point.Again && float64(len(s.values)) >= s.Box.size() && len(unread) == 0 && s.Box.size() > 1:
		return 0, errExhausted
	case known && !point.Again:
		return y, nil
	case len(unread) > 0:
		return 0, errDiverged
	case s.replayed >= s.Budget:
		return 0, errSpent
	}
	return s.pay(x)
}

// firstCheck is the number of faults in a row after which the program is suspected, and again after each doubling.
const firstCheck = 8

func (s *Search) pay(x []float64) (float64, error) {
	y, err := s.Evaluate(x)
	entry := journal.Entry{X: x, Y: journal.Value(y)}
	switch _, isFault := errors.AsType[Fault](err); {
	case err == nil:
		s.faults = 0
	case isFault && s.KeepGoing:
		s.Note("at [%s]: %v", s.Box.Describe(x), err)
		entry.Fault = err.Error()
		s.faults++
	default:
		return 0, err
	}
	if err := s.Journal.Append(entry); err != nil {
		return 0, err
	}
	s.replayed++
	if s.faults >= firstCheck && s.faults&(s.faults-1) == 0 && s.outcome.Best.X != nil {
		return s.remember(entry), s.checkProgram()
	}
	return s.remember(entry), nil
}

// checkProgram tells a region where the program fails from a program that now fails everywhere. Only a point that once worked can.
func (s *Search) checkProgram() error {
	_, err := s.Evaluate(s.outcome.Best.X)
	if _, isFault := errors.AsType[Fault](err); !isFault {
		return err
	}
	return errors.Join(fmt.Errorf("the program is failing: %d times in a row, and then at the best point, where it worked before; "+
		"mend it, and the same command tries those points again; %w", s.faults, err), s.Journal.Retry(s.faults))
}
