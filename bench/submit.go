package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/outside/python"
	"github.com/blossombench/blossombench/bench/internal/outside/slurm"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/studies"
)

func submitCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "submit [STUDY] [-- SBATCH_OPTION...]",
		Short: "Run a study on Slurm, or the part of it that is not stored yet",
		Long: "Queue a job array of shards, and a job that merges them and writes the report.\n" +
			"The folder must be on a file system that the nodes share. Run it again to queue only what is missing.",
		Example: "  bench submit table1 --shards 32 --partition short --time 30 --out table1\n" +
			"  bench submit mine.toml --dry-run -- --account=lab --mem=2G",

		ValidArgsFunction: completeStudy,
	}
	s := slurm.Submission{Python: python.DefaultInterpreter()}
	var o studies.Options
	flags := addStudyFlags(command)
	addReuseFlags(command, &o)
	command.Flags().StringVar(&s.StudyDir, "out", "", outHelp)
	command.Flags().IntVar(&s.Shards, "shards", 16, "split the study into `N` tasks, or as many as the cluster's arrays allow")
	command.Flags().IntVar(&s.CPUs, "workers", 1, "`N` cores for each task")
	command.Flags().IntVar(&s.MaxRunning, "max-running", 0, "let at most `N` tasks run at once; 0 is no limit")
	command.Flags().String("partition", "", "sbatch's --partition `NAME`")
	command.Flags().String("time", "", "sbatch's --time `LIMIT` for each task")
	dryRun := command.Flags().Bool("dry-run", false, "print the commands and scripts, and change nothing")
	command.RunE = func(command *cobra.Command, args []string) error {
		if dash := command.ArgsLenAtDash(); dash >= 0 {
			args, s.Options = args[:dash], args[dash:]
		}
		for _, name := range []string{"partition", "time"} {
			if flag := command.Flags().Lookup(name); flag.Changed {
				s.Options = append(s.Options, "--"+name+"="+flag.Value.String())
			}
		}
		if s.Shards < 1 || s.CPUs < 1 {
			return fmt.Errorf("--shards is %d and --workers is %d; each must be at least 1", s.Shards, s.CPUs)
		}
		if s.MaxRunning < 0 {
			return fmt.Errorf("--max-running is %d; it must not be negative", s.MaxRunning)
		}
		asked, err := flags.named(args)
		p, folder, unplanned := plan.Request(asked).Plan()
		unfit := s.TakeOptions(command.Flags().Changed("workers"))
		if err := cmp.Or(arguments(0, 1)(command, args), unfit, err, unplanned, report.Check(p.Study)); err != nil {
			return err
		}
		reuse := p.Reuse(o.Redo, o.MixCode, recompute(command))
		s.StudyDir = cmp.Or(s.StudyDir, filepath.Join("results", folder))
		s.Name = spec.SafeName(p.Study.Name)
		if p.Study.Data != "" {
			data, _ := filepath.Abs(p.Study.Data)
			s.RunFlags = []string{"--data", data}
		}
		s.RunFlags = append(s.RunFlags, fmt.Sprint("--recompute=", reuse.Recompute))
		if reuse.MixCode {
			s.RunFlags, s.MergeFlags = append(s.RunFlags, "--mix-code"), []string{"--mix-code"}
		}
		p.Warn(c.Warn)
		if *dryRun {
			return describeSubmission(command.Context(), c, p, s, reuse)
		}
		return submit(command.Context(), c, p, s, reuse)
	}
	return command
}

// assign finds the shards that have work, and returns the number of their runs.
func assign(ctx context.Context, c console.Console, p plan.Plan, s *slurm.Submission, done func(trace.Key) bool) (runs int) {
	if limit := max(1, s.ArrayLimit(ctx)); s.Shards > limit {
		c.Warn("the cluster allows %d tasks in an array, so that is the number of shards", limit)
		s.Shards = limit
	}
	for _, job := range p.Jobs(plan.Shard{}, done) {
		runs, s.Indices = runs+len(job.Methods), append(s.Indices, job.Place%s.Shards)
	}
	slices.Sort(s.Indices)
	s.Indices = slices.Compact(s.Indices)
	return runs
}

// readAll reads the folders that can be read.
func readAll(c console.Console, paths []string) (folders []*store.Folder) {
	for _, path := range paths {
		if folder, err := store.Open(path, store.Reading, c.Warn); err == nil {
			folders = append(folders, folder)
		}
	}
	return folders
}

func describeSubmission(ctx context.Context, c console.Console, p plan.Plan, s slurm.Submission, reuse store.Reuse) error {
	manifest, folders := p.Manifest(), readAll(c, append(slurm.Shards(s.StudyDir), s.StudyDir))
	runs := assign(ctx, c, p, &s, func(key trace.Key) bool {
		return slices.ContainsFunc(folders, func(f *store.Folder) bool { return f.Serves(manifest, reuse, key) })
	})
	fmt.Fprintf(c.Out, "# %d of %d runs to do, in an array of %d.\n", runs, p.Study.Size(), len(s.Indices))
	if runs > 0 {
		fmt.Fprint(c.Out, s.Describe())
	}
	return nil
}

func submit(ctx context.Context, c console.Console, p plan.Plan, s slurm.Submission, reuse store.Reuse) error {
	if err := slurm.CheckInstalled(); err != nil {
		return err
	}
	if err := slurm.CheckIdle(ctx, s.StudyDir); err != nil {
		return err
	}
	folder, err := store.Open(s.StudyDir, store.Running, c.Warn)
	if err != nil {
		return err
	}
	defer folder.Close()
	manifest := p.Manifest()
	manifest.Study = manifest.Study.KeepingImports(folder.Study.Imported)
	if err := folder.Adopt(manifest, reuse); err != nil {
		return err
	}
	for _, shard := range readAll(c, slurm.Shards(s.StudyDir)) { // in case their merge job never ran
		if err := folder.Absorb(shard, false); err != nil {
			return console.Failed(err)
		}
	}
	runs := assign(ctx, c, p, &s, folder.Done)
	if runs == 0 {
		c.Warn("every run is stored already")
		return finish(c, folder)
	}
	if err := folder.Flush(); err != nil {
		return console.Failed(err)
	}
	folder.Close() // the merge job may start at once
	jobs, logs, err := s.Submit(ctx)
	if err == nil {
		fmt.Fprintf(c.Out, "Job %s does %d of the runs, in an array of %d. Then job %s writes the report into %s. The logs are in %s.\n",
			jobs[0].ID, runs, len(s.Indices), jobs[1].ID, s.StudyDir, logs)
	}
	return err
}
