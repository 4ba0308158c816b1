package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/analysis/gate"
	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/progress"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

type checkOptions struct {
	gate.Options
	workers       int
	current, json bool
}

func checkCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "check BASELINE [CANDIDATE]",
		Short: "Exit with 1 if the candidate's runs are worse than the baseline's",
		Long: "Compare two studies' folders, cell by cell and method by method. Without CANDIDATE, run the baseline's study again\n" +
			"with this code, or the part of it that the flags pick. Neither folder is changed. The exit status is 1 for a regression,\n" +
			"and 3 if it cannot tell: the runs differ and are too few, or the baseline is incomplete.",
		Example: "  bench check results/baseline\n  bench check results/table1 --problems camel6:transform=log --json\n  bench check old new --time",
		Args:    arguments(1, 2),
	}
	var o checkOptions
	flags := addStudyFlags(command)
	addWorkersFlag(command, &o.workers)
	command.Flags().BoolVar(&o.Time, "time", false, "also judge time, as a ratio to a calibration workload")
	command.Flags().BoolVar(&o.Exact, "exact", false, "count any run that is not identical as a regression")
	command.Flags().BoolVar(&o.current, "current", false, "leave out the cells that an earlier revision of their method or problem made")
	command.Flags().BoolVar(&o.json, "json", false, "print the verdict and each comparison as JSON")
	command.RunE = func(command *cobra.Command, args []string) error {
		folder, err := store.ReadRows(args[0], c.warn)
		if err != nil {
			return err
		}
		picked := flags.override(folder.Study)
		baseline, err := pickCells(folder, picked)
		if err != nil {
			return err
		}
		if o.current {
			o.Skip = outdatedCells(folder)
		}
		var candidate gate.Side
		if len(args) == 2 {
			candidate, err = c.readCandidate(args[1], folder)
		} else {
			candidate, err = c.rerun(command.Context(), folder, picked, o)
		}
		if err != nil {
			return err
		}
		untimed := func(run trace.Run) bool { return run.Timing.Calibration == 0 }
		if o.Time && slices.ContainsFunc(slices.Concat(baseline.Runs, candidate.Runs), untimed) {
			return errors.New("--time needs every run's row of timing.csv")
		}
		if a, b := baseline.Study.DescribeBudget(), candidate.Study.DescribeBudget(); a != b {
			c.warn("the baseline has a budget of %s, and the candidate of %s", a, b)
		}
		return c.announce(gate.Compare(baseline, candidate, o.Options), baseline.Study, o.json)
	}
	return command
}

// pickCells narrows the baseline to the methods and problems that were picked.
func pickCells(folder *store.Folder, picked study.Study) (gate.Side, error) {
	side := gate.Side{Study: folder.Study, Runs: folder.Runs()}
	if len(side.Runs) == 0 {
		return side, fmt.Errorf("%s has no runs in a runs.csv", folder.Dir)
	}
	narrow := func(kind string, all, wanted []string) (kept []string, err error) {
		if len(wanted) == 0 {
			return nil, fmt.Errorf("--%ss picks nothing", kind)
		}
		if kept, err = catalogue.Of(folder.Study).Expand(wanted); err != nil {
			return nil, err
		}
		for _, text := range kept {
			if !slices.Contains(all, text) {
				return nil, fmt.Errorf("in %s: %w", folder.Dir, spec.Unknown(kind, text, all))
			}
		}
		return slices.DeleteFunc(slices.Clone(all), func(text string) bool { return !slices.Contains(kept, text) }), nil
	}
	var err error
	if side.Study.Methods, err = narrow("method", folder.Study.Methods, picked.Methods); err == nil {
		side.Study.Problems, err = narrow("problem", folder.Study.Problems, picked.Problems)
	}
	return side, err
}

func outdatedCells(folder *store.Folder) map[[2]string]bool {
	outdated := map[[2]string]bool{}
	for _, cell := range folder.Stale(plan.Today(folder.Manifest)) {
		outdated[[2]string{cell.Problem, cell.Method}] = cell.Outdated
	}
	return outdated
}

