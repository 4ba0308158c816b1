package minimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/bench/internal/words"
	"github.com/blossombench/blossombench/methods"
)

// stream is the evaluator of a run without rounds. It tells the method the journal's entries in the order of their lines,
// and pays for one more only when none is left. So a replay takes the same path, and a trial that was under way at a kill is merely slow.
type stream struct {
	*Search
	ctx context.Context
	// search is the method's, once it has started.
	search methods.Search
	// jobs are the pending trials, in the order of asking. step is the last that was given out.
	jobs []job
	step int
	// untold are the entries that the method has yet to get.
	untold []journal.Entry
	// awaited counts those that ended after the method had stopped.
	awaited int
	// failure is in the user's units, unlike what the driver makes of it.
	failure error
}

// job has a step of 0 if another evaluation of its point will serve.
type job struct {
	methods.Trial
	step             int
	started, running bool
}

var errStopped = errors.New("the method has stopped")

func newStream(ctx context.Context, s *Search) *stream {
	untold := s.Journal.AsTheyArrived(s.Journal.Entries[s.replayed:])
	return &stream{Search: s, ctx: ctx, untold: untold, step: journal.Contents{Entries: s.Journal.Entries[:s.replayed]}.Last().Step}
}

func (s *stream) Start(trials []methods.Trial) {
	s.failure = s.screen(trials)
	for _, trial := range trials {
		_, known := s.seen[key(trial.X)]
		asked := slices.ContainsFunc(s.jobs, func(j job) bool { return j.step > 0 && slices.Equal(j.X, trial.X) })
		j := job{Trial: trial}
		if s.allows(trial.X) && (trial.Again || !known && !asked) {
			s.step++
			j.step = s.step
		}
		s.jobs = append(s.jobs, j)
	}
}

func (s *stream) Next() (id int, o methods.Observation, err error) {
	for s.failure == nil {
		free := slices.IndexFunc(s.jobs, func(j job) bool { _, known := s.seen[key(j.X)]; return j.step == 0 && known })
		switch exhausted := float64(len(s.seen)) >= s.Box.size() && s.Box.size() > 1; {
		case free >= 0 && exhausted && len(s.untold) == 0 && !slices.ContainsFunc(s.jobs, func(j job) bool { return j.step > 0 }):
			s.failure = errExhausted
		case free >= 0:
			return s.deliver(free, s.seen[key(s.jobs[free].X)])
		case len(s.untold) == 0:
			s.failure = s.payOne()
		default:
			e := s.untold[0]
			at := slices.IndexFunc(s.jobs, func(j job) bool { return j.step == e.Step && slices.Equal(j.X, e.X) })
			if at < 0 && (!e.Unasked || e.Step != s.step+1 || !s.Box.Contains(e.X)) {
				s.failure = errDiverged
				continue
			}
			s.read(e)
			if at >= 0 {
				return s.deliver(at, e)
			}
			s.step++
			if learner, can := s.search.(interface {
				Know([]float64, methods.Observation)
			}); can {
				learner.Know(e.X, s.observation(e))
			}
		}
	}
	return s.jobs[0].ID, o, s.failure
}

func (s *stream) read(e journal.Entry) {
	s.untold = s.untold[1:]
	s.replayed++
	s.remember(e)
	s.progress.Step, s.progress.Round, s.progress.Running = s.replayed, s.replayed, nil
	s.awaited++
	if !s.stopped() {
		s.awaited = 0
	}
}

func (s *stream) deliver(at int, e journal.Entry) (int, methods.Observation, error) {
	id := s.jobs[at].ID
	s.jobs = slices.Delete(s.jobs, at, at+1)
	return id, s.observation(e), nil
}

func (s *stream) stopped() bool { return s.search.Status().Stop != methods.Running }

func (s *stream) running() (jobs []journal.Entry) {
	for _, j := range s.jobs {
		if j.running {
			jobs = append(jobs, journal.Entry{X: j.X, Step: j.step, Round: j.step})
		}
	}
	return jobs
}

// payOne starts the jobs that the budget allows, and waits for any to end. After a failure it waits for them all, so that none is lost.
func (s *stream) payOne() error {
	var trials []methods.Trial
	room := s.Budget - len(s.Journal.Entries) - len(s.running())
	for i, j := range s.jobs {
		if j.step > 0 && !j.started && len(trials) < room && !s.stopped() {
			s.jobs[i].started, s.jobs[i].running = true, true
			trials = append(trials, methods.Trial{ID: j.step, X: j.X})
		}
	}
	switch running := len(s.running()); {
	case running == 0 && s.stopped():
		return errStopped
	case running == 0:
		return errSpent
	case s.stopped() && s.awaited == 0:
		s.Note("the method has stopped; waiting for %s still running, which can only improve the answer", words.Counted(running, "evaluation"))
	}
	before := len(s.Journal.Entries)
	err := s.await(trials)
	suspect := err == nil && s.suspectsProgram(len(s.Journal.Entries)-before)
	for (err != nil || suspect) && !errors.Is(err, errCallerLeft) && s.running() != nil {
		before = len(s.Journal.Entries)
		later := s.await(nil)
		if errors.Is(later, errCallerLeft) {
			return cmp.Or(err, later)
		}
		err = cmp.Or(err, later)
		s.suspectsProgram(len(s.Journal.Entries) - before)
	}
	if err == nil && suspect && s.faults >= firstCheck {
		return s.checkProgram()
	}
	s.advise()
	return cmp.Or(err, s.ctx.Err())
}

// await starts some more, and puts the next that ends in the journal.
func (s *stream) await(more []methods.Trial) error {
	running := s.running()
	s.showWaiting(running)
	s.Evaluator.Start(more)
	step, o, err := s.Evaluator.Next()
	if own, isOwn := errors.AsType[toldOwn](err); isOwn {
		for i, e := range own {
			e.Step, e.Round, e.Unasked = s.step+1+i, s.step+1+i, true
			if err := s.keep(e); err != nil {
				return err
			}
		}
		return nil
	}
	at := slices.IndexFunc(running, func(e journal.Entry) bool { return e.Step == step })
	if at < 0 {
		return errCallerLeft
	}
	s.jobs[slices.IndexFunc(s.jobs, func(j job) bool { return j.step == step })].running = false
	e, err := s.settle(running[at], o, err, len(running)-1)
	if err != nil {
		return err
	}
	return s.keep(e)
}

func (s *stream) keep(e journal.Entry) error {
	s.untold = append(s.untold, e)
	return s.Journal.Append(e)
}

// ending adds to the method's reason what became of the evaluations that were under way.
func (s *stream) ending(o Outcome) Outcome {
	if errors.Is(s.failure, errStopped) {
		o.Stop, o.Detail = s.search.Status().Stop, s.search.Status().Detail
	}
	if s.awaited > 0 && o.Stop == methods.Converged {
		o.Detail += fmt.Sprintf("; it then waited for %s still running, and counted each", words.Counted(s.awaited, "evaluation"))
	}
	return o
}
