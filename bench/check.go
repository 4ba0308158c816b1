package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/bench/studies"
)

func checkCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:   "check BASELINE [CANDIDATE]",
		Short: "Exit with 1 if the candidate's runs are worse than the baseline's",
		Long: "Compare two studies' folders, cell by cell and method by method. Without CANDIDATE, run the baseline's study again\n" +
			"with this code and its study file as it is now, or the part of it that the flags pick. No folder is changed without --accept. " +
			"The exit status is 1 for a regression,\n" +
			"and 3 if it cannot tell: the runs differ and are too few, the machine was too busy to time them, or the baseline is incomplete.",
		Example: "  bench check results/baseline\n  bench check results/table1 --problems camel6:transform=log --json\n" +
			"  bench check old new --time\n  bench check baseline --floor 1e-8 --markdown",
		Args: arguments(1, 2),
	}
	o := studies.CheckOptions{Log: c.Err}
	flags := addStudyFlags(command)
	addWorkersFlag(command, &o.Workers)
	command.Flags().BoolVar(&o.Time, "time", false, "also judge time, as a ratio to a calibration workload")
	command.Flags().BoolVar(&o.Exact, "exact", false, "count any run that is not identical as a regression")
	command.Flags().BoolVar(&o.Current, "current", false, "leave out the cells that an earlier revision of their method or problem made")
	command.Flags().Float64Var(&o.Floor, "floor", trace.RoundingLevel, "count all regrets under `REGRET` as equal")
	command.Flags().BoolVar(&o.Accept, "accept", false, "make the candidate the baseline, whatever the verdict")
	asJSON := command.Flags().Bool("json", false, "print the verdict and each comparison as JSON")
	asMarkdown := command.Flags().Bool("markdown", false, "print the verdict as Markdown, for a pull request")
	command.MarkFlagsMutuallyExclusive("json", "markdown")
	command.RunE = func(command *cobra.Command, args []string) error {
		s, err := flags.study()
		if err != nil {
			return err
		}
		if len(args) == 2 {
			o.Candidate = args[1]
			if o.Candidate == "" {
				return errors.New("the candidate's folder has no name")
			}
		}
		if !*asJSON && !*asMarkdown {
			o.Out = c.Out
		}
		verdict, err := s.Check(command.Context(), args[0], o)
		switch {
		case verdict.Outcome == "":
		case *asMarkdown:
			fmt.Fprint(c.Out, verdict.Markdown())
		case *asJSON:
			encoder := json.NewEncoder(c.Out)
			encoder.SetIndent("", "  ")
			err = cmp.Or(console.Failed(encoder.Encode(verdict)), err)
		}
		return err
	}
	return command
}