func (c console) readCandidate(dir string, baseline *store.Folder) (gate.Side, error) {
	folder, err := store.ReadRows(dir, c.warn)
	if err != nil {
		return gate.Side{}, err
	}
	c.warnOfOtherProblems(baseline, folder.Manifest)
	known := slices.Concat(baseline.Study.Methods, baseline.Study.Problems)
	extra := slices.DeleteFunc(slices.Concat(folder.Study.Methods, folder.Study.Problems), func(text string) bool { return slices.Contains(known, text) })
	if len(extra) > 0 {
		c.warn("the baseline has nothing by which to judge %s", strings.Join(extra, ", "))
	}
	return gate.Side{Study: folder.Study, Runs: folder.Runs()}, nil
}

// warnOfOtherProblems is because an easier problem would hide a worse method. An edited solver is what a check is for.
func (c console) warnOfOtherProblems(baseline *store.Folder, candidate store.Manifest) {
	for _, text := range slices.Sorted(maps.Keys(candidate.Inputs)) {
		if slices.Contains(baseline.Study.Problems, text) && !candidate.SameInputs(baseline.Inputs[text], candidate.Inputs[text]) {
			c.warn("the problem %s has other data or another program than in the baseline", text)
		}
	}
}

func (c console) rerun(ctx context.Context, baseline *store.Folder, picked study.Study, o checkOptions) (gate.Side, error) {
	p, err := plan.New(picked)
	if err != nil {
		return gate.Side{}, err
	}
	for _, problem := range p.Problems {
		if problem.Data != catalogue.NoData && problem.Inputs != baseline.Inputs[problem.Spec] {
			return gate.Side{}, fmt.Errorf("%s was made with other data for %s; give its file with --data", baseline.Dir, problem.Spec)
		}
	}
	c.warnOfOtherProblems(baseline, p.Manifest())
	side := gate.Side{Study: p.Study}
	var mutex sync.Mutex
	jobs := p.Jobs(plan.Shard{}, func(key trace.Key) bool { return o.Skip[[2]string{key.Problem, key.Method}] })
	err = c.runJobs(ctx, p, jobs, o.workers, func(t *trace.Trace) error {
		mutex.Lock()
		defer mutex.Unlock()
		side.Runs = append(side.Runs, t.Run)
		return nil
	})
	if err != nil {
		return side, exit{errors.New("interrupted"), statusInterrupted}
	}
	slices.SortFunc(side.Runs, func(a, b trace.Run) int { return a.Compare(b.Key) })
	_ = c.failures(side.Runs) // for their reasons; the verdict counts them
	return side, nil
}

func (c console) announce(v gate.Verdict, s study.Study, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(c.out)
		encoder.SetIndent("", "  ")
		if err := encoder.Encode(v); err != nil {
			return failed(err)
		}
	} else {
		if t := report.Comparisons(v, s); len(t.Blocks) > 0 {
			fmt.Fprintln(c.out, t.Terminal(progress.Columns(c.out)))
		}
		fmt.Fprint(c.out, map[gate.Outcome]string{
			gate.Identical: fmt.Sprintf("No regression: all %d runs are identical.\n", v.IdenticalRuns),
			gate.Pass:      "No regression.\n",
			gate.Empty:     "Nothing was compared, since none of these cells is current.\n",
		}[v.Outcome])
	}
	for _, missing := range v.Missing {
		c.warn("the baseline lacks runs of %s on %s: %d missing", missing.Method, missing.Problem, missing.Runs)
	}
	switch v.Outcome {
	case gate.Regression:
		return failed(fmt.Errorf("regressions: %d", v.Regressions))
	case gate.Incomplete:
		return exit{errors.New("the baseline is incomplete; run its study again, or pick the cells that it has with --methods, --problems and --reps"), statusUndecided}
	case gate.Undecided:
		return exit{fmt.Errorf("the runs differ, but there are too few runs to tell whether for the worse; the baseline and the candidate each need %d repetitions",
			v.RepetitionsNeeded), statusUndecided}
	}
	return nil
}
