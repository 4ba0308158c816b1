package main

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/report"
	"github.com/blossombench/blossombench/bench/internal/store"
)

func mergeCommand(c console.Console) *cobra.Command {
	command := &cobra.Command{
		Use:     "merge --out DIR DIR...",
		Short:   "Join shards, or studies with the same seed, and report on them",
		Example: "  bench merge --out whole part0 part1 part2",
		Args:    arguments(1, math.MaxInt),
	}
	out := requiredFlag(command, "out", "the folder `DIR` that receives the runs")
	var reuse store.Reuse
	command.Flags().BoolVar(&reuse.MixCode, "mix-code", false, "join runs that came from different code, and say so in the report")
	command.Flags().BoolVar(&reuse.Redo, "redo", false, "replace the runs in --out that disagree with these folders")
	command.RunE = func(_ *cobra.Command, args []string) error {
		folder, err := store.Merge(*out, args, reuse, c.Warn)
		if err != nil {
			return err
		}
		defer folder.Close()
		return cmp.Or(finish(c, folder), report.Failures(folder.Runs(), c))
	}
	return command
}
