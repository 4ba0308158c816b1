package main

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/plan"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// paperStudies are in the order of the paper.
var paperStudies = []string{"jitter", "illustration", "draws", "table1", "demand"}

func paperCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "paper",
		Short: "Make every table and figure of the BLOSSOM paper",
		Long: "Run the built-in studies jitter, illustration, draws, table1 and demand, each into a folder of its own.\n" +
			"It takes about 10 minutes on two cores, and goes on from where it was stopped.",
		Example: "  bench paper\n  bench paper --data demanddata_2015.csv --out mine",
		Args:    arguments(0, 0),
	}
	var options runOptions
	addWorkersFlag(command, &options.workers)
	addReuseFlags(command, &options.reuse)
	flags := addSettingFlags(command)
	out := command.Flags().String("out", "results", "the `DIR` that holds the studies' folders")
	command.RunE = func(command *cobra.Command, _ []string) error {
		var plans []plan.Plan // all are checked before any is run
		for _, name := range paperStudies {
			s, err := study.Load(name)
			if s = flags.override(s); !plan.ReadsData(s) {
				s.Data = ""
			}
			p, unplanned := plan.New(s)
			if err := cmp.Or(err, unplanned); err != nil {
				return err
			}
			plans = append(plans, p)
		}
		var failure error
		for _, p := range plans {
			options.out = filepath.Join(*out, folderName(p, p.Study.Name))
			options.reuse.Recompute = options.reuse.Recompute || !command.Flags().Changed("recompute")
			err := c.runStudy(command.Context(), p, options)
			if failure = cmp.Or(failure, err); err != nil && !errors.Is(err, errRunsFailed) {
				return err
			}
		}
		return failure
	}
	return command
}
