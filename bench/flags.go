package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/spf13/pflag"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/studies"
)

// studyFlags override the settings of a study.
type studyFlags struct {
	set *pflag.FlagSet
	studies.Study
	seed  uint64
	async bool
}

func addStudyFlags(command *cobra.Command) *studyFlags {
	f := addSettingFlags(command)
	f.set.StringSliceVar(&f.Methods, "methods", nil,
		"methods, as `SPEC,...` where a SPEC is name[:key=value]..., and a value may be a/b/c or 1..24")
	f.set.StringSliceVar(&f.Problems, "problems", nil, "problems, as `SPEC,...`")
	completeSpecs(command, "methods", catalogue.Catalogue{}.Methods())
	completeSpecs(command, "problems", catalogue.Catalogue{}.Problems())
	return f
}

// addSettingFlags adds the flags that suit any study.
func addSettingFlags(command *cobra.Command) *studyFlags {
	f, d := &studyFlags{set: command.Flags()}, study.Default()
	f.set.IntVar(&f.Reps, "reps", 0, fmt.Sprintf("`N` repetitions of each method on each problem (the study's, or %d)", d.Reps))
	f.set.Uint64Var(&f.seed, "seed", 0, fmt.Sprintf("seed `S`, from which every run's is derived (the study's, or %d)", d.Seed))
	f.set.IntVar(&f.Budget, "budget", 0, fmt.Sprintf("at most `N` evaluations a run (the study's, or %d)", d.Budget))
	f.set.IntVar(&f.BudgetPerDim, "budget-per-dim", 0, "at most `N` times the problem's dimension evaluations a run, in place of --budget")
	command.MarkFlagsMutuallyExclusive("budget", "budget-per-dim")
	f.set.IntVar(&f.Batch, "batch", 0, "let a method ask for `Q` points before it is told any (the study's, or 1)")
	f.set.BoolVar(&f.async, "async", false, "keep the batch under way on a simulated clock, and tell a method each result as it ends")
	f.set.StringVar(&f.Duration, "duration", "", "simulate evaluations whose `TIMES` have a mean of 1: equal, exponential or lognormal=SD")
	f.set.StringVar(&f.Data, "data", "", "the CSV `FILE` of half-hourly electricity demand, for the problem demand")
	return f
}

// study is what the flags set. To a Study a zero is unset, so one that was typed is refused here.
func (f *studyFlags) study() (studies.Study, error) {
	for name, value := range map[string]int{"reps": f.Reps, "budget": f.Budget, "budget-per-dim": f.BudgetPerDim, "batch": f.Batch} {
		if f.set.Changed(name) && value == 0 {
			return f.Study, fmt.Errorf("%s is 0; it must be at least 1", name)
		}
	}
	s := f.Study
	if f.set.Changed("seed") {
		s.Seed = &f.seed
	}
	if f.set.Changed("async") {
		s.Async = &f.async
	}
	return s, nil
}

// named adds the study that the arguments name. Without one, it is quick, unless the flags give a whole study.
func (f *studyFlags) named(args []string) (studies.Study, error) {
	s, err := f.study()
	if len(args) > 0 {
		s.File = args[0]
	} else if s.Methods == nil || s.Problems == nil {
		s.File = "quick"
	}
	return s, err
}

func addWorkersFlag(command *cobra.Command, workers *int) {
	command.Flags().IntVar(workers, "workers", runtime.GOMAXPROCS(0), "`N` runs at a time; the results do not depend on it")
	command.PreRunE = func(*cobra.Command, []string) error {
		if *workers < 1 {
			return fmt.Errorf("--workers is %d; it must be at least 1", *workers)
		}
		return nil
	}
}

func addReuseFlags(command *cobra.Command, o *studies.Options) {
	command.Flags().BoolVar(&o.Redo, "redo", false, "replace stored runs that came from other code, data or settings")
	command.Flags().BoolVar(&o.MixCode, "mix-code", false, "keep stored runs that came from other code, and say so in the report")
	command.Flags().Bool("recompute", false,
		"make again the runs that have no trace, as in a clone; it is the default for a built-in study that no flag has changed")
}

// recompute is nil unless the flag was given.
func recompute(command *cobra.Command) *bool {
	if value, _ := command.Flags().GetBool("recompute"); command.Flags().Changed("recompute") {
		return &value
	}
	return nil
}

// arguments checks their number, and shows the usage if it is wrong.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("wrong number of arguments (%d); the usage is: bench %s", len(args), command.Use)
		}
		return nil
	}
}

func requiredFlag(command *cobra.Command, name, help string) *string {
	value := command.Flags().String(name, "", help)
	_ = command.MarkFlagRequired(name) // it fails only for a flag that does not exist
	return value
}
