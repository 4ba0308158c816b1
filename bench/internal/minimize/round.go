package minimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/minimize/journal"
	"github.com/blossombench/blossombench/methods"
)

// round returns an entry for each point, or with an error, those before the first that has none.
// It pays only for a point that is new, or that the method wants again to measure noise.
func (s *Search) round(ctx context.Context, points []methods.Point) (entries []journal.Entry, err error) {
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
func (s *Search) plan(points []methods.Point) (steps []int, jobs []journal.Entry, err error) {
	last, unread := journal.Contents{Entries: s.Journal.Entries[:s.replayed]}.Last(), s.Journal.Entries[s.replayed:]
	step, asked := last.Step, map[string]bool{}
	for _, point := range points {
		_, known := s.seen[key(point.X)]
		switch {
		case len(unread) > 0 && unread[0].Step == step+1 && unread[0].Round == last.Round+1 && slices.Equal(unread[0].X, point.X):
			unread = unread[1:]
		case !point.Again && float64(len(s.seen)) >= s.Box.size() && len(unread) == 0 && s.Box.size() > 1:
			return steps, jobs, errExhausted
		case (known || asked[key(point.X)]) && !point.Again:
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

// ending is that of one evaluation.
type ending struct {
	job     int
	numbers []float64
	err     error
}

// pay has the jobs evaluated, and keeps each result as it ends.
func (s *Search) pay(ctx context.Context, jobs []journal.Entry) error {
	evaluate := s.runPrograms
	if s.Caller != nil {
		evaluate = s.askCaller
	}
	s.progress.Round = jobs[0].Round
	if err := evaluate(ctx, jobs); err != nil {
		return err
	}
	s.advise()
	return s.countFaults(len(jobs))
}

// runPrograms lets no fault stop the others.
func (s *Search) runPrograms(ctx context.Context, jobs []journal.Entry) error {
	endings, failures := make(chan ending), make([]error, len(jobs))
	for next, halted := 0, false; ; {
		for ; next < len(jobs) && len(s.progress.Running) < max(s.Workers, 1) && !halted && ctx.Err() == nil; next++ {
			s.progress.Running = append(s.progress.Running, jobs[next].Step)
			go func(i int) {
				numbers, err := s.Evaluate(jobs[i].X, jobs[i].Step)
				endings <- ending{i, numbers, err}
			}(next)
		}
		if s.progress.Step, s.progress.Waiting = len(s.Journal.Entries), len(jobs)-next; len(s.progress.Running) == 0 {
			break
		}
		if s.Batch > 1 {
			s.Observe(s.progress)
		}
		end := <-endings
		job := jobs[end.job]
		s.progress.Running = slices.DeleteFunc(s.progress.Running, func(step int) bool { return step == job.Step })
		if err := s.keep(job, end); err != nil {
			_, isFault := errors.AsType[Fault](err)
			failures[end.job] = fmt.Errorf("step %d, at [%s]: %w", job.Step, s.Box.Describe(job.X), err)
			if halted = halted || !isFault; !halted && len(s.progress.Running)+len(jobs)-next > 0 {
				s.Note("%v; the run ends when the rest of its round has", failures[end.job])
			}
		}
	}
	return cmp.Or(append(failures, ctx.Err())...)
}

func (s *Search) keep(job journal.Entry, end ending) error {
	e := journal.Entry{X: job.X, Y: journal.Value(math.NaN())}
	switch _, isFault := errors.AsType[Fault](end.err); {
	case end.err == nil:
		e = newEntry(job.X, end.numbers)
	case isFault && s.KeepGoing:
		s.Note("at [%s]: %v", s.Box.Describe(job.X), end.err)
		e.Fault = end.err.Error()
	default:
		return end.err
	}
	e.Step, e.Round = job.Step, job.Round
	s.show(e)
	return s.Journal.Append(e)
}

// newEntry takes the value and then the constraints.
func newEntry(x, numbers []float64) journal.Entry {
	e := journal.Entry{X: x, Y: journal.Value(numbers[0])}
	for _, g := range numbers[1:] {
		e.G = append(e.G, journal.Value(g))
	}
	return e
}

// advise gives the advice on an equality as soon as it is plain, since the rest of the budget may be wasted.
func (s *Search) advise() {
	const every = 10 // rounds, since it reads the whole journal
	if s.Journal.Constraints != nil && !s.advised && s.progress.Round%every == 0 {
		if advice := AnswerOf(s.Journal.Contents, s.Box).Advice(); advice != "" {
			s.Note("so far, %s", advice)
			s.advised = true
		}
	}
}
