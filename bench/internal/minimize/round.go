package minimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/methods"
)

// replay is the evaluator that answers from the journal, and pays for what that lacks.
type replay struct {
	*Search
	ctx     context.Context
	trials  []methods.Trial
	entries []journal.Entry
	// failure is in the user's units, unlike what the driver makes of it.
	failure error
}

func (r *replay) Start(trials []methods.Trial) {
	r.trials = trials
	r.entries, r.failure = r.round(r.ctx, trials)
}

func (r *replay) Next() (id int, o methods.Observation, err error) {
	if len(r.entries) == 0 {
		return r.trials[0].ID, o, r.failure
	}
	id, o = r.trials[0].ID, r.observation(r.entries[0])
	r.trials, r.entries = r.trials[1:], r.entries[1:]
	return id, o, nil
}

// round returns an entry for each point, or with an error, those before the first that has none.
// It pays only for a point that is new, or that the method wants again to measure noise.
func (s *Search) round(ctx context.Context, points []methods.Trial) (entries []journal.Entry, err error) {
	if err := s.screen(points); err != nil {
		return nil, err
	}
	sources, jobs, err := s.plan(points)
	if len(jobs) > 0 {
		if failure := s.pay(ctx, jobs); failure != nil {
			return nil, failure
		}
	}
	for _, step := range sources {
		if next := s.Journal.Entries[s.replayed:]; step > 0 && len(next) > 0 && next[0].Step == step {
			s.replayed++
			s.remember(next[0])
		} else if step > 0 {
			break
		}
		entries = append(entries, s.seen[key(points[len(entries)].X)])
	}
	s.progress.Step = s.replayed
	if s.replayed > 0 {
		s.progress.Round = s.Journal.Entries[s.replayed-1].Round
	}
	return entries, err
}

// plan gives each point its step, or 0 if an earlier entry serves, and lists those that the journal lacks.
// The steps follow from the points alone, so they are the same however the round was interrupted.
func (s *Search) plan(points []methods.Trial) (steps []int, jobs []journal.Entry, err error) {
	last := journal.Contents{Entries: s.Journal.Entries[:s.replayed]}.Last()
	unread := s.Journal.Entries[s.replayed:]
	step, asked := last.Step, map[string]bool{}
	for i, point := range points {
		_, known := s.seen[key(point.X)]
		// The journal's next entry may be at this point, and yet belong to a replicate later in the round.
		replicated := slices.ContainsFunc(points[i:], func(p methods.Trial) bool { return p.Again && slices.Equal(p.X, point.X) })
		switch {
		case (known || asked[key(point.X)]) && !point.Again && replicated:
			steps = append(steps, 0)
			continue
		case len(unread) > 0 && unread[0].Step == step+1 && unread[0].Round == last.Round+1 && slices.Equal(unread[0].X, point.X):
			unread = unread[1:]
		case !point.Again && float64(len(s.seen)) >= s.Box.size() && len(unread) == 0 && s.Box.size() > 1:
			return steps, jobs, errExhausted
		case (known || asked[key(point.X)]) && !point.Again || !s.allows(point.X):
			steps = append(steps, 0)
			continue
		case len(s.Journal.Entries)+len(jobs) >= s.Budget:
			err = errSpent
		default:
			jobs = append(jobs, journal.Entry{X: point.X, Step: step + 1, Round: last.Round + 1})
		}
		step++
		steps, asked[key(point.X)] = append(steps, step), true
	}
	// Only the journal's last round can be unfinished.
	if len(unread) > 0 && (jobs != nil || err != nil) {
		return nil, nil, errDiverged
	}
	return steps, jobs, err
}

// pay has the jobs evaluated, and keeps each result as it ends. No failure of one stops the others.
func (s *Search) pay(ctx context.Context, jobs []journal.Entry) error {
	trials := make([]methods.Trial, len(jobs))
	for i, job := range jobs {
		trials[i] = methods.Trial{ID: job.Step, X: job.X}
	}
	s.progress.Round = jobs[0].Round
	s.Evaluator.Start(trials)
	failures := map[int]error{}
	for unfinished := slices.Clone(jobs); len(unfinished) > 0; {
		s.showWaiting(unfinished)
		step, o, err := s.Evaluator.Next()
		at := slices.IndexFunc(unfinished, func(job journal.Entry) bool { return job.Step == step })
		if at < 0 {
			return cmp.Or(err, errCallerLeft)
		}
		e, failure := s.settle(unfinished[at], o, err, len(unfinished)-1)
		unfinished = slices.Delete(unfinished, at, at+1)
		if failure != nil {
			failures[step] = failure
		} else if err := s.Journal.Append(e); err != nil {
			return err
		}
	}
	s.progress.Running, s.progress.Waiting = nil, 0
	if len(failures) > 0 {
		return failures[slices.Min(slices.Collect(maps.Keys(failures)))]
	}
	s.advise()
	if s.suspectsProgram(len(jobs)) && ctx.Err() == nil {
		return s.checkProgram()
	}
	return ctx.Err()
}

// settle makes a job's entry, or else says why the run must end, once so many others have.
func (s *Search) settle(job journal.Entry, o methods.Observation, err error, others int) (journal.Entry, error) {
	if wrong := s.Journal.CheckLength(job.With(o)); wrong != nil && err == nil {
		o, err = methods.Observation{}, Fault{wrong}
	}
	e := job.With(o)
	_, isFault := errors.AsType[Fault](err)
	if isFault && s.KeepGoing {
		s.Note("at [%s]: %v", s.Box.Describe(e.X), err)
		e.Fault, err = err.Error(), nil
	}
	if err == nil {
		s.show(e)
		return e, nil
	}
	err = fmt.Errorf("step %d, at [%s]: %w", e.Step, s.Box.Describe(e.X), err)
	if isFault && others > 0 {
		rest := "its round has"
		if s.Async {
			rest = "the evaluations have"
		}
		s.Note("%v; the run ends when the rest of %s", err, rest)
	}
	return e, err
}

// showWaiting relies on jobs' being started in order.
func (s *Search) showWaiting(unfinished []journal.Entry) {
	running := unfinished[:min(len(unfinished), max(s.Workers, 1))]
	s.progress.Step = len(s.Journal.Entries)
	s.progress.Waiting = len(unfinished) - len(running)
	s.progress.Running = nil
	for _, job := range running {
		s.progress.Running = append(s.progress.Running, job.Step)
	}
	if s.Batch > 1 {
		s.Observe(s.progress)
	}
}

// advise gives the advice on an equality as soon as it is plain, since the rest of the budget may be wasted.
// It reads the whole journal, so it looks ever more seldom.
func (s *Search) advise() {
	if s.Journal.Constraints == nil || s.progress.Round < max(s.nextAdvice, 10) {
		return
	}
	s.nextAdvice = s.progress.Round + max(10, s.progress.Round/4)
	if advice := AnswerOf(s.Journal.Contents, s.Box).Advice(); advice != "" {
		s.Note("so far, %s", advice)
		s.nextAdvice = math.MaxInt
	}
}
