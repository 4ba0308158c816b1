package minimize

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods"
)

// Search is one run of a method on a program. Points and values are in the user's units and sign.
//
// A method is a function of its seed and its values, so feeding it the journal's, in the order of their steps,
// brings it back to exactly where it was. If it asks for other points, as after a change of method, seed,
// bounds, batch or release, they become a warm start.
type Search struct {
	Method methods.Method
	Box    Box
	Budget int
	Seed   uint64
	// Batch is the most evaluations of a round, and Workers the most that run at once. Zero means 1.
	Batch, Workers int
	// Async keeps the batch under way, in place of rounds.
	Async bool
	// Ordered lists the axes whose categories are in order, so that the method is shown whole numbers.
	Ordered []int
	// Require, if not nil, gives the values of cheap constraints. No point is paid for at which one is above 0.
	Require func(x []float64) ([]float64, error)
	// Start may be nil.
	Start []float64
	// Journal holds the settings, and all that has been paid for.
	Journal *journal.Journal
	// Evaluator takes trials whose IDs are their steps, and keeps the user's sign.
	Evaluator methods.Evaluator
	// KeepGoing takes a Fault as a point with no value.
	KeepGoing bool
	Observe   func(progress.Run)
	Note      func(format string, args ...any)

	// replayed counts the journal's entries that the method has been given, and seen holds those and the known ones, by point.
	replayed int
	seen     map[string]journal.Entry
	progress progress.Run
	front    [][]float64
	// streaming is set once a run without rounds is past its start.
	streaming bool
	// faults counts those since the program last worked.
	faults     int
	nextAdvice int
	// margins has what Require gave at each point, and forbidden counts the latest points in a row that it ruled out.
	margins   map[string][]float64
	forbidden int
	// unanswered is Require's first failure.
	unanswered error
}

var (
	errDiverged  = errors.New("the method left the journal's path")
	errSpent     = errors.New("the budget is spent")
	errExhausted = errors.New("every point of the box has been evaluated")
)

// Run returns what was found even with an error.
func (s *Search) Run(ctx context.Context) (Outcome, error) {
	if err := s.Journal.Resume(); err != nil {
		return s.soFar(), err
	}
	o, err := s.search(ctx)
	paid := len(s.Journal.Entries)
	endedEarly := s.replayed < paid && (err == nil || errors.Is(err, errExhausted))
	if (endedEarly || errors.Is(err, errDiverged)) && ctx.Err() == nil {
		if err := s.checkCopied(); err != nil {
			return s.soFar(), err
		}
		s.Note("the journal was made with other settings or another release, so its evaluations serve as a warm start")
		s.Journal.Warm = paid
		o, err = s.search(ctx)
	}
	switch {
	case errors.Is(err, errSpent):
		o.Stop, o.Detail, err = methods.Budget, s.howFar(o), nil
	case errors.Is(err, errExhausted):
		o.Stop, o.Detail, err = methods.Converged, errExhausted.Error(), nil
	case errors.Is(err, errForbidden):
		o.Stop, o.Detail, err = methods.Budget, errForbidden.Error(), nil
	}
	if err == nil && s.Require != nil && len(s.allowed().Entries) == 0 && o.X == nil {
		err = NoAnswer{errors.New("no point was found that the required constraints allow; give one as the start")}
	}
	if err == nil && o.X == nil {
		why := "no evaluation gave a finite value"
		if last := s.Journal.Last(); len(last.R) > 1 {
			why += "; in the last, " + last.WhyValueless()
		}
		err = errors.Join(NoAnswer{errors.New(why)}, s.Journal.Retry(s.faults))
	} else if err == nil && s.faults > 1 {
		err = s.checkProgram()
	}
	o.Steps, o.Rounds = len(s.Journal.Entries), s.Journal.Last().Round
	if err != nil { // the check may have withdrawn some
		o.Stop, o.Detail = methods.Failed, ""
	} else if !o.Feasible() {
		err = NoAnswer{fmt.Errorf("no feasible point was found, because of %s", words.List(o.Binding))}
		o.Stop, o.Detail = methods.Failed, err.Error()+"; x is the least infeasible"
	}
	if o.Stop == methods.Converged && o.Front == nil {
		if labels := s.Box.tooWide(o.Recommended); labels != nil {
			o.Detail += fmt.Sprintf("; the bounds of %s are over 10,000 times as wide as the answer, "+
				"which may then be far from a minimum, so run again with narrower ones", words.List(labels))
		}
	}
	if ctx.Err() == nil {
		if unwritten := s.Journal.End(o.ending(err)); unwritten != nil {
			s.Note("a report cannot say how this run ended: %v", unwritten)
		}
	}
	return o, err
}

