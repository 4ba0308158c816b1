package studies

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/runner"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Options say where and how a study is run. They are the flags of "bench run".
type Options struct {
	// Dir is the study's folder; by default one under results.
	Dir string
	// Workers is the number of runs at a time, on which the results do not depend; by default one for each core.
	Workers int
	// Redo replaces stored runs that came from other code, data or settings. MixCode keeps those of other code, and the report says so.
	Redo, MixCode bool
	// Recompute makes again the runs that have no trace, as in a clone. By default that is done for a built-in study alone.
	Recompute *bool
	// Shard is I/N, to do only that part of the runs. Except is a folder whose runs are left out. With either, there is no report.
	Shard, Except string
	// Out gets the headline tables, and Log the progress and the warnings. Either may be nil.
	Out, Log io.Writer
}

// ErrRunsFailed is wrapped in the error of a study that was run and reported to its end, but in which some runs failed.
var ErrRunsFailed = report.ErrRunsFailed

// Run makes the runs that the folder lacks, writes the report, and returns all the study's runs.
// What is finished is kept whatever happens, and a second call goes on from there.
func (s Study) Run(ctx context.Context, o Options) ([]Run, error) {
	c := console.New(o.Out, o.Log)
	p, name, err := plan.Request(s).Plan()
	if err := cmp.Or(err, report.Check(p.Study)); err != nil {
		return nil, err
	}
	var shard plan.Shard
	if o.Shard != "" {
		if shard, err = plan.ParseShard(o.Shard); err != nil {
			return nil, err
		}
		name += fmt.Sprintf("-shard-%d-of-%d", shard.Index, shard.Count)
	}
	elsewhere := new(store.Folder)
	if o.Except != "" {
		if elsewhere, err = store.Open(o.Except, store.Reading, c.Warn); err != nil {
			return nil, err
		}
	}
	folder, err := store.Open(cmp.Or(o.Dir, filepath.Join("results", name)), store.Running, c.Warn)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	manifest, reuse := p.Manifest(), p.Reuse(o.Redo, o.MixCode, o.Recompute)
	manifest.Study = manifest.Study.KeepingImports(folder.Study.Imported)
	if err := folder.Adopt(manifest, reuse); err != nil {
		return nil, err
	}
	p.Warn(c.Warn)
	jobs := p.Jobs(shard, func(key trace.Key) bool { return folder.Done(key) || elsewhere.Serves(manifest, reuse, key) })
	if err := plan.Ready(jobs); err != nil {
		return nil, err
	}
	c.Send("folder", folder.Dir)
	c.Warn("%s: %d of its %d runs to do, into %s", p.Study.Name, plan.CountRuns(jobs), folder.Study.Size(), folder.Dir)
	if err := fill(ctx, folder, p, jobs, o.Workers, c); err != nil {
		return nil, err
	}
	if shard.Count > 1 || o.Except != "" {
		fmt.Fprintf(c.Out, "This part of the study is in %s. Join the parts with \"bench merge\".\n", folder.Dir)
	} else if err := report.Write(folder, plan.Traits(folder.Manifest), report.View{}, c); err != nil {
		return nil, err
	}
	runs := folder.Runs()
	return published(runs), report.Failures(runs, c)
}

// fill does the jobs and stores their runs.
func fill(ctx context.Context, folder *store.Folder, p plan.Plan, jobs []plan.Job, workers int, c console.Console) error {
	err := runJobs(ctx, p, jobs, workers, c, folder.Save)
	err = cmp.Or(err, folder.Flush())
	if folder.Confirmed > 0 {
		c.Warn("%d runs came out as they were stored, so timing.csv keeps their first times", folder.Confirmed)
	}
	if folder.Contradicted > 0 {
		c.Warn("%d runs came out unlike the stored ones that they replace, though no revision has changed", folder.Contradicted)
	}
	switch {
	case ctx.Err() != nil:
		return interruption{ctx.Err(), fmt.Sprintf("interrupted; the finished runs are in %s, and the same command goes on from there",
			folder.Dir)}.withStatus()
	case errors.Is(err, store.ErrEdited):
		return console.Failed(fmt.Errorf("%w; only runs from before that are kept, so undo the edit and go on, or add --redo", err))
	case err != nil:
		return console.Failed(fmt.Errorf("%w; the finished runs are kept, and the same command goes on from there", err))
	}
	return nil
}

// interruption is the context's error, in other words.
type interruption struct {
	cause error
	words string
}

func (i interruption) Error() string     { return i.words }
func (i interruption) Unwrap() error     { return i.cause }
func (i interruption) withStatus() error { return console.WithStatus(i, console.StatusInterrupted) }

func runJobs(ctx context.Context, p plan.Plan, jobs []plan.Job, workers int, c console.Console, keep func(*trace.Trace) error) error {
	if err := plan.Ready(jobs); err != nil {
		return err
	}
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	meter := progress.Start(c.Err, "bench: "+study.OneLine(p.Study.Name), plan.CountRuns(jobs))
	defer meter.Close()
	return runner.Run(ctx, p, jobs, workers, func(t *trace.Trace) error {
		defer meter.Advance()
		return keep(t)
	})
}
