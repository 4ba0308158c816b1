package main

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
)

func mergeCommand(c console) *cobra.Command {
	command := &cobra.Command{
		Use:     "merge --out DIR DIR...",
		Short:   "Join shards, or studies with the same seed and budget, and report on them",
		Example: "  bench merge --out whole part0 part1 part2",
		Args:    arguments(1, math.MaxInt),
	}
	out := requiredFlag(command, "out", "the folder `DIR` that receives the runs")
	mixCode := command.Flags().Bool("mix-code", false, "join runs that came from different code, and say so in the report")
	command.RunE = func(_ *cobra.Command, args []string) error {
		folder, err := store.Merge(*out, args, *mixCode, c.warn)
		if err != nil {
			return err
		}
		defer folder.Close()
		if err := folder.WriteRows(); err != nil {
			return failed(err)
		}
		return cmp.Or(c.writeReport(folder, report.View{}), c.failures(folder.Runs()))
	}
	return command
}
