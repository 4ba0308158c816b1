package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/internal/progress"
	"github.com/blossombench/blossombench/internal/report"
	"github.com/blossombench/blossombench/internal/runner"
	"github.com/blossombench/blossombench/internal/store"
	"github.com/blossombench/blossombench/internal/study"
	"github.com/blossombench/blossombench/internal/trace"
)

// runOptions say where and how a study is run.
type runOptions struct {
	out     string
	workers int
	policy  store.Policy
	shard   study.Shard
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
	addPolicyFlags(command, &options.policy)
	command.Flags().StringVar(&options.out, "out", "", outHelp)
	shard := command.Flags().String("shard", "", "do only part `I/N` of the runs, with I from 0")
	command.Flags().StringVar(&options.except, "except", "", "leave out the runs that the folder `DIR` already holds")
	command.RunE = func(command *cobra.Command, args []string) error {
		plan, folder, err := flags.plan(args)
		if err != nil {
			return err
		}
		if command.Flags().Changed("shard") {
			if options.shard, err = study.ParseShard(*shard); err != nil {
				return err
			}
			folder += fmt.Sprintf("-shard-%d-of-%d", options.shard.Index, options.shard.Count)
		}
		options.out, options.policy = cmp.Or(options.out, folder), policyFor(command, options.policy, plan)
		return c.runStudy(command.Context(), plan, options)
	}
	return command
}

func (c console) runStudy(ctx context.Context, plan study.Plan, options runOptions) error {
	elsewhere, err := new(store.Folder), error(nil)
	if options.except != "" {
		if elsewhere, err = store.Read(options.except, c.warn); err != nil {
			return err
		}
	}
	manifest := store.NewManifest(plan)
	folder, err := store.Open(options.out, manifest, options.policy, c.warn)
	if err != nil {
		return err
	}
	defer folder.Close()
	c.warnAbout(plan)
	jobs := plan.Jobs(options.shard, func(key trace.Key) bool { return folder.Done(key) || elsewhere.Serves(manifest, options.policy, key) })
	c.warn("%s: %d of its %d runs to do, into %s", plan.Study.Name, study.CountRuns(jobs), plan.Study.Size(), folder.Dir)

	err = c.runJobs(ctx, plan, jobs, options.workers, folder.Save)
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
		if err := c.writeReport(folder); err != nil {
			return err
		}
	}
	return c.failures(folder.Runs())
}

func (c console) runJobs(ctx context.Context, plan study.Plan, jobs []study.Job, workers int, keep func(*trace.Trace) error) error {
	meter := progress.Start(c.err, "bench: "+study.OneLine(plan.Study.Name), study.CountRuns(jobs))
	defer meter.Close()
	return runner.Run(ctx, plan.Study, jobs, workers, func(t *trace.Trace) error {
		defer meter.Advance()
		return keep(t)
	})
}

func (c console) warnAbout(plan study.Plan) {
	for _, problem := range plan.Problems {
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

func (c console) writeReport(folder *store.Folder) error {
	if missing := folder.Study.Size() - len(folder.Runs()); missing > 0 {
		c.warn("%d of the study's %d runs are missing", missing, folder.Study.Size())
	}
	if err := report.Write(folder, c.out, c.warn); err != nil {
		return failed(err)
	}
	fmt.Fprintf(c.out, "Tables and figures are in %s; open %s.\n", folder.Dir, folder.Path("report.html"))
	return nil
}
