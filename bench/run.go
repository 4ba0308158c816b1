package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/runner"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// runOptions say where and how a study is run.
type runOptions struct {
	out     string
	workers int
	reuse   store.Reuse
	shard   plan.Shard
	except  string
}

const outHelp = "the study's folder `DIR` (default results/STUDY)"

func runCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "run [STUDY]",
		Short: "Run a study, or the part of it that is not stored yet",
		Long: "Run a built-in study, a TOML study file, or the study that --methods and --problems describe.\n" +
			"Flags override the study. Runs that the folder already holds are not made again.",
		Example: "  bench run quick --reps 16\n  bench run --methods blossom:target=1e-4,ei:stop=pi --problems branin,gpdraw:dim=3\n" +
			"  bench run mine.toml --shard 0/3 --out part0",
		Args: arguments(0, 1), ValidArgsFunction: completeStudy,
	}
	var options runOptions
	flags := addStudyFlags(command)
	addWorkersFlag(command, &options.workers)
	addReuseFlags(command, &options.reuse)
	command.Flags().StringVar(&options.out, "out", "", outHelp)
	shard := command.Flags().String("shard", "", "do only part `I/N` of the runs, with I from 0")
	command.Flags().StringVar(&options.except, "except", "", "leave out the runs that the folder `DIR` already holds")
	command.RunE = func(command *cobra.Command, args []string) error {
		p, folder, err := flags.plan(args)
		if err != nil {
			return err
		}
		if command.Flags().Changed("shard") {
			if options.shard, err = plan.ParseShard(*shard); err != nil {
				return err
			}
			folder += fmt.Sprintf("-shard-%d-of-%d", options.shard.Index, options.shard.Count)
		}
		options.out, options.reuse = cmp.Or(options.out, folder), reuseFor(command, options.reuse, p)
		return c.runStudy(command.Context(), p, options)
	}
	return command
}

func (c console) runStudy(ctx context.Context, p plan.Plan, options runOptions) error {
	elsewhere, err := new(store.Folder), error(nil)
	if options.except != "" {
		if elsewhere, err = store.Read(options.except, c.warn); err != nil {
			return err
		}
	}
	manifest := p.Manifest()
	folder, err := store.Open(options.out, manifest, options.reuse, c.warn)
	if err != nil {
		return err
	}
	defer folder.Close()
	c.warnAbout(p)
	jobs := p.Jobs(options.shard, func(key trace.Key) bool { return folder.Done(key) || elsewhere.Serves(manifest, options.reuse, key) })
	c.warn("%s: %d of its %d runs to do, into %s", p.Study.Name, plan.CountRuns(jobs), p.Study.Size(), folder.Dir)

	err = c.runJobs(ctx, p, jobs, options.workers, folder.Save)
	saved := folder.WriteRows()
	if folder.Confirmed > 0 {
		c.warn("%d runs came out as they were stored, so timing.csv keeps their first times", folder.Confirmed)
	}
	if folder.Contradicted > 0 {
		c.warn("%d runs came out unlike the stored ones that they replace, though no revision has changed", folder.Contradicted)
	}
	switch {
	case ctx.Err() != nil:
		return exit{fmt.Errorf("interrupted; the finished runs are in %s, and the same command goes on from there", folder.Dir), statusInterrupted}
	case err != nil || saved != nil:
		return failed(fmt.Errorf("%w; the finished runs are kept, and the same command goes on from there", cmp.Or(err, saved)))
	case options.shard.Count > 1 || options.except != "":
		fmt.Fprintf(c.out, "This part of the study is in %s. Join the parts with \"bench merge\".\n", folder.Dir)
	default:
		if err := c.writeReport(folder, report.View{}); err != nil {
			return err
		}
	}
	return c.failures(folder.Runs())
}

func (c console) runJobs(ctx context.Context, p plan.Plan, jobs []plan.Job, workers int, keep func(*trace.Trace) error) error {
	meter := progress.Start(c.err, "bench: "+study.OneLine(p.Study.Name), plan.CountRuns(jobs))
	defer meter.Close()
	return runner.Run(ctx, p.Study, jobs, workers, func(t *trace.Trace) error {
		defer meter.Advance()
		return keep(t)
	})
}

func (c console) warnAbout(p plan.Plan) {
	for _, problem := range p.Problems {
		for _, warning := range problem.Warnings {
			c.warn("%s", warning)
		}
	}
}

var errRunsFailed = errors.New("runs failed; runs.csv gives each reason")

// failures gives the reasons of the first few failed runs.
func (c console) failures(runs []trace.Run) error {
	total := len(runs)
	runs = slices.DeleteFunc(slices.Clone(runs), func(run trace.Run) bool { return !run.Failed() })
	for _, run := range runs[:min(len(runs), 5)] {
		c.warn("%v, failed: %s", run.Key, run.Detail)
	}
	if len(runs) > 0 {
		return failed(fmt.Errorf("%d of %d %w", len(runs), total, errRunsFailed))
	}
	return nil
}