// checkCopied looks at the entry where the method left the journal's path. One that repeats an entry
// further back may be a replicate that another method asked for, so that is no reason to refuse the journal.
func (s *Search) checkCopied() error {
	if s.Async { // its lines have their steps, by which a copy is refused
		return nil
	}
	e := s.Journal.Entries[s.replayed]
	for i, earlier := range slices.Backward(s.Journal.Entries[:s.replayed]) {
		if !slices.Equal(e.X, earlier.X) || cmp.Compare(e.Y, earlier.Y) != 0 {
			continue
		}
		repeat := fmt.Sprintf("the journal's step %d repeats its step %d, and the method did not ask for that", e.Step, earlier.Step)
		if i == s.replayed-1 && i >= s.Journal.Warm {
			return errors.New(repeat + "; delete the line that appears twice")
		}
		s.Note("%s; either that line appears twice, or it measured noise", repeat)
		break
	}
	return nil
}

// NoAnswer is the error of a run that went well, but in which no point had a value and was feasible.
type NoAnswer struct{ error }

// soFar has no reason for stopping.
func (s *Search) soFar() Outcome {
	status, allowed := s.progress.Status, s.allowed()
	o := Outcome{
		Constraints: s.Journal.Constraints, Steps: len(s.Journal.Entries), Rounds: s.Journal.Last().Round,
		Noise: status.Noise, Recommended: status.Recommendation, Fit: journal.FitOf(status.Fit), Residuals: s.Journal.Residuals,
		required: s.Require != nil,
	}
	o.Noise.Value *= s.Journal.Sign()
	if status.ConstraintNoise != nil { // the required constraints come last
		o.TrueG = status.ConstraintNoise[:len(o.Constraints)]
	}
	allowed.Ending = &journal.Ending{Noise: o.noise()}
	o.Answer, o.Front = AnswerOf(allowed, s.Box), FrontOf(allowed, s.Box)
	if o.Noise.SD == 0 || !o.Feasible() || o.TrueG != nil {
		o.Recommended = o.X
	}
	return o
}

// howFar describes a run that ended on its budget.
func (s *Search) howFar(o Outcome) string {
	const sixDigits = 1e-6
	best, standing := float64(o.Y), s.progress.Status.Standing
	if o.noise() != nil || !o.Feasible() || o.Front != nil { // the best value is then only luck, or one of many
		return standing
	}
	step := 1 + slices.IndexFunc(s.Journal.Entries, func(e journal.Entry) bool {
		return s.Box.Contains(e.X) && e.Feasible() && math.Abs(float64(e.Y)-best) <= sixDigits*math.Abs(best)
	})
	since := fmt.Sprintf("the first six digits of y have not improved since step %d", step)
	if step == 0 {
		since = "nothing has improved on the known evaluations"
	} else if step == len(s.Journal.Entries) {
		since = "the last step still improved y"
	}
	return strings.TrimSuffix(since+"; "+standing, "; ")
}

// spareSteps times the budget is what the method may take, since a point that it asks for again costs nothing.
const spareSteps = 4

// search starts the method again whenever the caller has told points of its own.
func (s *Search) search(ctx context.Context) (Outcome, error) {
	for {
		o, err := s.attempt(ctx)
		own, isOwn := errors.AsType[toldOwn](err)
		if !isOwn {
			return o, err
		}
		s.Journal.Warm = len(s.Journal.Entries) + len(own)
		for _, e := range own {
			if err := s.Journal.Append(e); err != nil {
				return s.soFar(), err
			}
		}
	}
}

