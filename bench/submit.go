package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/outside/slurm"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func submitCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "submit [STUDY] [-- SBATCH_OPTION...]",
		Short: "Run a study on Slurm, or the part of it that is not stored yet",
		Long: "Queue a job array of shards, and a job that merges them and writes the report.\n" +
			"The folder must be on a file system that the nodes share. Run it again to queue only what is missing.",
		Example: "  bench submit table1 --shards 32 --partition short --time 30 --out table1\n  bench submit mine.toml --dry-run -- --account=lab --mem=2G",

		ValidArgsFunction: completeStudy,
	}
	var s slurm.Submission
	var reuse store.Reuse
	flags := addStudyFlags(command)
	addReuseFlags(command, &reuse)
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
		p, folder, err := flags.plan(args)
		if err := cmp.Or(arguments(0, 1)(command, args), s.CheckOptions(), err); err != nil {
			return err
		}
		reuse = reuseFor(command, reuse, p)
		s.StudyDir, s.Name = cmp.Or(s.StudyDir, folder), spec.FileName(p.Study.Name)
		if p.Study.Data != "" {
			data, _ := filepath.Abs(p.Study.Data)
			s.RunFlags = []string{"--data", data}
		}
		if s.RunFlags = append(s.RunFlags, fmt.Sprint("--recompute=", reuse.Recompute)); reuse.MixCode {
			s.RunFlags, s.MergeFlags = append(s.RunFlags, "--mix-code"), []string{"--mix-code"}
		}
		c.warnAbout(p)
		if *dryRun {
			return c.describeSubmission(command.Context(), p, s, reuse)
		}
		return c.submit(command.Context(), p, s, reuse)
	}
	return command
}

// assign finds the shards that have work, and returns the number of their runs.
func (c console) assign(ctx context.Context, p plan.Plan, s *slurm.Submission, done func(trace.Key) bool) (runs int) {
	if limit := max(1, s.ArrayLimit(ctx)); s.Shards > limit {
		c.warn("the cluster allows %d tasks in an array, so that is the number of shards", limit)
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
func (c console) readAll(paths []string) (folders []*store.Folder) {
	for _, path := range paths {
		if folder, err := store.Read(path, c.warn); err == nil {
			folders = append(folders, folder)
		}
	}
	return folders
}

func (c console) describeSubmission(ctx context.Context, p plan.Plan, s slurm.Submission, reuse store.Reuse) error {
	manifest, folders := p.Manifest(), c.readAll(append(slurm.Shards(s.StudyDir), s.StudyDir))
	runs := c.assign(ctx, p, &s, func(key trace.Key) bool {
		return slices.ContainsFunc(folders, func(f *store.Folder) bool { return f.Serves(manifest, reuse, key) })
	})
	fmt.Fprintf(c.out, "# %d of %d runs to do, in an array of %d.\n", runs, p.Study.Size(), len(s.Indices))
	if runs > 0 {
		fmt.Fprint(c.out, s.Describe())
	}
	return nil
}

func (c console) submit(ctx context.Context, p plan.Plan, s slurm.Submission, reuse store.Reuse) error {
	if err := slurm.CheckInstalled(); err != nil {
		return err
	}
	if err := slurm.CheckIdle(ctx, s.StudyDir); err != nil {
		return err
	}
	folder, err := store.Open(s.StudyDir, p.Manifest(), reuse, c.warn)
	if err != nil {
		return err
	}
	defer folder.Close()
	for _, shard := range c.readAll(slurm.Shards(s.StudyDir)) { // in case their merge job never ran
		if err := folder.Absorb(shard); err != nil {
			return failed(err)
		}
	}
	runs := c.assign(ctx, p, &s, folder.Done)
	if runs == 0 {
		c.warn("every run is stored already")
		return cmp.Or(failed(folder.WriteRows()), c.writeReport(folder, report.View{}))
	}
	folder.Close() // the merge job may start at once
	jobs, logs, err := s.Submit(ctx)
	if err == nil {
		fmt.Fprintf(c.out, "Job %s does %d of the runs, in an array of %d. Then job %s writes the report into %s. The logs are in %s.\n",
			jobs[0].ID, runs, len(s.Indices), jobs[1].ID, s.StudyDir, logs)
	}
	return err
}
