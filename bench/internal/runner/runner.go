// Package runner fans jobs out over goroutines, and turns each run into a trace.
package runner

import (
	"cmp"
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
)

// Run does the jobs on no more than the given number of cores, and passes each
// finished trace to keep, from any goroutine. A run that fails is a trace like
// any other. An error from keep, an edit to a user's program, or a cancelled context ends all the work.
func Run(ctx context.Context, p plan.Plan, jobs []plan.Job, workers int, keep func(*trace.Trace) error) error {
	if len(jobs) == 0 {
		return nil
	}
	clock := newCalibration(workers)
	group, working := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, job := range jobs {
		if working.Err() != nil {
			break
		}
		group.Go(func() error {
			return runJob(working, job, p, methods.Task{Threads: max(1, workers/len(jobs))}, func(t *trace.Trace) error {
				t.Timing.Calibration, t.Timing.Contention = clock.read()
				return keep(t)
			})
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// seeds returns the seed of a repetition's objective and that of its methods.
// They depend on nothing else in the study, and tell a method nothing of the problem.
func seeds(studySeed uint64, problemIdentity string, rep int) (objective, method uint64) {
	parent := seed.Derive(studySeed, problemIdentity, rep)
	return seed.Derive(parent, "objective", 0), seed.Derive(parent, "method", 0)
}

func runJob(ctx context.Context, job plan.Job, p plan.Plan, task methods.Task, keep func(*trace.Trace) error) error {
	s := p.Study
	var objectiveSeed uint64
	objectiveSeed, task.Seed = seeds(s.Seed, job.Problem.Noiseless(), job.Rep)
	cache := new(sync.Map)
	open := job.Problem.Instance(objectiveSeed, job.Rep)
	var earlier []*recorder
	for _, method := range job.Methods {
		r := &recorder{Trace: trace.Trace{Run: trace.Run{Key: job.Key(method)}}}
		if sd := job.Problem.Noise; sd > 0 {
			rng := seed.Stream(objectiveSeed, "noise", 0)
			r.noise = func() float64 { return float64(sd * rng.NormFloat64()) }
		}
		if durations, _ := study.ParseDuration(s.Duration); durations != nil { // which the plan has checked
			rng := seed.Stream(objectiveSeed, "duration", 0)
			r.duration = func() float64 { return drawDuration(*durations, rng) }
		}
		ctx, usage := catalogue.Watch(ctx)
		task.Budget, task.Batch = s.BudgetOf(r.Key), cmp.Or(method.Batch, s.Batch)
		task.Async = *cmp.Or(method.Async, &s.Async)
		switch {
		case s.Illustrates(r.Key):
			r.run(ctx, r.illustrating(ctx, method), task, open)
			r.completeIllustration()
		case method.Sharing != nil:
			r.run(ctx, method.Sharing(cache), task, open)
		default:
			r.run(ctx, method.New(ctx), task, open)
		}
		if r.Failed() && ctx.Err() != nil { // interrupted, which is not the run's fault
			return ctx.Err()
		}
		if err := p.CheckUnchanged(job, method); err != nil {
			return err
		}
		r.Origin.Modules = trace.PairsOf(usage.Modules)
		r.Origin.Versions = trace.PairsOf(usage.Versions)
		r.Summarise(s.Diagnostics()...)
		r.chargeSharedSteps(earlier)
		if err := keep(&r.Trace); err != nil {
			return err
		}
		earlier = append(earlier, r)
	}
	return nil
}