func (s *Search) task() methods.Task {
	spare := spareSteps
	if s.Require != nil {
		spare = maxForbidden
	}
	task := s.Box.Task(spare*min(s.Budget, math.MaxInt/spare), s.Seed, s.Ordered...)
	task.Batch = s.Batch
	task.Constraints = len(s.Journal.Constraints) + len(s.marginsAt(s.Box.centre()))
	task.Async = s.Async
	task.Objectives = s.Journal.Objectives
	task.Reference = s.Journal.Minimised(s.Journal.Reference)
	if s.Journal.Residuals {
		task.Residuals = methods.AnyNumber
	}
	return task
}

func (s *Search) attempt(ctx context.Context) (o Outcome, err error) {
	s.replayed, s.seen = min(s.Journal.Warm, len(s.Journal.Entries)), map[string]journal.Entry{}
	s.streaming, s.front = false, nil
	s.progress = progress.Run{Best: math.NaN(), Rounds: s.Batch > 1 && !s.Async}
	task := s.task()
	know := func(e journal.Entry) {
		o := s.observation(e)
		task.Known = append(task.Known, methods.Evaluation{X: e.X, Y: o.Y()})
		task.KnownConstraints = append(task.KnownConstraints, o.Constraints)
		task.KnownResiduals = append(task.KnownResiduals, o.Residuals)
		task.KnownObjectives = append(task.KnownObjectives, o.Objectives)
	}
	for _, e := range slices.Concat(s.Journal.Known, s.Journal.Entries[:s.replayed]) {
		if s.Box.Contains(e.X) {
			s.remember(e)
			know(e)
		}
	}
	if _, known := s.seen[key(s.Start)]; s.Start != nil && !known {
		entries, err := s.round(ctx, []methods.Trial{{X: s.Start}})
		if err != nil {
			return s.soFar(), fmt.Errorf("at the start, %w", err)
		}
		know(entries[0])
	}

	return s.drive(ctx, task)
}

func (s *Search) drive(ctx context.Context, task methods.Task) (Outcome, error) {
	rounds, stream := &replay{Search: s, ctx: ctx}, newStream(ctx, s)
	var evaluator methods.Evaluator = rounds
	if s.Async {
		evaluator, s.streaming = stream, true
	}
	method := s.Method
	if start, plans := method.(methods.SearchFunc); plans || s.Async {
		method = methods.SearchFunc(func(task methods.Task) (_ methods.Search, err error) {
			if start != nil && s.Require == nil { // it may plan by its budget, so it is told what may be paid for
				task.Budget = max(s.Budget-s.replayed, 1)
			}
			stream.search, err = methods.StartSearch(s.Method, task)
			return stream.search, err
		})
	}
	result, err := methods.Drive(ctx, method, task, evaluator, func(_ methods.Trial, _ methods.Observation, status methods.Status) error {
		s.progress.Status = status
		s.Observe(s.progress)
		return nil
	})
	o := s.soFar()
	o.Stop, o.Detail = result.Stop, result.Detail
	if result.Stop == methods.Budget && s.replayed < s.Budget {
		o.Detail = "the method kept asking for points that it had"
	} else if result.Stop == methods.Budget {
		err = errSpent
	}
	err = cmp.Or(rounds.failure, stream.failure, err)
	if errors.Is(err, errStopped) {
		err = nil
	}
	return stream.ending(o), err
}

func key(x []float64) string {
	bits, _ := binary.Append(nil, binary.LittleEndian, x) // floats have a fixed size
	return string(bits)
}

func (s *Search) remember(e journal.Entry) {
	if !s.Journal.Residuals || !e.HasValue() || e.R != nil { // or it is a known point, which must be evaluated for them
		s.seen[key(e.X)] = e
	}
	s.show(e)
}

// show lets the progress have an entry's value.
func (s *Search) show(e journal.Entry) {
	if e.Others != nil && e.Feasible() && s.allows(e.X) {
		s.front = pareto.Add(s.front, s.Journal.Observation(e).Objectives)
		s.progress.Front = len(s.front)
	}
	if y := float64(e.Y); e.Feasible() && s.allows(e.X) && !(s.Journal.Sign()*y >= s.Journal.Sign()*s.progress.Best) {
		s.progress.Best = y
	}
}
